"""What the browser tests do on a page, and read from it."""

from urllib.parse import parse_qs, urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sagmodel import from_link
from sagmodel.io.links import decode
from tests.support.processes import eventually

PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}

SUPPLY, MOVEMENT = "How many sensors, and how good?", "How does the target move?"
MORE_FILES = "More files: CSV, LaTeX, charts"


def metric(page, label):
    return (
        page.get_by_test_id("stMetric")
        .filter(has=page.get_by_text(label, exact=True))
        .get_by_test_id("stMetricValue")
    )


def until(page, condition):
    """Wait for the server's answer to reach the address bar, and for the page to be drawn."""
    eventually(
        lambda: page.wait_for_timeout(50) or ("?s=" in page.url and condition(from_link(page.url))),
        60,
    )
    page.wait_for_selector("[data-test-script-state=notRunning]")


def download(page, label, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def brush(page, *points):
    """Drag over the first canvas, through points given as fractions of its height."""
    canvas = page.locator("canvas.editable").first
    canvas.scroll_into_view_if_needed()
    page.wait_for_timeout(300)
    box = canvas.bounding_box()
    for index, (x, y) in enumerate(points):
        page.mouse.move(box["x"] + x * box["height"], box["y"] + y * box["height"])
        if index == 0:
            page.mouse.down()
    page.mouse.up()


def click_cell(page, editor, x, y):
    """A table ignores a click unless the pointer has come over it first, as a real one does."""
    editor.hover(position={"x": x, "y": y})
    page.wait_for_timeout(100)
    editor.click(position={"x": x, "y": y})
    page.wait_for_timeout(500)


def type_into(page, editor, x, y, text):
    click_cell(page, editor, x, y)
    box = page.locator(".gdg-clip-region :is(input, textarea)")
    if not box.count():  # A click on a cell that was already selected has opened it.
        page.keyboard.press("Enter")
    box.fill(text)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")


def state(page):
    """Return the scenario and the view in the address bar."""
    return decode(parse_qs(urlsplit(page.url).query)["s"][0])


def until_view(page, condition):
    until(page, lambda _: condition(state(page)[1]))


def drop_down(combobox):
    """Open a list of options. Scrolling would close it, so that is done first."""
    combobox.scroll_into_view_if_needed()
    combobox.page.wait_for_timeout(200)
    combobox.click()
    combobox.page.get_by_role("option").first.wait_for()


def choose(page, label, option):
    drop_down(page.get_by_role("combobox", name=label))
    page.get_by_role("combobox", name=label).fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def unfold(page, title):
    """Open a fold, unless it is open, and wait until it has stopped growing."""
    fold = page.locator("details", has=page.locator("summary", has_text=title))
    if fold.get_attribute("open") is None:
        fold.locator("summary").click()
    fold.get_by_test_id("stElementContainer").first.wait_for()
    wait_until_still(page)


def wait_until_drawn(page, text):
    expect(
        page.get_by_test_id("stMain").get_by_text(text).filter(visible=True).last
    ).to_be_visible()
    wait_until_still(page)


def wait_until_still(page):
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(700)  # Charts draw after the run.


def serious_faults(page, rules=None, leave_out=()):
    """List what axe-core finds by some rules, or by all, outside the selectors to leave out."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    options = {"resultTypes": ["violations"]} | ({"runOnly": rules} if rules else {})
    violations = page.evaluate(
        "async ([exclude, options]) => (await axe.run({exclude}, options)).violations",
        [list(leave_out), options],
    )
    return [
        (violation["id"], node["html"][:200])
        for violation in violations
        if violation["impact"] in {"serious", "critical"}
        for node in violation["nodes"]
    ]


def press(page, label):
    """Press a button, and wait for the run that it starts."""
    page.get_by_role("button", name=label).first.click()
    page.wait_for_timeout(150)
    page.wait_for_selector("[data-test-script-state=notRunning]")
