"""An error shows once, in plain words, and each of its buttons leads to a result."""

import re

import pytest

from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.dashboard.widgets.mending import offers_for
from sagmodel.scenario._messages import title_of
from sagmodel.workers.jobs import WorkerError
from sagmodel.workers.pool import _FAILURES
from tests.dashboard.driver import click, enter, game, settle, visit
from tests.support.cases import case
from tests.support.ladder import ladder
from tests.test_messages import check_plain

TOO_FAR = {"goals": "8", "reach": "1", "horizon": "5"}


def errors(app):
    return [re.sub(r"[\\\u2060]", "", error.value) for error in app.error]


def mends(app):
    return {each.label: each for each in app.button if (each.key or "").startswith("mend-")}


def is_solved(app):
    return not app.error and app.session_state["watch"].shown().status == "optimal"


@pytest.mark.parametrize(
    ("query", "said", "labels"),
    [
        (
            TOO_FAR,
            "The target cannot reach goal 8 by time 5",
            ["Raise Horizon to 8", "Remove the goals", "Start from the paper's example instead"],
        ),
        (
            {"method": "path-target", "horizon": "20"},
            "This method lists every path",
            ["Use the method auto"],
        ),
        (
            {"even": "true", "preset": "submarine", "horizon": "24", "energy": "30", "gap": "0.1"},
            "The game is too large for finding the most even",
            ["Take any best play"],
        ),
        (
            {"preset": "ring", "search_start": "0"},
            "This link cannot be opened. Search start must be at least 1",
            ["Open it without that value", "Start from the paper's example instead"],
        ),
        (
            {"s": "1.eJw"},
            "Part of this link is missing.",
            ["Start from the paper's example instead"],
        ),
    ],
)
def test_every_button_leads_to_a_solved_game(query, said, labels):
    for label in labels:
        app = visit(**query)
        (error,) = errors(app)
        assert error.startswith(said)
        assert list(mends(app)) == labels
        mends(app)[label].click()
        assert is_solved(settle(app)), label


def test_a_link_keeps_its_game_when_one_value_is_left_out():
    app = visit(preset="ring", durability="1", closures='[{"cells": [99]}]')
    mends(app)["Open it without that value"].click()
    assert game(settle(app)).digest() == case("ring").replace(durability=1).digest()


def test_undo_is_offered_after_a_change_and_takes_it_back():
    app = enter(visit(goals="8", reach="1"), "horizon:slider", 5)
    assert list(mends(app)) == ["Raise Horizon to 8", "Remove the goals", "Undo"]
    mends(app)["Undo"].click()
    assert is_solved(settle(app))
    assert game(app).horizon == 8


@pytest.mark.parametrize("page", PAGES)
def test_no_page_shows_an_error_twice(page):
    shown = errors(visit(page, **TOO_FAR))
    assert len(shown) <= 1
    assert shown or page not in {"Solve", "Plan", "Duality", "Share"}


def test_an_error_names_a_field_as_its_control_does():
    app = visit("Solve", case("ferry"))
    labels = " ".join(each.label for each in app.sidebar if hasattr(each, "label"))
    fields = {name.partition(":")[0] for name in app.session_state["panel"].controls if ":" in name}
    for field in (fields - {"section", "durability on page"}) | {
        "method",
        "gap",
        "time_limit",
        "even",
        "preset",
    }:
        assert title_of(field).strip("“”") in labels, field


@pytest.mark.parametrize("ending", _FAILURES)
def test_a_workers_failure_offers_what_fits(ending):
    error, state = WorkerError(_FAILURES[ending]), visit(method="markov-target").session_state
    check_plain(error)
    more_time = ["Allow 120 seconds"] * (ending == "overrun")
    offers = offers_for(error, state["visit"])
    assert list(offers) == ["Try again", *more_time, "Use the method auto"]
    for label in more_time:
        offers[label]()
        assert state["visit"].view.time_limit == 120


def test_a_solve_that_ran_out_of_time_can_be_given_more():
    app = visit("Solve", ladder("rough15"), time_limit="0", gap="0.01")
    assert app.session_state["watch"].shown().status == "time_limit"
    assert is_solved(click(app, "Allow 60 seconds"))
