"""The first screen, a phone, the keyboard, and axe-core's rules."""

import pytest
from playwright.sync_api import expect

from sagmodel import preset, to_link
from sagmodel.dashboard.layout.folds import FOLDS
from sagmodel.dashboard.views.learn.tour.steps import STEPS
from sagmodel.io.view import View
from sagmodel.scenario.edits.painting import land
from tests.browser.actions import (
    MOVEMENT,
    PHONE,
    metric,
    serious_faults,
    state,
    unfold,
    until,
    until_view,
    wait_until_drawn,
    wait_until_still,
)

PINNED = to_link(preset("fade"), view=View(pinned=preset("shelter"))).partition("?")[2]
SCREENS = {
    f"?{PINNED}&durability=1": "What differs from the pinned game",
    "?preset=hex&present=budget,durability": "Solved by",
    "?preset=gibraltar": "Solved by",
    "?s=1.zz": "Part of this link",
    "?durability=x": "cannot be opened",
    "?preset=goal&horizon=5": "Raise Horizon",
    "Maps": "A refuelling stop",
    "Maps?preset=hex&tab=Editor": "Whatever the target does",
    "Maps?preset=gibraltar&tab=Real place": "Whatever the target does",
    "Maps?tab=Map files": "Load a map file",
    "Learn": "1 of 10",
    "Learn?tab=Play the searcher": "takes the safest path",
    "Learn?preset=hex&tab=Play the target&path=5": "Where do you go",
    "Learn?tab=Simulate": "Wilson",
    "Learn?tab=Class": "A challenge for homework",
    "join": "The code on the projector",
    "challenge?challenge=searcher": "Tap the cells",
    "Learn?tab=Marks": "Mark them",
    "Sweep": "Download as CSV",
    "Plan": "Use this budget",
    "Plan?tab=What helps most": "solved anew",
    "Plan?tab=Real units": "Use these values",
    "Plan?tab=Whole sensors": "The list as CSV",
    "Duality": "No plan can pass",
    "Paper": "Open this game on Solve",
    "Share": "Download the report",
}


COLOUR_RULES = ["color-contrast", "link-in-text-block"]
SIDEBAR = "[data-testid=stSidebar]"


def faults_in_both_themes(page, leave_out=()):
    """Check a screen as it is. Then switch to the other theme, which changes only the colours."""
    faults, app = serious_faults(page, leave_out=leave_out), page.get_by_test_id("stApp")
    colour = app.evaluate("app => getComputedStyle(app).backgroundColor")
    is_dark = page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches")
    page.emulate_media(color_scheme="light" if is_dark else "dark")
    expect(app).not_to_have_css("background-color", colour)
    wait_until_still(page)
    # axe-core takes long over a chart's labels, and then cannot tell what colour lies behind them.
    return faults + serious_faults(page, COLOUR_RULES, [*leave_out, "svg"])


def test_axe_finds_nothing_serious_on_any_page(new_page, server):
    page, faults, sidebars = new_page(), {}, []
    for address, text in SCREENS.items():
        page.goto(f"{server.url}/{address}")
        wait_until_drawn(page, text)
        sidebar = page.locator(SIDEBAR).all_inner_texts()
        faults[address] = faults_in_both_themes(page, [SIDEBAR] if sidebar in sidebars else [])
        sidebars.append(sidebar)
    page.goto(f"{server.url}/?preset=ferry")
    for title in FOLDS:
        unfold(page, title)
    page.get_by_role("textbox", name="Fade f").fill("x")
    page.get_by_role("textbox", name="Fade f").press("Enter")
    expect(page.locator(SIDEBAR).get_by_text("Not applied.")).to_be_visible()
    wait_until_still(page)
    faults["the whole sidebar"] = faults_in_both_themes(page)
    page.get_by_role("combobox", name="Preset").scroll_into_view_if_needed()
    wait_until_drawn(page, "Not applied")
    faults["the notice of a refusal"] = faults_in_both_themes(page, [SIDEBAR])
    assert {screen: found for screen, found in faults.items() if found} == {}


@pytest.mark.parametrize(
    "address", ["?preset=submarine", "", "Duality", "Plan?tab=Real units", "Share"]
)
def test_axe_finds_nothing_serious_in_a_pages_folds(new_page, server, address):
    page = new_page()
    page.goto(f"{server.url}/{address}")
    wait_until_drawn(page, SCREENS.get(address, "Solved by"))
    titles = page.get_by_test_id("stMain").locator("summary p").all_inner_texts()
    assert titles
    for title in titles:
        unfold(page, title)
    assert faults_in_both_themes(page, [SIDEBAR]) == []


def test_axe_finds_nothing_serious_in_any_step_of_the_tour(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Learn")
    for title in list(STEPS)[1:]:
        page.get_by_role("button", name="Next").click()
        wait_until_drawn(page, f"of {len(STEPS)}: {title}")
        assert faults_in_both_themes(page, [SIDEBAR]) == [], title


def test_axe_finds_nothing_serious_on_a_phone_while_the_search_is_played(new_page, server):
    page = new_page(**PHONE)
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    page.get_by_role("button", name="Step").tap()
    expect(page.locator(".player-tally")).to_be_visible()
    assert faults_in_both_themes(page) == []


def boxes(locator):
    return [each.bounding_box() for each in locator.all()]


def bottom(box):
    return box["y"] + box["height"]


@pytest.mark.parametrize("query", ["", f"{PINNED}&horizon=16", "present=durability,energy"])
def test_the_player_shares_the_first_screen_with_the_headline(new_page, server, query):
    page = new_page()
    page.goto(f"{server.url}/?{query}")
    wait_until_drawn(page, "Solved by")
    player = page.locator(".player canvas")
    for part in (page.get_by_text("Whatever the target does"), player):
        expect(part).to_be_in_viewport(ratio=0.99)
    target, sensors = boxes(page.get_by_test_id("stVegaLiteChart"))[:2]
    assert target["y"] == sensors["y"] > bottom(player.bounding_box())
    if query.startswith(PINNED):
        assert (
            bottom(page.locator(".st-key-comparison").bounding_box()) < player.bounding_box()["y"]
        )


def test_the_first_screen_names_the_product_and_leads_to_the_tour_and_the_paper(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Plan?preset=ring&tab=Real units")
    expect(page.get_by_role("heading", name="sagmodel")).to_be_in_viewport()
    page.get_by_role("slider", name="Durability").press("Home")
    until(page, lambda game: game.durability == 0)
    expect(page.get_by_text("A searcher drops sensors")).to_be_in_viewport()
    page.get_by_role("button", name="Cite the paper").click()
    expect(page.get_by_text("Hohzaki")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Take the tour").click()
    expect(page.get_by_text("1 of 10")).to_be_visible()
    assert state(page)[0].space.kind == "ring"


@pytest.mark.parametrize("name", ["strait", "submarine"])
def test_the_editor_stands_beside_its_result(new_page, server, name):
    page = new_page()
    page.goto(f"{server.url}/Maps?preset={name}&tab=Editor")
    wait_until_drawn(page, "Whatever the target does")
    editor, *results = boxes(page.get_by_test_id("stMain").locator("canvas"))
    assert min(result["x"] for result in results) > editor["x"] + editor["width"]
    assert max(map(bottom, [editor, *results])) <= 720


def test_the_sidebars_tables_show_all_their_columns(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?preset=ferry&closures=" + '[{"cells":[4],"from":2,"to":3}]')
    for title in (MOVEMENT, "Where can the target not go?"):
        unfold(page, title)
    tables = page.get_by_test_id("stSidebar").locator(".dvn-scroller")
    expect(tables).to_have_count(2)
    page.wait_for_timeout(700)
    assert tables.evaluate_all("all => all.map(t => t.scrollWidth - t.clientWidth)") == [0, 0]


def swipe_up(page, canvas):
    canvas.scroll_into_view_if_needed()
    box, touch = canvas.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] * 0.2, bottom(box) - 15
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
        point = {"x": x, "y": y - 15 * step}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        page.wait_for_timeout(50)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_timeout(1000)
    return box["y"] - canvas.bounding_box()["y"]


def test_on_a_phone_a_swipe_scrolls_until_painting_is_switched_on(new_page, server):
    page, strait = new_page(**PHONE), preset("strait")
    page.goto(f"{server.url}/Maps?preset=strait&tab=Editor")
    wait_until_drawn(page, "Whatever the target does")
    canvas = page.locator("canvas.editable")
    assert swipe_up(page, canvas) > 30
    assert state(page)[0] == strait
    page.get_by_role("button", name="Switch painting on").tap()
    assert swipe_up(page, canvas) == 0
    until(page, lambda game: land(game) > land(strait))


def test_on_a_phone_the_board_stays_put_through_taps_and_directions(new_page, server):
    page = new_page(**PHONE)
    page.goto(f"{server.url}/Learn?preset=hex&tab=Play the target")
    canvas = page.locator("canvas.editable")
    wait_until_drawn(page, "Where do you go")
    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 300)")
    place = canvas.bounding_box()
    canvas.tap(position={"x": 66, "y": 88})
    until_view(page, lambda view: view.path == (5,))
    for time, direction in enumerate(["→ East", "↘ SE", "Stay"], start=2):
        page.get_by_role("button", name=direction).tap()
        expect(metric(page, "Time")).to_have_text(f"{time} of 5")
        assert canvas.bounding_box() == place
    assert state(page)[1].path == (5, 6, 11, 11)


def test_the_boards_work_by_keyboard(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Maps?preset=hex&tab=Editor")
    wait_until_drawn(page, "Whatever the target does")
    page.get_by_role("radio", name="Land").focus()
    for key in ("Tab", "ArrowRight", "ArrowRight", "Space"):
        page.keyboard.press(key)
    until(page, lambda game: land(game) == {7})
    expect(page.locator(".readout").first).to_contain_text("Cell 7, land")
    for key in ("ArrowDown", "Shift+ArrowDown"):
        page.keyboard.press(key)
    until(page, lambda game: land(game) == {7, 11, 15})
    page.goto(f"{server.url}/Learn?tab=Play the target")
    page.locator("canvas.editable").press("Enter")
    expect(metric(page, "Time")).to_have_text("1 of 8")
    expect(page.locator(".clock")).to_have_text("time 2 of 8")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    until_view(page, lambda view: view.path == (1, 2))


def test_on_a_phone_a_map_from_far_down_the_gallery_opens_at_its_headline(new_page, server):
    page = new_page(**PHONE)
    page.goto(f"{server.url}/Maps")
    wait_until_drawn(page, "A refuelling stop")
    page.locator(".st-key-open-strait button").tap()
    wait_until_drawn(page, "Solved by")
    expect(page.get_by_text("Whatever the target does")).to_be_in_viewport()
