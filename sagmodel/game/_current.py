"""A current as moves between cells: the steps with its mean and spread, and where each one ends.

Of all distributions on the lattice with the wanted mean and variance along each axis, this takes
that with the most entropy: a normal curve, fitted at the cells' centres. A mean between two cells
forces some variance. If less than that is wanted, the fit ends at the least that there is.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.limits import enforce
from sagmodel.scenario._chance import Current
from sagmodel.scenario.spaces import Grid, Hex, Line, Ring

Lattice = Line | Ring | Grid | Hex

ROW_HEIGHT = {"grid": 1.0, "hex": np.sqrt(3) / 2}
"""In cell spacings. A line or a ring has one row."""

WIDTH = 3.5
"""Steps lie within so many standard deviations of the mean, or within `NEAR` cells of it."""

NEAR = 1.3

STEEPEST = 400.0
"""The most that the curve's logarithm falls in a squared cell. It stands for no spread at all."""

LONGEST_MOVE, MOST_MOVES, FITTED = 4.0, 600, 1e-14
"""A move of Newton's method, how many it makes, and the error in a moment at which it ends."""

NEGLIGIBLE = 1e-13


class Steps(NamedTuple):
    """Steps `right` and `down` in cell spacings, each with its `probability`."""

    right: Floats
    down: Floats
    probability: Floats

    def deviations(self) -> tuple[float, float]:
        """Return the standard deviation along each axis."""
        east, south = (
            float(np.sqrt(self.probability @ (axis - self.probability @ axis) ** 2))
            for axis in (self.right, self.down)
        )
        return east, south


@lru_cache(maxsize=32)
def steps_of(current: Current, kind: str) -> Steps:
    """Return the steps that a current makes in open water."""
    has_rows = kind in ROW_HEIGHT
    mean = np.array([current.east, -current.north * has_rows])
    radius = max(WIDTH * current.spread, NEAR)
    reach, height = int(radius / 0.8) + 2, ROW_HEIGHT.get(kind, 1.0)
    rows = np.arange(-reach, reach + 1) + round(mean[1] / height) if has_rows else np.zeros(1, int)
    row, column = np.meshgrid(rows, np.arange(-reach, reach + 1) + round(mean[0]), indexing="ij")
    points = _centres(kind, row.ravel(), column.ravel())
    apart = np.abs(points - mean)
    points = points[(np.hypot(*apart.T) <= radius) | (apart.max(axis=1) < 1)]
    probability = _fitted(points - mean, current.spread**2)
    kept = probability > NEGLIGIBLE
    return Steps(points[kept, 0], points[kept, 1], probability[kept] / probability[kept].sum())


def _centres(kind: str, row: Integers, column: Integers) -> Floats:
    """Return the positions of cells that are counted from one in an unshifted row."""
    return np.column_stack([column + row % 2 / 2 * (kind == "hex"), row * ROW_HEIGHT.get(kind, 1)])


def _fitted(apart: Floats, variance: float) -> Floats:
    """Fit exp(a·d − b·d²) to some points' distances d from the mean, by Newton's method."""
    apart = apart[:, np.ptp(apart, axis=0) > 0]
    axes = apart.shape[1]
    moments = np.column_stack([apart, variance - apart**2])
    most = np.repeat([np.inf, STEEPEST], axes)
    factors = np.repeat([0.0, 0.5 / (variance + 0.1)], axes)

    def curve(factors: Floats) -> tuple[float, Floats]:
        height = moments @ factors
        weight = np.exp(height - height.max())
        return float(height.max() + np.log(weight.sum())), weight / weight.sum()

    level, probability = curve(factors)
    for _ in range(MOST_MOVES):
        error = probability @ moments
        free = (factors < most) | (error > 0)
        if np.abs(error[free]).max() <= FITTED * (1 + variance):
            break
        centred = (moments - error)[:, free]
        curvature = centred.T @ (probability[:, None] * centred) + FITTED * np.eye(free.sum())
        move = np.zeros(len(factors))
        move[free] = -np.linalg.solve(curvature, error[free])
        move /= max(1.0, np.abs(move).max() / LONGEST_MOVE)
        while curve(np.minimum(factors + move, most))[0] > level + FITTED * (1 + abs(level)):
            move /= 2
        factors = np.minimum(factors + move, most)
        level, probability = curve(factors)
    return probability


def carried(space: Lattice, current: Current, land: Mask) -> tuple[Integers, Floats]:
    """Return where each step takes each cell, from 0, and the steps' probabilities.

    The first has a row for each step. In it, the number of cells stands for off the map.
    """
    radius = WIDTH * current.spread
    pairs = int(space.size * (np.pi * radius**2 if space.kind in ROW_HEIGHT else 2 * radius))
    subject = f"drift.spread: is too wide for this game: it joins about {pairs:,} pairs of cells"
    enforce("moves", pairs, subject, "Use a smaller spread, or larger cells.")
    steps = steps_of(current, space.kind)
    ends = [_ends(space, land, *step) for step in zip(steps.right, steps.down, strict=True)]
    return np.array(ends), steps.probability


def _ends(space: Lattice, land: Mask, right: float, down: float) -> Integers:
    """Follow one step from every cell, past one neighbour after another, until land stops it."""
    rows, columns = space.shape
    first_row, first_column = np.divmod(np.arange(space.size), columns)

    def cell_at(rows_down: int, columns_right: int) -> Integers:
        # On hexagons, the step was measured from an unshifted row.
        shift = first_row % 2 * (rows_down % 2) * (space.kind == "hex")
        row, column = first_row + rows_down, first_column + columns_right + shift
        column = column % columns if space.kind == "ring" else column
        is_on = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        return np.asarray(np.where(is_on, row * columns + column, space.size))

    way = _cells_on_the_way(space.kind, right, down)
    is_land = np.append(land, False)
    end, is_moving = np.arange(space.size), np.ones(space.size, dtype=bool)
    for (row, column), (to_row, to_column) in pairwise(way):
        ahead = cell_at(to_row, to_column)
        is_moving &= ~is_land[ahead] & (end < space.size)
        if space.kind == "grid" and row != to_row and column != to_column:
            is_moving &= ~(is_land[cell_at(row, to_column)] & is_land[cell_at(to_row, column)])
        end = np.where(is_moving, ahead, end)
    return end


def _cells_on_the_way(kind: str, right: float, down: float) -> list[tuple[int, int]]:
    """List the row and the column of each cell on a straight line, from the cell at 0."""
    count = int(4 * np.hypot(right, down)) + 2
    points = np.linspace(0, 1, count)[:, None] * [right, down]
    upper = np.floor(points[:, 1] / ROW_HEIGHT.get(kind, 1) + 1e-9).astype(int)
    row = np.column_stack([upper, upper + 1])
    column = np.rint(points[:, :1] - row % 2 / 2 * (kind == "hex")).astype(int)
    centres = _centres(kind, row.ravel(), column.ravel()).reshape(count, 2, 2)
    nearer = np.linalg.norm(centres - points[:, None], axis=2).argmin(axis=1)
    passed = np.column_stack([row[np.arange(count), nearer], column[np.arange(count), nearer]])
    return list(dict.fromkeys((row, column) for row, column in passed.tolist()))
