"""The Newton equations by a sparse factor over all drops and states.

That suits games with little energy to keep track of, where the drops are too many for `dense.py`.
With R for how the unknowns move the slacks, and D for the weights, the matrix is Rᵀ D R. Near the
optimum it is almost singular. So a slightly shifted one is factorised, and that factor
preconditions a few steps of the generalised conjugate residual method (Eisenstat, Elman and
Schultz 1983, SIAM J. Numer. Anal. 20), which remove the error of the shift and of rounding.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats
from sagmodel._util.blocks import identity, pick
from sagmodel.solvers.interior.cholesky import Cholesky
from sagmodel.solvers.interior.elimination import plan_elimination
from sagmodel.solvers.interior.problem import FIRST_SHIFT, LARGEST_SHIFT, SHIFT_GROWTH, Problem

MOST_REFINEMENTS = 8

RESIDUAL_SHARE = 1e-9
"""The equations are solved to this share of their right side."""


class SparseSystem:
    """A `NewtonSystem` whose other unknowns are the costs to go before the last time.

    Creating one plans the factorisation, so that `plan` tells what a step would cost.
    """

    def __init__(self, problem: Problem, threads: int) -> None:
        network, moving = problem.network, int(problem.network.tail[-1]) + 1
        self.unknowns, self._threads = problem.variables + moving, threads
        amounts = pick(np.arange(problem.variables), self.unknowns)
        exposure = (problem.exposure @ amounts)[network.site]
        cost = sparse.csr_array(
            sparse.vstack([identity(self.unknowns)[problem.variables :], exposure[moving:]])
        )
        by_arc = cost[network.head] - (cost - exposure)[network.tail]
        rows = sparse.csr_array(sparse.vstack([by_arc, -problem.limits @ amounts]))
        pattern = abs(rows).sign()
        self.plan = plan_elimination(pattern.T @ pattern)
        self._rows, self._place = rows[:, self.plan.order], np.argsort(self.plan.order)
        self._transpose = sparse.csr_array(self._rows.T)
        self._objective = (self.plan.order == problem.variables).astype(float)  # The root's cost.
        self._shift = FIRST_SHIFT

    @cached_property
    def _cholesky(self) -> Cholesky:
        return Cholesky(self.plan, self._threads)

    def factorise(self, weights: Floats, check: Callable[[], None]) -> bool:
        """Take new weights; tell whether some shift made the matrix positive definite."""
        self._weights = weights
        normal = self._transpose @ (sparse.diags_array(weights) @ self._rows)
        diagonal = sparse.diags_array(normal.diagonal())
        while not self._cholesky.factorise(normal + self._shift * diagonal, check):
            self._shift *= SHIFT_GROWTH
            if self._shift > LARGEST_SHIFT:
                return False
        return True

    def solve(self, aim: Floats, move: Floats, tolerance: float) -> tuple[Floats, Floats, Floats]:
        """Find the move as exactly as the factor allows, so that no guess or tolerance helps."""
        exact = self._refined(self._objective + self._transpose @ aim)
        slack_moves = self._rows @ exact
        return exact[self._place], slack_moves, aim - self._weights * slack_moves

    def _refined(self, right: Floats) -> Floats:
        answer, residual = np.zeros_like(right), right.copy()
        enough = RESIDUAL_SHARE * np.linalg.norm(right)
        earlier: list[tuple[Floats, Floats]] = []
        for _ in range(MOST_REFINEMENTS):
            direction = self._cholesky.solve(residual)
            image = self._transpose @ (self._weights * (self._rows @ direction))
            for old_direction, old_image in earlier:
                overlap = image @ old_image
                direction = direction - overlap * old_direction
                image = image - overlap * old_image
            norm = np.linalg.norm(image) or 1.0
            earlier.append((direction / norm, image / norm))
            length = residual @ image / norm**2
            answer, residual = answer + length * direction, residual - length * image
            if np.linalg.norm(residual) < enough:
                break
        return answer
