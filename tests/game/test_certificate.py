from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import InternalError, Status, solve
from sagmodel.game import Game
from sagmodel.game.certificate import certify_effort, certify_target
from sagmodel.game.states import Policy
from sagmodel.solvers.lp.program import Program
from tests.support.cases import VALUES, case, solved
from tests.support.generators import games
from tests.support.reference import exposure, feasible_paths


@given(games(), st.integers(0, 99))
def test_any_garbage_is_repaired_into_true_bounds(scenario, seed):
    game, random = Game.from_scenario(scenario), np.random.default_rng(seed)

    def garbage(shape):
        return random.choice([-1, 0, 0.3, 7, np.nan, np.inf], shape)

    searcher = certify_effort(game, garbage(game.useful().shape))
    target = certify_target(game, Policy(garbage(game.graph.starts), garbage(game.graph.arcs)))
    assert (searcher.effort >= 0).all()
    assert (searcher.effort.sum(axis=1) <= scenario.budget_by_time() + 1e-12).all()
    assert searcher.effort.sum() <= (scenario.total_budget or np.inf) + 1e-12
    assert searcher.bound == pytest.approx(
        min(exposure(scenario, searcher.effort, p) for p in feasible_paths(scenario))
    )
    assert target.occupancy.sum(axis=1) == pytest.approx(1)
    assert searcher.bound - 1e-9 <= solve(scenario).value <= target.bound + 1e-9


def test_spoiled_strategies_open_the_gap():
    solution = solved("paper-4.1-tc2")
    game, policy = solution.game, solution.target.policy
    assert (
        certify_effort(game, np.roll(solution.searcher.effort, 1, axis=1)).bound
        < 0.9 * solution.value
    )
    assert certify_target(game, Policy(policy.start, policy.move**3)).bound > 1.1 * solution.value
    assert certify_effort(game, 5 * solution.searcher.effort).bound == pytest.approx(solution.value)


@pytest.mark.parametrize("spoil", [lambda p, d: (p[::-1], d), lambda p, d: (p, d * np.nan)])
def test_a_wrong_answer_from_the_solver_is_never_called_optimal(monkeypatch, spoil):
    read = Program.read
    monkeypatch.setattr(Program, "read", lambda self, *vectors: read(self, *spoil(*vectors)))
    solution = solve(case("paper-4.1-tc2"), "markov-searcher")
    assert solution.status == Status.PRECISION_LIMIT
    assert solution.gap > 0.01
    assert solution.lower_bound - 1e-9 <= VALUES["paper-4.1-tc2"] <= solution.upper_bound + 1e-9


@pytest.mark.parametrize("method", ["auto", "path-searcher"])
def test_bounds_that_cross_are_an_internal_error(monkeypatch, method):
    exposure = Game.exposure
    monkeypatch.setattr(Game, "exposure", lambda game, effort: 1.5 * exposure(game, effort))
    with pytest.raises(InternalError, match="lies above the upper bound"):
        solve(case("paper-4.1-tc2"), method)


def test_a_solution_takes_bounds_that_cross_by_rounding_only():
    solution = solved("ring")

    def with_lower_bound(factor):
        searcher = replace(solution.searcher, bound=factor * solution.target.bound)
        return replace(solution, searcher=searcher)

    assert with_lower_bound(1 + 1e-14).gap < 1e-13
    with pytest.raises(InternalError):
        with_lower_bound(1 + 1e-9)
