"""The parts of the interior-point method."""

import sys

import numpy as np
import pytest
from scipy import sparse

from sagmodel import solve
from sagmodel.game.certificate import certify_target
from sagmodel.solvers.interior.cholesky import Cholesky
from sagmodel.solvers.interior.elimination import plan_elimination
from sagmodel.solvers.interior.reduction import Reduction
from tests.support.cases import case


def test_the_reduction_is_smaller_and_keeps_paths_and_distributions():
    solution = solve(case("all-extensions"), even=True)
    reduction = Reduction(solution.game)
    assert reduction.game.graph.states < solution.game.graph.states
    assert reduction.game.graph.count_paths() == solution.game.graph.count_paths()
    back = certify_target(solution.game, reduction.lift(reduction.project(solution.target.policy)))
    assert back.occupancy == pytest.approx(solution.target.occupancy)


@pytest.mark.parametrize("metis", [True, False])
def test_cholesky_solves_and_refuses(monkeypatch, metis):
    if not metis:
        monkeypatch.setitem(sys.modules, "pymetis", None)
    line = sparse.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(14, 14))
    matrix = sparse.csr_array(
        sparse.block_diag([sparse.kronsum(sparse.kronsum(line, line), line), line])
    )
    plan = plan_elimination(matrix)
    assert len(plan.parent) > 5
    matrix, cholesky = matrix[plan.order][:, plan.order], Cholesky(plan, 2)
    right = np.random.default_rng(0).normal(size=len(plan.order))
    assert cholesky.factorise(matrix, lambda: None)
    assert matrix @ cholesky.solve(right) == pytest.approx(right)
    assert not cholesky.factorise(-matrix, lambda: None)
