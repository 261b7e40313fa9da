"""Every solver works on whatever the exposure map and the effort set state.

The values are from HiGHS on an independent model.
"""

from unittest.mock import patch

import pytest
from hypothesis import Phase, assume, given, settings

from sagmodel import METHODS, Scenario, Status, solve
from sagmodel.analysis.duality import residuals
from sagmodel.game import Game
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.regret.matching import RegretMatching
from tests.support import reference
from tests.support.cases import REAL_VALUES, real_case
from tests.support.generators import real_games
from tests.support.interior import SYSTEMS, run_interior
from tests.support.samples import sample_size
from tests.support.sensors import rich_games


def played_as(game):
    return patch.object(Game, "from_scenario", lambda _: game)


def check_each_solver(scenario, value):
    few_paths = Game.from_scenario(scenario).graph.count_paths() < 10_000
    for method in METHODS[1 : None if few_paths else 3]:
        solution = solve(scenario, method, even=method == "markov-target")
        assert solution.status == Status.OPTIMAL, method
        assert solution.value == pytest.approx(value, rel=1e-6), method
        assert solution.even == (method == "markov-target")
    regret = Incumbent(scenario, 0)
    for system in SYSTEMS:
        interior = run_interior(Incumbent(scenario, 1e-7), system)
        assert interior.gap < 1e-6
    matching = RegretMatching(regret.scaled, regret.target.occupancy)
    for _ in range(10):
        matching.run(300)
        regret.offer(matching.effort(), matching.policy())
        if regret.gap < 1e-2:
            break
    assert regret.gap < 1e-2


@pytest.mark.parametrize("name", REAL_VALUES)
def test_known_values(name):
    check_each_solver(real_case(name), REAL_VALUES[name])


@settings(max_examples=sample_size(60))
@given(real_games())
def test_real_sensors_agree_with_the_slow_model(scenario):
    solution, paths = solve(scenario, even=True), reference.feasible_paths(scenario)
    effort = solution.searcher.effort
    assert solution.value == pytest.approx(reference.value(scenario), abs=1e-6)
    assert solution.game.graph.count_paths() == len(paths)
    assert all(drops @ effort.ravel() <= most + 1e-12 for drops, most in reference.limits(scenario))
    least = min(reference.exposure(scenario, effort, path) for path in paths)
    assert solution.lower_bound == pytest.approx(least)
    assert residuals(solution)["residual"].max() < 1e-9


@settings(max_examples=10, phases=[Phase.generate])
@given(real_games())
def test_every_solver_agrees_with_the_slow_model(scenario):
    assume((value := reference.value(scenario)) > 0)
    check_each_solver(scenario, value)


@settings(max_examples=sample_size(15), phases=[Phase.generate])
@given(rich_games())
def test_random_sensors(drawn):
    scenario, game, _ = drawn
    with played_as(game):
        value = solve(scenario, "markov-searcher").value
        assume(value > 0)
        check_each_solver(scenario, value)


def test_a_wide_footprint_on_few_arcs_goes_to_the_large_game_solver():
    sea = {"kind": "grid", "rows": 30, "columns": 30}
    scenario = Scenario(space=sea, horizon=5, start_cells=[435], durability=4, footprint=[1] * 15)
    solution = solve(scenario, gap=1e-3, even=None)
    assert solution.method == "regret-matching"
    assert solution.value == pytest.approx(15, rel=1e-3)  # One drop covers every path.
