"""What the page shows is what was solved, however the changes come."""

import re

import pytest
from playwright.sync_api import expect

from sagmodel import preset, to_link
from tests.browser.actions import (
    SUPPLY,
    brush,
    choose,
    metric,
    state,
    unfold,
    until,
    until_view,
    wait_until_drawn,
)
from tests.browser.agreement import READ_PAGE, check_page, check_results
from tests.support.processes import eventually


def test_sliders_keep_their_values_when_their_ranges_change(new_page, server):
    page = new_page()
    page.goto(server.url)
    page.get_by_role("slider", name="Horizon").focus()
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    until(page, lambda game: game.horizon == 12)
    expect(page.get_by_role("slider", name="Durability")).to_have_attribute("max", "11")
    expect(page.get_by_role("slider", name="Durability")).to_have_value("2")
    expect(page.get_by_role("slider", name="Search start")).to_have_value("3")
    expect(page.get_by_role("slider", name="Horizon")).to_be_focused()
    choose(page, "Preset", preset("paper-4.2-tc4").name)
    expect(metric(page, "Value η")).to_have_text("3.96603")
    expect(page.get_by_role("slider", name="Search start")).to_have_value("3")


@pytest.mark.parametrize("milliseconds", [0, 100, 250])
def test_a_change_just_after_a_preset_applies_to_that_preset(new_page, server, milliseconds):
    page = new_page()
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    unfold(page, SUPPLY)
    plus = page.locator("[class*=st-key-budget] [data-testid=stNumberInputStepUp]").element_handle()
    choose(page, "Preset", "Hexagons")
    page.wait_for_timeout(milliseconds)
    plus.dispatch_event("click")
    until(page, lambda game: game.budget == 1.25)
    assert state(page)[0].digest() == preset("hex").replace(budget=1.25).digest()


def test_back_at_once_after_a_change_goes_back(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?preset=fade")
    until(page, preset("fade").__eq__)
    page.get_by_role("slider", name="Durability").press("Home")
    until(page, lambda game: game.durability == 0)
    page.go_back()
    expect(metric(page, "Value η")).to_have_text("1.81875")
    expect(page.get_by_role("slider", name="Durability")).to_have_value("2")


def test_the_walks_check_notices_a_wrong_address(new_page, server):
    page = new_page()
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    check_page(page)
    other = to_link(preset("paper-4.1-tc0"), server.url)
    page.evaluate("to => history.replaceState({}, '', to)", other)
    with pytest.raises(AssertionError, match="preset shows"):
        check_page(page)
    with pytest.raises(AssertionError, match="headline flatters"):
        check_results(page.evaluate(READ_PAGE), "", *state(page))


@pytest.mark.parametrize(
    ("address", "figures"),
    [
        ("?", ["93.08%", "93.09%", "2.67108"]),
        ("Duality?", ["93.08%", "93.09%"]),
        ("Maps?tab=Editor", ["93.08%"]),
        ("Learn?tab=Play the searcher", ["93.08%", "2.67108"]),
        ("Learn?tab=Play the target", ["93.08%"]),
        ("Learn?tab=Simulate", ["93.08%"]),
        ("Plan?tab=Budget needed", ["93.08%"]),
        ("Plan?tab=Whole sensors", ["93.08%"]),
    ],
)
def test_the_walks_check_notices_each_wrong_figure(new_page, server, address, figures):
    page = new_page()
    page.goto(f"{server.url}/{address}")
    wait_until_drawn(page, re.compile(r"93\.08%"))
    seen, name = check_page(page), address.partition("?")[0]
    spoilt = []
    for figure in figures:
        wrong = "5" + figure[1:]
        spoilt += [
            {"metrics": seen["metrics"] | {label: wrong}}
            for label, text in seen["metrics"].items()
            if text == figure
        ]
        # A metric's figure begins a line, and Duality's experiment scores the reader's own plan.
        for found in re.finditer(rf"(?<= ){re.escape(figure)}(?! detection\. No)", seen["text"]):
            start, end = found.span()
            spoilt.append({"text": seen["text"][:start] + wrong + seen["text"][end:]})
    spoilt += [{"played": ["Computed: 53.08%"]} for _ in seen["played"]]
    assert spoilt
    for change in spoilt:
        with pytest.raises(AssertionError):
            check_results(seen | change, name, *state(page))


def test_a_stroke_renews_the_readout_survives_a_reload_and_can_be_undone(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Learn?tab=Play the searcher")
    expect(metric(page, "Your η")).to_have_text("1.2178")
    brush(page, (0.86, 0.4))
    expect(metric(page, "Your η")).to_have_text("1.3678")
    expect(page.locator(".readout")).to_contain_text("Cell 4, time 4 · Where you drop sensors: 0.4")
    other = new_page()
    other.goto(page.url)
    expect(metric(other, "Your η")).to_have_text("1.3678")
    page.get_by_test_id("stMain").get_by_role("button", name="Undo").click()
    expect(metric(page, "Your η")).to_have_text("1.2178")
    until_view(page, lambda view: not view.plan)


def test_copy_link_takes_in_a_value_that_was_typed_but_not_yet_entered(new_page, server):
    page = new_page()
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    unfold(page, SUPPLY)
    page.get_by_role("spinbutton", name="Budget Φ").fill("2")
    page.get_by_role("button", name="Copy link").click()
    until(page, lambda game: game.budget == 2)
    eventually(lambda: page.evaluate("navigator.clipboard.readText()") == page.url)


def test_the_walks_check_notices_a_wrong_figure_for_whole_sensors(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?preset=mackinac")
    wait_until_drawn(page, "Solved by")
    seen = check_page(page)
    figure = seen["metrics"]["Whole sensors guarantee"]
    with pytest.raises(AssertionError):
        check_results(seen | {"text": seen["text"].replace(figure, "46.00%", 1)}, "", *state(page))
