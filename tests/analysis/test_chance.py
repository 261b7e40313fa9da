"""Everything that is worked out from a solution, on games with chance or earlier drops."""

import itertools
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import sagmodel
from sagmodel import ScenarioError, preset, solve
from sagmodel.analysis._gains import gains
from sagmodel.analysis._guessing import achieved
from sagmodel.analysis._replanning import exposure_after
from sagmodel.analysis.duality import detour_cost, residuals
from sagmodel.cli import main
from sagmodel.reports.downloads import CHARTS, ENDINGS, Download
from sagmodel.solution._proof import assumption
from sagmodel.solution.summary import headline
from tests.support import chance_reference
from tests.support.cases import CHANCE_CASES, CHANCE_VALUES, chance_case
from tests.support.generators import chance_games
from tests.support.ladder import random_tracks

PAPER = preset("paper-4.1-tc2")


@given(chance_games())
def test_paths_occupancy_and_the_course_of_the_search_follow_the_slow_model(scenario):
    solution = solve(scenario)
    paths = solution.paths()
    if scenario.evades == 0:
        expected = chance_reference.drifting_paths(scenario)
        assert dict(paths) == pytest.approx(dict(expected))
        assert solution.paths(1)[0].probability <= max(expected.values()) + 1e-12
    exposure = np.pad(solution.game.exposure(solution.searcher.effort), ((0, 0), (1, 0)))
    there, missed, times = *np.zeros((2, *exposure.shape)), np.arange(scenario.horizon)
    for cells, probability in paths:
        there[times, cells] += probability
        missed[times, cells] += probability * np.exp(-np.cumsum(exposure[times, cells]))
    assert pytest.approx(there[:, 1:], abs=1e-9) == solution.occupancy.to_numpy().T
    assert solution.detected_by_time[-1] == pytest.approx(solution.detection_probability, abs=1e-6)
    if scenario.evades == 0:  # An evader's paths can be split in many ways.
        assert solution.detected_by_time == pytest.approx(1 - missed.sum(axis=1), abs=1e-9)
        assert solution.not_found == pytest.approx((missed.T / missed.sum(axis=1)).T[:, 1:])
    assert residuals(solution)["residual"].max() < 1e-9
    assert detour_cost(solution).min() >= 0


@pytest.mark.parametrize("name", CHANCE_VALUES)
def test_scoring_and_simulation_agree_with_the_solution(name):
    scenario = chance_case(name)
    solution = solve(scenario)
    score = sagmodel.score(
        scenario, solution.effort_by_sensor if scenario.extra_sensors else solution.effort
    )
    assert score.lower_bound == pytest.approx(solution.lower_bound)
    assert score.path in {path for _, own in chance_reference.outcomes(scenario) for path in own}
    caught_at = sagmodel.simulate(solution, 100_000).caught_at
    by_time = np.cumsum(np.bincount(caught_at, minlength=scenario.horizon + 1)[1:]) / 100_000
    assert by_time == pytest.approx(solution.detected_by_time, abs=0.006)


@pytest.mark.parametrize("wanted", [0.5, 0.68, 0.99])
@pytest.mark.parametrize("name", ["prior", "may-evade", "dropped", "stationary"])
def test_the_budget_needed_is_enough_and_little_less_is_not(name, wanted):
    scenario = chance_case(name)
    need = sagmodel.budget_needed(solve(scenario), wanted)
    assert solve(need.scenario).detection_probability == pytest.approx(wanted, abs=1e-5)
    assert solve(need.scenario).upper_bound >= -math.log1p(-wanted)
    assert need.factor >= need.least_factor >= 0.999 * need.factor


def test_no_budget_finds_what_has_left_the_map_and_earlier_drops_may_be_enough():
    gone = PAPER.replace(drift={"tracks": [[1] * 8, [1, 1, 0, 0, 0, 0, 0, 0]], "weights": [3, 1]})
    with pytest.raises(ScenarioError, match=r"No budget is enough.* 75\.0\d% at most"):
        sagmodel.budget_needed(solve(gone), 0.8)
    assert sagmodel.budget_needed(solve(gone), 0.74).factor == pytest.approx(
        math.log(75) / 15, 1e-4
    )
    covered = PAPER.replace(dropped=[{"time": 1, "cell": 1, "amount": 1}])
    assert sagmodel.budget_needed(solve(covered), 0.6).factor == 0


@pytest.mark.parametrize("name", ["stream", "may-evade"])
def test_one_more_sensor_gains_no_more_than_its_price(name):
    scenario = chance_case(name)
    solution = solve(scenario)
    for gain in gains(solution):
        more = [1 + 0.01 * (time == gain.time) for time in scenario.search_times]
        gained = solve(scenario.replace(budget=more)).value - solution.value
        assert 0.9 * gain.price <= gained / 0.01 <= gain.price + 1e-5


@pytest.mark.parametrize("changes", [{}, {"evades": 0.5}, {"drift": None, "prior": None}])
def test_whole_sensors_guarantee_what_the_slow_model_says(changes):
    line = {"kind": "line", "cells": 4}
    drop = {"time": 1, "cell": 1, "amount": 0.3}
    fields = {
        "prior": [3, 1, 2, 0],
        "drift": {"stay": 0.5},
        "dropped": [drop],
        "start_cells": [1, 2, 3],
    }
    scenario = PAPER.replace(space=line, horizon=4, search_start=2, **fields | changes)
    plan = sagmodel.deploy(scenario, 5)
    # With one sensor at each time, the draws of the times are independent.
    odds, (chances, owners, rows, in_place) = plan.odds, chance_reference._terms(scenario)
    best, missed = 0, np.zeros(len(rows))
    for cells in itertools.product(range(4), repeat=3):
        counts = np.zeros((4, 4))
        counts[[1, 2, 3], cells] = 1
        best = max(best, chance_reference.guarantee(scenario, counts))
        drawn = (odds.sure + odds.fraction)[0, [1, 2, 3], cells].prod()
        missed += drawn * np.exp(-rows @ counts.ravel() - in_place)
    assert plan.fixed_exposure == pytest.approx(best)
    assert plan.is_random == (scenario.drift is None)
    found = 1 - chances @ np.exp(-chance_reference._least(owners, -np.log(missed)))
    assert plan.guarantee == pytest.approx(found, abs=1e-5)


def test_what_a_plan_achieves_against_each_is_its_score_in_those_games():
    solution = solve(chance_case("all-of-them"))
    games = solution.scenario.replace(evades=1), solution.scenario.replace(evades=0)
    scores = [sagmodel.score(game, solution.effort_by_sensor).lower_bound for game in games]
    assert achieved(solution) == pytest.approx([*scores, solution.lower_bound])


@pytest.mark.parametrize("name", ["all-of-them", "may-evade", "dropped", "stream"])
def test_the_rest_of_a_plan_that_was_carried_out_is_still_best(name):
    solution = solve(chance_case(name))
    rest = sagmodel.replan(solution.scenario, 5, solution)
    assert (rest.first_search, max(drop.time for drop in rest.dropped)) == (6, 5)
    assert solve(rest).value == pytest.approx(solution.value, abs=1e-5)


def test_replanning_after_drops_that_went_astray_beats_carrying_on():
    scenario = chance_case("stream").replace(total_budget=5, budget=[1, 1, 1, 2, 2, 2])
    astray = solve(scenario).effort
    astray[[3, 4]] = 0
    astray.loc[1, [3, 4]] = 1
    rest = sagmodel.replan(scenario, 4, astray)
    assert (rest.budget, rest.total_budget) == ((1, 2, 2, 2), 3)
    solution = solve(rest)
    assert solution.value > sagmodel.score(scenario, astray).lower_bound + 0.05
    so_far = solution.detected_by_time[3]
    still = (solution.detection_probability - so_far) / (1 - so_far)
    assert -math.expm1(-exposure_after(solution, 4)) == pytest.approx(still)
    with pytest.raises(ScenarioError, match=r"^after: must be a time before the horizon"):
        sagmodel.replan(scenario, 8, astray)


def test_a_list_of_whole_sensors_replans_in_python_and_on_the_command_line(tmp_path):
    file, listed, out = CHANCE_CASES / "stream.json", tmp_path / "drops.csv", tmp_path / "rest.json"
    scenario = chance_case("stream")
    drops = sagmodel.deploy(scenario, 2).drops(seed=1)
    drops.to_csv(listed, index=False)
    assert (
        main(["replan", str(file), "--after", "4", "--effort", str(listed), "--out", str(out)]) == 0
    )
    rest = sagmodel.read_scenario(out)
    assert rest == sagmodel.replan(scenario, 4, drops)
    assert [[drop.time, drop.cell] for drop in rest.dropped] == drops[["time", "cell"]][
        :2
    ].values.tolist()


def test_a_sweep_varies_the_chance_of_evading_and_the_drift():
    table = sagmodel.sweep(
        chance_case("may-evade"), {"evades": [0, 0.1, 1], "drift.stay": [0.4]}, jobs=1
    )
    expected = [CHANCE_VALUES["random-walk"], CHANCE_VALUES["may-evade"], solve(PAPER).value]
    assert table["value"].tolist() == pytest.approx(expected, abs=1e-6)
    with pytest.raises(ScenarioError, match="does not drift has no evades"):
        sagmodel.sweep(PAPER, {"evades": [0, 1]})


def test_the_json_has_the_course_of_the_search(capsys):
    assert main(["solve", str(CHANCE_CASES / "tracks.json"), "--json", "--paths"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["detected_by_time"][-1] == pytest.approx(0.6341446)
    assert np.sum(result["occupancy"], axis=1).tolist() == [1, 0.875, 0.875, 1, *[0.75] * 4]
    assert result["not_found"][1] == [0.5, 0.125, 0.25, 0, 0, 0, 0, 0]
    assert result["paths"][1] == {"cells": [1, 3, 5, 7, 0, 0, 0, 0], "probability": 0.25}


@pytest.mark.parametrize("name", ["all-of-them", "tracks"])
def test_every_export_is_written_or_says_why_not(name):
    solution = solve(chance_case(name))
    for ending in ENDINGS:
        download = Download(ending, "not_found", "auto", 1e-6)
        if ending in {"lp", "mps"}:
            with pytest.raises(ScenarioError, match=r"no linear program.*no LP or MPS file"):
                download.of_game(solution.scenario)
        elif download.needs_solution:
            assert len(download.of_solution(solution)) > 100
    for table in CHARTS:
        assert len(Download("csv", table, "auto", 1e-6).of_solution(solution).splitlines()) > 6
    report = Download("html", "effort", "auto", 1e-6).of_solution(solution).decode()
    assert "Where it is if nothing has been found" in report
    assert ("The plan detects a target that evades" in report) == (name == "all-of-them")


def test_each_headline_says_what_it_assumes():
    starts = {
        "prior": "If the target starts by the probability map, whatever it does then, the",
        "stream": "If the target drifts as described, the searcher's plan detects",
        "tracks": "If the target follows one of the 4 tracks,",
        "may-evade": "If the target evades with a chance of 10% and otherwise drifts",
        "dropped": "Whatever the target does, the searcher's plan and the earlier drops detect",
    }
    for name, start in starts.items():
        assert headline(solve(chance_case(name))).startswith(start)
    grid = preset("adrift").replace(prior=None)
    solution = solve(grid.replace(drift=random_tracks(grid, 40, seed=0)), gap=1e-3)
    figure = math.floor(1000 * -math.expm1(-solution.held_out)) / 10
    assert headline(solution).startswith("On tracks that it was not fitted to")
    assert f"about {figure}% of the time" in headline(solution)


def test_one_growing_log_can_be_used_to_replan_again_and_again():
    scenario = chance_case("stream").replace(total_budget=5)
    log = pd.DataFrame({"time": [3, 4, 5], "cell": [5, 6, 7], "count": [1, 1, 1]})
    at_once = sagmodel.replan(scenario, 5, log)
    assert sagmodel.replan(sagmodel.replan(scenario, 4, log), 5, log) == at_once
    assert sagmodel.replan(sagmodel.replan(scenario, 4, log), 5, log[2:]) == at_once


def test_tracks_that_are_never_there_are_said_to_count_as_missed():
    late = PAPER.replace(
        drift={"tracks": [[1, 1, *[0] * 6], [0, 0, 0, *[4] * 4, 0]], "weights": [1, 3]}
    )
    assert "Of the tracks, 25% are released too late, have ended or" in assumption(solve(late))
