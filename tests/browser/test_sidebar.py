"""The sidebar's first screen, its folds' marks, and the phone's own Durability."""

import pytest
from playwright.sync_api import expect

from sagmodel.dashboard.layout.folds import FOLDS
from sagmodel.dashboard.layout.sidebar import REFUSED
from tests.browser.actions import (
    PHONE,
    choose,
    press,
    serious_faults,
    state,
    until,
    wait_until_still,
)

SUPPLY, MOVEMENT, _, _, REFUGES, _, COVERAGE, *_ = FOLDS

READ_MARKS = """titles => Object.fromEntries(titles
  .map(title => [title.textContent, getComputedStyle(title, '::after').content])
  .filter(([, mark]) => /^"\\S/.test(mark))
  .map(([title, mark]) => [title, JSON.parse(mark)]))"""


def opened(new_page, address, **options):
    page = new_page(**options)
    page.goto(address)
    page.locator(".st-key-body").wait_for()
    wait_until_still(page)
    return page


def expect_marks(page, wanted):
    titles = page.locator(".st-key-folds summary p")
    for _ in range(300):
        if titles.evaluate_all(READ_MARKS) == wanted:
            break
        page.wait_for_timeout(100)
    assert titles.evaluate_all(READ_MARKS) == wanted


def fold(page, title):
    return page.locator("summary", has_text=title)


@pytest.mark.parametrize(
    "query", ["", "?preset=gibraltar", "?preset=wall", "Maps?preset=tsugaru&energy=9"]
)
def test_the_four_main_controls_and_a_fold_are_on_a_laptop_s_first_screen(new_page, server, query):
    page = opened(new_page, f"{server.url}/{query}")
    sidebar = page.get_by_test_id("stSidebar")
    labels = ["Preset", "Undo", "Durability t", "Search start τ", "Energy e₀", "Horizon T"]
    lines = sidebar.locator(".meaning").all()
    assert len(lines) == 4
    shown = [sidebar.get_by_text(label).first for label in [*labels, "Unlimited energy"]]
    for element in [*shown, *lines, fold(page, SUPPLY)]:
        expect(element).to_be_in_viewport(ratio=0.99)
    assert ("A sensor works for" in lines[0].inner_text()) == bool(state(page)[0].place)
    expect(sidebar.locator("details[open]")).to_have_count(0)
    expect(page.get_by_role("slider", name="Durability")).to_have_count(1)


def test_unlimited_energy_can_be_switched_off_and_on_without_losing_the_focus(new_page, server):
    page = opened(new_page, server.url)
    page.get_by_text("Unlimited energy").click()
    until(page, lambda game: game.energy is None)
    expect(page.get_by_role("slider", name="Energy")).to_have_count(0)
    page.keyboard.press("Space")
    until(page, lambda game: game.energy == 8)


def test_the_marks_follow_links_presets_tweaks_and_undo(new_page, server):
    page = opened(new_page, f"{server.url}/?shelters=6&reach=2")
    expect_marks(page, {MOVEMENT: "In use: reach 2", REFUGES: "In use: 1 shelter"})
    choose(page, "Preset", "Fading sensors")
    faded = {COVERAGE: "In use: fade"}
    expect_marks(page, faded)
    fold(page, SUPPLY).click()
    budget = page.get_by_role("spinbutton", name="Budget Φ")
    budget.wait_for()
    wait_until_still(page)
    budget.focus()
    place = budget.bounding_box()
    for key, mark in [("Up", "1.25"), ("Up", "1.5"), ("Down", "1.25"), ("Down", "")]:
        page.keyboard.press(f"Arrow{key}")
        expect_marks(page, faded | ({SUPPLY: f"In use: budget {mark}"} if mark else {}))
        expect(budget).to_be_focused()
        assert budget.bounding_box() == place
    press(page, "Undo")
    expect_marks(page, faded | {SUPPLY: "In use: budget 1.25"})
    expect(budget).to_have_value("1.25")
    assert serious_faults(page, leave_out=["[data-testid=stMain]"]) == []


def test_a_refused_entry_marks_its_closed_fold_and_is_there_when_that_opens(new_page, server):
    page = opened(new_page, server.url)
    fold(page, COVERAGE).click()
    fade = page.get_by_role("textbox", name="Fade f")
    fade.fill("1, x")
    fade.press("Enter")
    expect_marks(page, {COVERAGE: REFUSED})
    fold(page, COVERAGE).click()
    expect(fade).to_have_count(0)
    page.get_by_role("slider", name="Energy").press("ArrowLeft")
    until(page, lambda game: game.energy == 7)
    expect_marks(page, {COVERAGE: REFUSED})
    fold(page, COVERAGE).click()
    expect(fade).to_have_value("1, x")
    press(page, "Discard")
    expect_marks(page, {})


def test_a_phone_s_durability_is_on_the_page_and_in_step_with_the_sidebar_s(new_page, server):
    page = opened(new_page, server.url, **PHONE)
    box = page.locator(".st-key-phone-durability")
    expect(box).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_role("slider", name="Durability")).to_have_count(1)
    on_page = box.locator("input[type=range]")
    in_sidebar = page.get_by_test_id("stSidebar").locator("input[type=range]").first

    def move(slider, key, values):
        slider.focus()
        for value in values:
            page.keyboard.press(key)
            until(page, lambda game, value=value: game.durability == value)
            expect(slider).to_be_focused()

    move(on_page, "ArrowRight", (3, 4, 5))
    expect(in_sidebar).to_have_value("5")
    page.get_by_test_id("stExpandSidebarButton").click()
    expect(box).to_be_hidden()
    move(in_sidebar, "ArrowLeft", (4, 3))
    page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    expect(on_page).to_have_value("3")
    move(on_page, "ArrowRight", (4, 5))
    page.get_by_test_id("stExpandSidebarButton").click()
    press(page, "Undo")
    expect(in_sidebar).to_have_value("4")
    expect(on_page).to_have_value("4")
