"""A model of η's curvature among the drops that are in use, for steps that go further.

Drops in one cell at nearby times do almost the same, since sensors last and the target lingers.
Plain gradient steps shift effort between such drops very slowly. Dividing by that overlap B, which
is a band matrix for each cell, takes a fifth of the steps on the benchmark's maps.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from sagmodel._util.arrays import Floats, Mask, ratio
from sagmodel.game import Game
from sagmodel.game._chains import lasting

LINGERING = 0.3
"""The assumed correlation of the target's being in one cell at successive times."""

RIDGE = 0.03
"""This share of the overlap is left out, which keeps the steps finite where drops are alike."""

WIDEST_BAND = 40
"""With sensors that last longer, a factor would cost more than the steps that it saves."""


class Overlap(NamedTuple):
    """B by pairs of an effort's rows, and how far from the diagonal it has entries."""

    matrix: Floats
    band: int


def overlap_of(game: Game) -> Overlap | None:
    """Return a game's B, or None if its sensors do not last, or last too long."""
    horizon, chains = game.graph.horizon, game.exposure_map.chains
    lingering = np.eye(horizon) + LINGERING * (np.eye(horizon, k=1) + np.eye(horizon, k=-1))
    overlap = np.zeros((len(chains) * horizon,) * 2)
    for kind, chain in enumerate(chains):
        weights, own = (
            lasting(chain, game.exposure_map.shape),
            slice(kind * horizon, (kind + 1) * horizon),
        )
        shared = weights @ lingering @ weights.T
        size = np.sqrt(shared.diagonal())
        overlap[own, own] = (1 - RIDGE) * ratio(shared, size * size[:, None])
    np.fill_diagonal(overlap, 1)
    band = int(np.diff(np.nonzero(overlap), axis=0).max())
    return Overlap(overlap, band) if 1 < band <= WIDEST_BAND else None


class Face:
    """The moves among some free drops that keep each row's sum, with the model's measure."""

    def __init__(self, is_free: Mask, rate: Floats, overlap: Overlap) -> None:
        self._shape, (matrix, band) = is_free.shape, overlap
        self._cell, self._row = cell, row = np.nonzero(is_free.T)
        self._rate = rate[row, cell]
        self._root = np.sqrt(self._rate)
        self._total = np.bincount(row, self._rate, len(is_free)).astype(float)
        bands = np.zeros((band + 1, len(row)), order="F")
        for apart in range(min(band + 1, len(row))):
            ahead, behind = slice(apart, None), slice(len(row) - apart)
            bands[apart, behind] = matrix[row[ahead], row[behind]] * (cell[ahead] == cell[behind])
        self._factor = dpbtrf(bands, lower=1, overwrite_ab=1)[0]

    def levelled(self, table: Floats) -> Floats:
        """Return a table's part that lies along the face, and 0 for the drops that are not free."""
        return self._table(self._along(table[self._row, self._cell]))

    def step(self, gradient: Floats) -> Floats:
        """Return the move that the model takes for a gradient."""
        own = self._along(self._rate * gradient[self._row, self._cell]) / self._root
        return self._table(self._along(self._root * dpbtrs(self._factor, own, lower=1)[0]))

    def _along(self, move: Floats) -> Floats:
        excess = ratio(np.bincount(self._row, move, len(self._total)).astype(float), self._total)
        return np.asarray(move - self._rate * excess[self._row])

    def _table(self, values: Floats) -> Floats:
        table = np.zeros(self._shape)
        table[self._row, self._cell] = values
        return table
