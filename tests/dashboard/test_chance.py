"""The pages, on games with a prior, a drift or earlier drops."""

import pytest

from sagmodel import preset, solve
from sagmodel.dashboard.views.learn.tour.steps import STEPS
from sagmodel.geo._current import RealCurrent
from tests.dashboard.driver import click, enter, game, metrics, settle, visit, widget
from tests.support.cases import chance_case
from tests.support.ladder import random_tracks

PAPER, RAFT = preset("paper-4.1-tc2"), preset("adrift")
TABS = {
    "Solve": [""],
    "Maps": ["Editor"],
    "Learn": ["Play the searcher", "Simulate"],
    "Sweep": [""],
    "Plan": ["Budget needed", "What helps most", "Whole sensors", "Replan"],
    "Duality": [""],
    "Share": [""],
}


def with_sections_open(app):
    for name, control in app.session_state["panel"].controls.items():
        if name.startswith("section:"):
            app.session_state[control.key] = True
    return settle(app)


def words(app):
    texts = [
        each.value
        for kind in ("subheader", "markdown", "caption", "info")
        for each in app.get(kind)
    ]
    return " ".join([*texts, *(html.body for html in app.get("html"))]).replace("\\", "")


@pytest.mark.parametrize("name", ["all-of-them", "tracks", "dropped"])
@pytest.mark.parametrize(("page", "tab"), [(page, tab) for page in TABS for tab in TABS[page]])
def test_every_page_draws_a_result_with_all_its_sections(name, page, tab):
    app = with_sections_open(visit(page, chance_case(name), tab=tab, wanted="50", time_limit="2"))
    assert not app.error
    assert app.subheader or app.metric


@pytest.mark.parametrize("name", ["all-of-them", "stream"])
def test_the_tour_runs_to_its_end(name):
    app = visit("Learn", chance_case(name))
    for _ in range(len(STEPS) - 1):
        assert not click(app, "Next").error


def test_one_choice_makes_the_target_drift_and_choosing_back_restores_the_paper_s_game():
    app = visit()
    assert "What if you guess wrong" not in words(app)
    assert "The chance of having found it" not in words(app)
    assert metrics(enter(app, "motion", "It drifts"))["Detection probability"] == "97.26%"
    assert "A target that drifts raises detection from 93% to 97%." in words(app)
    enter(enter(app, "motion", "It might do either"), "evades:number_input", 0.1)
    assert game(app).digest() == preset("either").digest()
    assert "A plan for a drifter finds an evader 50.92% of the time" in words(app)
    assert "<td>86.06%</td><td>96.39%</td><td>95.36%</td>" in words(app)
    assert game(enter(app, "motion", "It evades")) == PAPER


def test_each_form_of_drift_keeps_what_was_entered_for_it():
    app = enter(enter(visit(), "motion", "It drifts"), "drift.stay:number_input", 0.7)
    enter(enter(app, "form of drift", "With a current"), "drift.east:number_input", -0.25)
    assert game(app).drift.east == -0.25
    assert game(enter(app, "form of drift", "At random")).drift.stay == 0.7
    assert game(enter(app, "drift.stay:number_input", 7.0)).drift.stay == 0.7
    assert widget(app, "drift.stay:number_input").value == 7
    assert "must be a probability from 0 to 1" in app.sidebar.error[0].value


def test_a_current_is_entered_in_knots_and_keeps_them_when_the_step_changes():
    app = enter(enter(visit(preset="adrift"), "current knots", 0.0), "current bearing", 180.0)
    assert widget(app, "current bearing").value == 180
    scenario = game(enter(app, "current knots", 2.0))
    assert (scenario.drift.east, scenario.drift.north) == pytest.approx((0, -2 * 1.852 / 3))
    scenario = game(enter(app, "step length", "30 min"))
    assert RealCurrent.of(scenario.drift, scenario.place) == (2, 180, 1.8)


def test_a_probability_map_on_land_is_mended_by_a_button():
    app = visit(scenario=PAPER.replace(prior=[1, 2, 3, 0, 0, 0, 0, 0], closures=[{"cells": [2]}]))
    assert "land or closed at time 1" in app.error[0].value
    assert game(click(app, "Take those cells off")).prior == (1, 0, 3, 0, 0, 0, 0, 0)


def test_tracks_lead_with_the_figure_on_those_that_the_plan_has_not_seen():
    app = visit(scenario=RAFT.replace(prior=None, drift=random_tracks(RAFT, 40, seed=0)))
    assert app.subheader[0].value.startswith("On tracks that it was not fitted to")
    unseen, fitted = (float(text[:-1]) for text in list(metrics(app).values())[:2])
    assert next(iter(metrics(app))) == "Detection on unseen tracks"
    assert unseen < fitted


def test_what_cannot_apply_says_why():
    assert "no linear program" in words(visit("Share", preset="either"))
    assert "no linear program" in words(with_sections_open(visit("Duality", preset="either")))
    app = visit("Learn", preset="either", tab="Play the target")
    assert "nobody can play the target" in words(app)
    assert game(click(app, "Let it evade")).digest() == PAPER.digest()
    assert "nobody can play" in visit("Learn", preset="either", tab="Class").error[0].value


def test_replanning_takes_the_plan_s_drops_and_keeps_the_value():
    app = enter(visit("Plan", preset="either", tab="Replan"), "replan after", 5)
    solution = solve(preset("either"))
    so_far = solution.detected_by_time[4]
    still = (solution.detection_probability - so_far) / (1 - so_far)
    assert (
        f"up to time 5, the best plan for the rest still finds the target {int(1000 * still) / 10}"
        in words(app)
    )
    rest = game(click(app, "Make this the game"))
    assert (rest.search_start, {drop.time for drop in rest.dropped}) == (6, {3, 4, 5})
    assert solve(rest).value == pytest.approx(solution.value, abs=1e-5)
