"""Which straight lines between the centres of a map's cells are blocked by obstacles.

A line is blocked if it meets an obstacle both when shifted a hair to the left and a hair to the
right. So it may graze a corner or run along a side, but not slip between two obstacles.
"""

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.scenario.spaces import Grid, Hex

HAIR = 1e-9
"""Far below the least distance, on the largest map, of a corner from a line that misses it."""

_ANGLES = np.pi / 3 * np.arange(6)
CORNERS = {
    "grid": np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]]) / 2,
    "hex": np.column_stack([np.sin(_ANGLES), np.cos(_ANGLES)]) / np.sqrt(3),
}
"""A cell's corners, from its centre."""


def blocked(space: Grid | Hex, obstacles: Mask, origin: Integers, destination: Integers) -> Mask:
    """Mark the blocked lines among some, given by their cells from 0."""
    (row, column), (to_row, to_column) = (
        np.divmod(c, space.columns) for c in (origin, destination)
    )
    # Lines with the same step pass the same cells, as seen from their origin. On hexagons that
    # holds within the even rows, and within the odd ones.
    parity, down, right = row % 2 * (space.kind == "hex"), to_row - row, to_column - column
    steps = (down * 2 * space.columns + right) * 2 + parity
    order = np.argsort(steps, kind="stable")
    padded = np.pad(obstacles.reshape(space.shape), 1)
    is_blocked = obstacles[origin] | obstacles[destination]
    for alike in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1) if len(order) else []:
        step = parity[alike[0]], down[alike[0]], right[alike[0]]
        if step[1:] != (0, 0):
            rows, columns = row[alike, None] + 1, column[alike, None] + 1
            on_left, on_right = (
                padded[rows + passed[:, 0], columns + passed[:, 1]].any(axis=1)
                for passed in _cells_passed(space.kind, *step)
            )
            is_blocked[alike] |= on_left & on_right
    return np.asarray(is_blocked)


def _cells_passed(kind: str, parity: int, down: int, right: int) -> tuple[Integers, Integers]:
    """Return the steps to the cells that a line meets when shifted to either side."""

    def centres(downs: Integers, rights: Integers) -> Floats:
        if kind == "grid":
            return np.stack([rights, downs], axis=-1).astype(float)
        shift = ((parity + downs) % 2 - parity) / 2
        return np.stack([rights + shift, downs * np.sqrt(3) / 2], axis=-1)

    box = np.mgrid[min(down, 0) : max(down, 0) + 1, min(right, 0) - 1 : max(right, 0) + 2]
    near = box.reshape(2, -1).T
    end, points = centres(np.array(down), np.array(right)), centres(*near.T)
    length = float(np.hypot(*end))
    along, across = end / length, np.array([-end[1], end[0]]) / length
    # A line passes cells in the order of their centres along it, as each holds the nearest points.
    is_between = (points @ along > -HAIR) & (points @ along < length + HAIR)
    half_width = (CORNERS[kind] @ across).max()
    left, right_side = (
        near[is_between & (np.abs(points @ across - shift) < half_width)] for shift in (HAIR, -HAIR)
    )
    return left, right_side
