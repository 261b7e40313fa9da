"""An extension that is stated in one place reaches every solver and analysis."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from sagmodel import Scenario, ScenarioError, solve
from sagmodel.analysis.scoring import score_effort
from sagmodel.analysis.walk import walk
from sagmodel.game import Game, Sensor
from sagmodel.game._chains import most_from_one_drop, usual_form
from sagmodel.game._limits import Limit
from sagmodel.game.efforts import EffortSet
from sagmodel.game.exposure import CELL, TIME, Scale, Spread
from sagmodel.game.folding import fold
from sagmodel.game.routes import enumerate_routes
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.large import solve_large
from sagmodel.solvers.lp.formulations import path_exposures
from sagmodel.solvers.regret.matching import RegretMatching
from tests.support import reference

LINE = Scenario(
    space={"kind": "line", "cells": 5}, horizon=4, start_cells=[3], energy=2, durability=1
)
TIMES, CELLS = SHAPE = 4, 5
LOPSIDED, MIRRORED = np.array([1, 2, 0.5, 1, 3]), np.array([3, 0.5, 1, 0.5, 3])
BY_TIME = np.outer([1, 2, 0.5, 1], MIRRORED)
BLUR = sparse.csr_array(sparse.diags_array([0.25, 1, 0.25], offsets=[-1, 0, 1], shape=(5, 5)))
FACTORS = {
    # The factors before the usual ones and after them; whether they compile; whether they fold.
    "a lopsided weight at the end": ((), (Scale(LOPSIDED),), True, False),
    "a weight by time at the end": ((), (Scale(BY_TIME),), True, True),
    "a weight on the drops": ((Scale(MIRRORED),), (), True, True),
    "a weight by time on the drops": ((Scale(BY_TIME),), (), False, True),
    "two blurs": ((Spread(BLUR, CELL),), (Scale(MIRRORED), Spread(BLUR, CELL)), True, True),
    "an echo": ((), (Spread(np.eye(4) + np.eye(4, k=2), TIME),), True, True),
    "a warning ahead": ((), (Spread(np.eye(4) + np.eye(4, k=-1), TIME),), False, True),
    "weights that cancel": ((Scale(LOPSIDED),), (Scale(1 / LOPSIDED),), True, True),
}


@dataclass(frozen=True)
class Extended(Sensor):
    before: tuple = ()
    after: tuple = ()

    def factors(self):
        return (*self.before, *super().factors(), *self.after)


def extended(name):
    game, (before, after, _, _) = Game.from_scenario(LINE), FACTORS[name]
    usual = {field.name: getattr(game.sensors[0], field.name) for field in fields(Sensor)}
    return Game.of(game.graph, [Extended(**usual, before=before, after=after)])


def dense(factor):
    """Write a factor as a matrix from one flattened table to the next."""
    if isinstance(factor, Scale):
        return np.diag(np.broadcast_to(factor.weights, SHAPE).ravel())
    matrix = sparse.csr_array(factor.matrix).toarray().T
    return np.kron(matrix, np.eye(CELLS)) if factor.axis == TIME else np.kron(np.eye(TIMES), matrix)


def value_by_paths(scenario, chain, total=np.inf):
    """Solve P^S over the slow model's paths, with a budget of 1 at each time for each kind."""
    kinds = len(scenario.kinds)
    exposure = np.hstack([np.linalg.multi_dot([dense(each) for each in reversed(chain)])] * kinds)
    sites = [np.arange(TIMES) * CELLS + path - 1 for path in reference.feasible_paths(scenario)]
    rows = [[1, *-exposure[at].sum(axis=0)] for at in sites]
    limits = [[0, *row] for row in np.kron(np.eye(kinds * TIMES), np.ones(CELLS))]
    limits.append([0] + [1] * exposure.shape[1])
    most = [0] * len(rows) + [1] * kinds * TIMES + [min(total, 1e6)]
    return -linprog([-1] + [0] * exposure.shape[1], rows + limits, most).fun


def solved_as_a_large_game(scenario, game):
    incumbent = Incumbent(scenario, 1e-7, game=game)
    solve_large(incumbent)
    assert incumbent.done
    return incumbent.searcher.bound


@pytest.mark.parametrize("name", FACTORS)
def test_a_new_factor_is_folded_compiled_and_solved_as_it_is_stated(name):
    game, (_, _, is_compiled, folds) = extended(name), FACTORS[name]
    value = value_by_paths(LINE, game.exposure_map.chains[0])
    assert solved_as_a_large_game(LINE, game) == pytest.approx(value, rel=1e-6)
    assert (fold(game, LINE.space) is not None) == folds

    incumbent = Incumbent(LINE, 0, game=game)
    matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
    assert matching.is_specialised == game.exposure_map.is_usual == is_compiled
    matching.run(1000)
    incumbent.offer(matching.effort(), matching.policy())
    assert incumbent.gap < 1e-2


@pytest.mark.parametrize("name", FACTORS)
def test_the_usual_form_is_the_same_map(name):
    (chain,) = (exposure_map := extended(name).exposure_map).chains
    form, effort = usual_form(chain, SHAPE), np.random.default_rng(0).random(SHAPE)
    assert (form is not None) == FACTORS[name][2]
    if form:
        spread = effort if form.footprint is None else effort @ form.footprint
        assert form.efficiency * (form.lasting.T @ spread) == pytest.approx(exposure_map(effort))


@pytest.mark.parametrize("name", FACTORS)
def test_no_path_gets_more_from_a_drop_than_whole_sensors_assume(name):
    game = extended(name)
    true = path_exposures(game, enumerate_routes(game.graph)).toarray().max(axis=0)
    assumed = most_from_one_drop(game.exposure_map.chains[0], game.graph.reachable)[game.useful()]
    assert (assumed >= true * (1 - 1e-12)).all()


def test_factors_that_are_symmetric_only_together_are_not_folded():
    game = extended("two blurs")
    tilted = Spread(sparse.csr_array(sparse.diags_array(1 / LOPSIDED) @ BLUR), CELL)
    sensor = replace(game.sensors[0], before=(Scale(LOPSIDED), tilted), after=())
    assert fold(Game.of(game.graph, [sensor]), LINE.space) is None


def test_a_new_limit_binds_every_solver_and_a_plan_s_score(monkeypatch):
    scenario = LINE.replace(extra_sensors=[{"name": "flare", "durability": 1}])
    usual_limits = EffortSet.limits.func

    def with_a_shared_stock(efforts):
        stock = np.array([2.5 * efforts.budget.max()])
        return (*usual_limits(efforts), Limit("stock", "mu", "stock", stock, len(efforts.budget)))

    limits = cached_property(with_a_shared_stock)
    limits.__set_name__(EffortSet, "limits")
    monkeypatch.setattr(EffortSet, "limits", limits)
    game = Game.from_scenario(scenario)
    value = value_by_paths(scenario, game.exposure_map.chains[0], total=2.5)
    for method in ("markov-target", "markov-searcher", "path-target", "path-searcher"):
        solution = solve(scenario, method)
        assert [solution.lower_bound, solution.upper_bound] == pytest.approx([value, value])
    assert solved_as_a_large_game(scenario, game) == pytest.approx(value, rel=1e-6)
    with pytest.raises(ScenarioError, match=r"spends 8 in all, but the budget is 2\.5"):
        score_effort(game, np.full((2 * TIMES, CELLS), 0.2))


def test_a_new_cost_of_moving_reaches_the_energy_tables_and_a_walk(monkeypatch):
    usual = Scenario.timetable

    def doubled(scenario):
        timetable = usual(scenario)
        return lambda time: replace(timetable(time), cost=2 * timetable(time).cost)

    monkeypatch.setattr(Scenario, "timetable", doubled)
    solution = solve(LINE.replace(energy=4))
    graph = solution.game.graph
    left = np.bincount(graph.site // CELLS, graph.presence(solution.target.policy) * graph.energy)
    assert left[-1] < 4
    assert solution.energy["mean"].tolist() == pytest.approx(left)
    assert walk(solution, [3, 4]).energy == 2
