"""Games with a prior, a drift or earlier drops, against known values and the slow model."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sagmodel
from sagmodel import Scenario, ScenarioError, preset, solve
from sagmodel.game.certificate import certify_target
from sagmodel.game.states import Policy
from sagmodel.solvers import _solve_large
from sagmodel.solvers.chance.gradient import climb
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.large import match_regrets_with_chance
from sagmodel.solvers.rescaling import budget_factor
from tests.support import chance_reference
from tests.support.cases import CHANCE_VALUES, chance_case
from tests.support.generators import chance_games
from tests.support.ladder import CURRENT, large_game, prior_around_start, random_tracks

PAPER = preset("paper-4.1-tc2")


def by_large_methods(scenario, gap):
    """Solve a game as if it were large, and without Newton's method."""
    incumbent = Incumbent(scenario, gap)
    with np.errstate(all="ignore"):
        if incumbent.done:
            pass
        elif not scenario._has_chance:
            _solve_large(incumbent)
        elif scenario.evades == 0:
            climb(incumbent)
        else:
            match_regrets_with_chance(incumbent, can_hand_over=False)
    return incumbent.solution(sagmodel.Status.PRECISION_LIMIT)


@pytest.mark.parametrize("name", CHANCE_VALUES)
def test_known_values(name):
    solution = solve(chance_case(name))
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(CHANCE_VALUES[name], abs=1e-7)
    large = by_large_methods(chance_case(name), 1e-5)
    assert large.status == "optimal"
    assert large.lower_bound - 1e-7 <= CHANCE_VALUES[name] <= large.upper_bound + 1e-7


@given(chance_games())
def test_every_method_agrees_with_the_slow_model(scenario):
    least, most = chance_reference.miss_bounds(scenario)
    assert most - least < 1e-4
    for solution in (solve(scenario), by_large_methods(scenario, 1e-3)):
        assert solution.status == "optimal"
        guaranteed = chance_reference.guarantee(scenario, solution.searcher.effort)
        assert solution.searcher.bound == pytest.approx(guaranteed, abs=1e-10)
        assert math.exp(-solution.upper_bound) <= most + 1e-7
        assert math.exp(-solution.lower_bound) >= least - 1e-7


@given(chance_games(), st.integers(0, 1000))
def test_any_strategy_and_any_tilt_give_a_true_upper_bound(scenario, seed):
    solution, random = solve(scenario), np.random.default_rng(seed)
    graph = solution.game.graph
    best = solution.target.policy
    near = (0 if best.tilt is None else best.tilt) + random.normal(0, 0.01, graph.states)
    wild = Policy(random.random(graph.starts), random.random(graph.arcs), 50 * near)
    for policy in (Policy(best.start, best.move, near), wild):
        assert certify_target(solution.game, policy).bound >= solution.lower_bound * (1 - 1e-12)


@given(
    st.lists(st.tuples(st.floats(0.01, 10), st.floats(0.1, 20)), min_size=1, max_size=8),
    st.floats(0.01, 5),
)
def test_charnes_and_coopers_stationary_search(cells, budget):
    prior, alpha = np.array(cells).T
    low, high = 1e-100, float((prior * alpha).max())
    for _ in range(200):
        level = math.sqrt(low * high)
        effort = np.maximum(0, np.log(prior * alpha / level)) / alpha
        low, high = (level, high) if effort.sum() > budget else (low, level)
    line = {"kind": "line", "cells": len(cells)}
    solution = solve(Scenario(space=line, horizon=1, prior=prior, efficiency=alpha, budget=budget))
    missed = prior @ np.exp(-alpha * effort) / prior.sum()
    assert solution.value == pytest.approx(-math.log(missed), rel=1e-6)
    assert solution.searcher.effort[0] == pytest.approx(effort, abs=2e-3)


def test_the_best_plan_against_a_walker_leaves_an_evader_a_way_out():
    walker = PAPER.replace(drift={"moves": _walk_that_stays_at_the_ends()})
    plan = solve(walker)
    assert round(plan.detection_probability, 3) == 0.976
    assert sagmodel.score(PAPER, plan.effort).detection_probability == pytest.approx(
        0.25, abs=0.002
    )
    for_evader = solve(PAPER, even=True).effort
    assert sagmodel.score(walker, for_evader).detection_probability == pytest.approx(
        0.932, abs=0.002
    )


def _walk_that_stays_at_the_ends():
    pairs = [(cell, cell + step) for cell in range(1, 9) for step in (-1, 1)]
    return [{"from": a, "to": b, "probability": 0.3} for a, b in pairs if 1 <= b <= 8]


@pytest.mark.parametrize("efficiency", [1e-9, 1e-3, 30, 1e3])
@pytest.mark.parametrize("name", ["prior", "stream", "may-evade", "tracks"])
def test_very_weak_and_very_strong_sensors_are_proved(name, efficiency):
    assert solve(chance_case(name).replace(efficiency=efficiency)).status == "optimal"


@pytest.mark.parametrize("evades", [0, 0.5, 1])
def test_a_target_that_is_never_exposed_has_the_value_0_exactly(evades):
    hidden = PAPER.replace(prior=[1, 2, 0, 0, 0, 0, 0, 0], shelters=[1, 2], drift={"stay": 1})
    solution = solve(hidden.replace(evades=evades))
    assert (solution.status, solution.upper_bound) == ("optimal", 0)


@pytest.mark.parametrize("method", sagmodel.METHODS[1:])
def test_the_four_programs_take_earlier_drops_and_refuse_chance(method):
    value = solve(chance_case("dropped").replace(drift={"stay": 0.5}, evades=1), method).value
    assert value == pytest.approx(CHANCE_VALUES["dropped"], abs=1e-7)
    for name in ("prior", "random-walk", "may-evade"):
        with pytest.raises(ScenarioError, match=r"^method: .* no linear program, because chance"):
            solve(chance_case(name), method)


def test_earlier_drops_have_a_most_even_best_play():
    solution = solve(chance_case("dropped"), even=True)
    assert solution.even
    assert solution.value == pytest.approx(CHANCE_VALUES["dropped"], abs=1e-6)


@pytest.mark.parametrize("name", CHANCE_VALUES)
def test_nothing_is_rescaled(name):
    scenario = chance_case(name)
    assert budget_factor(scenario, scenario.replace(budget=2 * scenario.budget)) is None


@pytest.mark.parametrize(
    ("changes", "method"),
    [
        ({"drift": CURRENT}, "projected-gradient"),
        ({"drift": CURRENT, "evades": 0.3, "prior": True}, "regret-matching"),
        ({"dropped": [{"time": 2, "cell": 86, "amount": 0.5}]}, "regret-matching"),
    ],
)
def test_large_maps_are_proved_with_drafts_on_the_way(changes, method):
    scenario, drafts = large_game("coast"), []
    changes = changes | ({"prior": prior_around_start(scenario)} if "prior" in changes else {})
    solution = solve(scenario.replace(**changes), gap=1e-4, progress=drafts.append)
    assert (solution.status, solution.method.split("+")[0]) == ("optimal", method)
    assert drafts
    assert all(d.lower_bound <= solution.upper_bound for d in drafts)
    assert all(d.upper_bound >= solution.lower_bound for d in drafts)


def test_a_solve_that_is_stopped_at_once_has_true_bounds():
    solution = solve(chance_case("all-of-them"), time_limit=0)
    assert solution.status == "time_limit"
    assert solution.lower_bound < CHANCE_VALUES["all-of-them"] < solution.upper_bound


def test_the_held_out_figure_is_near_that_on_new_tracks_and_the_fitted_one_is_not():
    scenario = large_game("grid11").replace(budget=0.6)
    solution = solve(scenario.replace(drift=random_tracks(scenario, 300, seed=1)), gap=1e-3)
    fresh = sagmodel.score(
        scenario.replace(drift=random_tracks(scenario, 5000, 2)), solution.effort
    )
    held_out = solution.to_dict()["held_out_probability"]
    assert fresh.detection_probability - 0.05 < held_out < fresh.detection_probability + 0.01
    assert solution.detection_probability > fresh.detection_probability + 0.05
    assert solve(chance_case("tracks")).held_out is None
