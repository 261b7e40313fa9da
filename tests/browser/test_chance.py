"""Chance in a browser: painting a prior, and correcting the drops so far."""

from playwright.sync_api import expect

from tests.browser.actions import (
    brush,
    choose,
    serious_faults,
    state,
    type_into,
    unfold,
    until,
    wait_until_drawn,
)
from tests.browser.agreement import check_page


def test_a_prior_is_painted_for_a_target_that_drifts(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?preset=submarine")
    unfold(page, "Does it evade or drift")
    page.get_by_text("It drifts", exact=True).click()
    page.get_by_text("Start by a probability map").click()
    page.get_by_role("button", name="Paint the probability map").click()
    wait_until_drawn(page, "how likely the target is to start in a cell")
    brush(page, (0.1, 0.1), (0.3, 0.1))
    until(page, lambda scenario: len(scenario.start_cells) > 2)
    page.get_by_role("link", name="Solve").click()
    wait_until_drawn(page, "Where it is if nothing has been found")
    assert state(page)[0].evades == 0
    check_page(page)
    assert serious_faults(page) == []


def test_a_drop_from_the_list_is_corrected_and_the_rest_is_solved(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Plan?preset=either&tab=Replan&time_limit=2")
    choose(page, "Take the drops so far from", "The list of whole sensors")
    expect(page.get_by_test_id("stMain").locator("tbody td").nth(2)).to_have_text("1")  # Whole.
    wait_until_drawn(page, "If nothing was found up to time 3")
    editor = page.get_by_test_id("stMain").locator(".dvn-scroller")
    type_into(page, editor, 190, 50, "99")
    expect(page.get_by_text("cell 99 is outside the cells 1 to 8").last).to_be_visible()
    type_into(page, editor, 190, 50, "8")
    expect(page.get_by_text("cell 99 is outside")).to_have_count(0)
    wait_until_drawn(page, "If nothing was found up to time 3")
    for time in (4, 3):  # The correction outlasts another choice of the time.
        choose(page, "Nothing was found up to and including", f"time {time}")
        wait_until_drawn(page, f"If nothing was found up to time {time}")
    page.get_by_role("button", name="Make this the game").click()
    until(page, lambda scenario: bool(scenario.dropped))
    assert state(page)[0].to_dict()["dropped"] == [{"time": 3, "cell": 8, "amount": 1}]
    wait_until_drawn(page, "and the earlier drops detect it")
    check_page(page)
