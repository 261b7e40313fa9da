"""Solve the normal equations Gᵀ D G x = r of the interior-point method.

Near the optimum the matrix is almost singular. So a slightly shifted one is factorised, and that
factor preconditions a few steps of the generalised conjugate residual method (Eisenstat, Elman and
Schultz 1983, SIAM J. Numer. Anal. 20), which remove the error of the shift and of rounding.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats
from sagmodel.solvers.interior.cholesky import Cholesky

FIRST_SHIFT, SHIFT_GROWTH, LARGEST_SHIFT = 1e-15, 30, 1e-4
"""The diagonal is raised by this fraction, and by more each time that the factorisation fails."""

MOST_REFINEMENTS = 8


class NormalEquations:
    """The equations for one matrix G, whose weights D change at each iteration."""

    def __init__(self, matrix: sparse.csr_array, cholesky: Cholesky, tolerance: float) -> None:
        self._matrix, self.transpose = matrix, sparse.csr_array(matrix.T)
        self._cholesky, self._tolerance = cholesky, tolerance
        self._shift, self._weights = FIRST_SHIFT, np.ones(matrix.shape[0])

    def factorise(self, weights: Floats, check: Callable[[], None]) -> bool:
        """Take new weights; tell whether some shift made the matrix positive definite."""
        self._weights = weights
        normal = self.transpose @ (sparse.diags_array(weights) @ self._matrix)
        diagonal = sparse.diags_array(normal.diagonal())
        while not self._cholesky.factorise(normal + self._shift * diagonal, check):
            self._shift *= SHIFT_GROWTH
            if self._shift > LARGEST_SHIFT:
                return False
        return True

    def solve(self, right: Floats) -> Floats:
        """Return x, with a residual below the tolerance times the norm of `right` if possible."""
        answer, residual = np.zeros_like(right), right.copy()
        enough = self._tolerance * np.linalg.norm(right)
        earlier: list[tuple[Floats, Floats]] = []
        for _ in range(MOST_REFINEMENTS):
            direction = self._cholesky.solve(residual)
            image = self.transpose @ (self._weights * (self._matrix @ direction))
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
