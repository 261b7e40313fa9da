"""What a lecturer and the students do in the browser tests."""

from playwright.sync_api import expect

from tests.browser.actions import PHONE, press

SMALL_PHONE = PHONE | {"viewport": {"width": 375, "height": 640}}

OVERFLOWS = """() => [...document.querySelectorAll('[data-testid=stMain], .st-key-slide')].some(
  box => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1)"""


def address_on(projector):
    return f"http://{projector.locator('.st-key-address').get_by_test_id('stText').inner_text()}"


def start(new_page, server, query, side="target"):
    projector = new_page()
    projector.goto(f"{server.url}/Learn?tab=Class&{query}")
    if side != "target":
        projector.get_by_role("radio", name=side, exact=True).click()
        words = "Each student sends a plan" if side == "searcher" else "Half send a path"
        expect(projector.get_by_text(words)).to_be_visible()
    press(projector, "Start a round")
    return projector, address_on(projector)


def ask_to_join(phone, address, nickname):
    phone.goto(address)
    phone.get_by_label("Your nickname").fill(nickname)
    press(phone, "Join")
    return phone


def join(phone, address, nickname):
    expect(ask_to_join(phone, address, nickname).locator(".who")).to_contain_text(nickname)
    return phone


def bar(phone):
    return phone.locator(".st-key-send").get_by_role("status")


def move(phone, time, cell):
    """Find a move's button. The buttons are reused, and are renewed a moment after the figures."""
    moves = phone.get_by_role("group", name=f"Your cell at time {time}")
    return moves.get_by_role("button", name=f"cell {cell}")


def walk(phone, cells, first_time=1):
    for time, cell in enumerate(cells, first_time):
        expect(bar(phone)).to_contain_text(f"for time {time}.")
        move(phone, time, cell).click()


def tap_cell(phone, time, cell, size=8):
    """Tap a line's board, which has as many times across as cells down."""
    canvas = phone.locator("canvas.editable").first
    box = canvas.bounding_box()
    width, height = box["width"] - 40, box["height"] - 22
    canvas.tap(position={"x": 40 + width * (time - 0.5) / size, "y": height * (cell - 0.5) / size})


def send(phone):
    press(phone, "Send")
    expect(phone.get_by_text("Your answer is in")).to_be_visible()


def click_on(projector, words, key="PageDown"):
    """Press a clicker's key, and wait for what it brings."""
    expect(projector.locator(".st-key-next button")).to_be_enabled()
    projector.wait_for_selector("[data-test-script-state=notRunning]")
    projector.wait_for_function(
        "window.sagmodelClicker && !document.documentElement.hasAttribute('data-clicker-held')"
    )
    projector.keyboard.press(key)
    expect(projector.get_by_text(words).first).to_be_visible()


def to_ranking(projector):
    """Go on from a reveal's first slide."""
    for label in ("Next: beside best play", "Next: the ranking"):
        press(projector, label)
    expect(projector.locator(".rankings")).to_be_visible()


def at_desk(projector):
    """Return the first row of the whole ranking, with the figures that no slide shows."""
    press(projector, "Players and results")
    expect(row := projector.locator(".whole-ranking tbody tr").first).to_be_visible()
    figures = row.locator("td").all_inner_texts()
    press(projector, "Back to the slides")
    return figures


def assert_fits(page):
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(300)  # Its canvases take their size.
    page.wait_for_function(f"!({OVERFLOWS})()")
