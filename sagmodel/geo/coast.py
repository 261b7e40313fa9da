"""The coast on a map's board, and the obstacles that it makes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask, ranges
from sagmodel.errors import ScenarioError, unknown
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.shorelines import Shores, shores_within
from sagmodel.scenario import Scenario

TERRAINS = ("sea", "land", "both")
"""Where the target can move."""

PIXELS_IN_A_CELL, MOST_PIXELS = 32, 1200
"""Land is measured on a picture with so many pixels across a cell, and at most across the map."""


class Picture(NamedTuple):
    """Whether each pixel of the board is land, and the cell in which it lies, or −1."""

    is_land: Mask
    cell: Integers


def _pixels_in_a_cell(lattice: Lattice) -> int:
    most = MOST_PIXELS / np.sqrt((lattice.rows + 1) * (lattice.columns + 1))
    return 2 * int(min(PIXELS_IN_A_CELL, most) / 2)


@lru_cache(maxsize=8)
def shores_of(lattice: Lattice) -> Shores:
    """Return the outlines of the land on and around a board."""
    shores = shores_within(lattice.window, lattice.cell_km / _pixels_in_a_cell(lattice))
    return shores._replace(points=lattice.to_board(shores.points))


@lru_cache(maxsize=2)
def _cell_pixels(kind: str, rows: int, columns: int) -> Integers:
    lattice = Lattice(Position(0, 0), 1, kind, rows, columns)
    (left, top, right, bottom), scale = lattice.frame, _pixels_in_a_cell(lattice)
    x = (np.arange(round((right - left) * scale)) + 0.5) / scale + left
    y = (np.arange(round((bottom - top) * scale)) + 0.5) / scale + top
    bands = np.array_split(y, 1 + len(x) * len(y) // 50_000)  # Each is little to hold at once.
    cells = [
        lattice.cells_at(np.dstack(np.meshgrid(x, band)).reshape(-1, 2)).astype(np.int32)
        for band in bands
    ]
    return np.concatenate(cells).reshape(len(y), len(x))


def picture_of(lattice: Lattice) -> Picture:
    """Fill the outlines, by counting those that each row of pixels crosses from the left.

    Unlike cutting polygons, this takes a fraction of a second even among Norway's fjords.
    """
    shores, cell = shores_of(lattice), _cell_pixels(lattice.kind, lattice.rows, lattice.columns)
    height, width = cell.shape
    x, y = ((shores.points - lattice.frame[:2]) * _pixels_in_a_cell(lattice) - 0.5).T
    next_row = np.ceil(y).clip(0, height).astype(int)
    crossed = np.diff(next_row) * (np.diff(shores.ring) == 0)
    line, row = ranges(np.minimum(next_row[:-1], next_row[1:]), np.abs(crossed))
    at = x[line] + (row - y[line]) / np.diff(y)[line] * np.diff(x)[line]
    entering = np.zeros((height, width + 1), dtype=np.int8)
    np.add.at(entering, (row, np.ceil(at).clip(0, width).astype(int)), np.sign(crossed)[line])
    return Picture(entering[:, :-1].cumsum(axis=1, dtype=np.int8) > 0, cell)


@lru_cache(maxsize=32)
def land_share(lattice: Lattice) -> Floats:
    """Return the share of each cell that is land."""
    is_land, cell = picture_of(lattice)
    land, whole = (
        np.bincount(cells + 1, minlength=lattice.space.size + 1)[1:]
        for cells in (cell[is_land], cell.ravel())
    )
    return land / whole


def obstacles_of(lattice: Lattice, terrain: str) -> Mask:
    """Mark the cells that are more than half of what the target cannot move on."""
    if terrain not in TERRAINS:
        raise ScenarioError(f"on: {unknown('terrain', terrain, TERRAINS)}")
    if terrain == "both":
        return np.zeros(lattice.space.size, dtype=bool)
    share = land_share(lattice)
    return share > 0.5 if terrain == "sea" else share < 0.5


def terrain_of(scenario: Scenario) -> str:
    """Tell where a game's target moves. A scenario holds only the obstacles, so they must say."""
    lattice, obstacles = Lattice.of(scenario), scenario.mask(scenario.obstacles)
    if scenario.search and not scenario.obstacles:  # Its land is closures.
        return "sea"

    def misfit(terrain: str) -> tuple[int, bool]:
        # Anyone may add obstacles, but few take land away.
        natural = obstacles_of(lattice, terrain)
        explained, missing = (natural & obstacles).sum(), (natural & ~obstacles).sum()
        return int(missing - explained), terrain == "both"

    return min(TERRAINS, key=misfit)
