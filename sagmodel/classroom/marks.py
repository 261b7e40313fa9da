"""A student's answer, as a count of marks at each time and cell.

A path has one mark at each time that it has reached. In a plan, each time's budget is divided among
that time's marks, so no plan can be over its budget, and none leaves a painted time's unspent.
A table has a column for each cell. A path's has a row for each time, and a plan's one for each
time of each kind of sensor, with the kinds below each other.
"""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats
from sagmodel.classroom._strokes import after_stroke
from sagmodel.game import Game

Marks = NDArray[np.uint8]

MOST_MARKS = 99
"""A cell takes no more at one time."""


def from_table(blank: Marks, table: Sequence[Sequence[float]] | Floats) -> Marks:
    """Turn numbers from 0 up, as in a link, into marks: rounded down, and `MOST_MARKS` at most.

    `blank` is the side's empty answer. A table of another shape is for another game, and gives
    `blank` itself.
    """
    return (
        np.minimum(table, MOST_MARKS).astype(np.uint8) if np.shape(table) == blank.shape else blank
    )


def from_path(game: Game, cells: Sequence[int]) -> Marks:
    """Mark a path or its start, given as cells from 1, from time 1 on. It need not be feasible.

    A time at which it is off the map gets no mark.
    """
    marks, path = np.zeros(game.graph.reachable.shape, np.uint8), np.array(cells, dtype=int)
    marks[np.arange(len(path)), path - 1] = path > 0
    return marks


def path_of(marks: Marks) -> tuple[int, ...]:
    """Return the marked cell, from 1, at each time before the first that has not exactly one."""
    length = int(np.cumprod(marks.sum(axis=1) == 1).sum())
    return tuple((marks[:length].argmax(axis=1) + 1).tolist())


def plan_of(game: Game, marks: Marks) -> Floats:
    """Return the effort that a plan's marks stand for: shaped like them, and within all limits."""
    efforts = game.efforts
    return efforts.repair(efforts.share_out(marks.astype(float), efforts.budget))


def painted(
    game: Game, marks: Marks, sites: Iterable[tuple[int, int]], erase: bool, kind: int = 0
) -> Marks:
    """Return a plan's marks after one stroke of the brush.

    Parameters
    ----------
    sites
        Pairs of a time and a cell, both from 1. Each gains a mark if a drop is possible there.
    erase
        Take all their marks away instead.
    kind
        The kind of sensor, from 0.

    Raises
    ------
    ScenarioError
        If the stroke paints, and no drop is possible at any of the sites.
    """
    return from_table(marks, after_stroke(game, marks.astype(float), sites, erase, kind, 1.0))


def even_spread(game: Game) -> Marks:
    """Mark every cell where the target can be and can be detected, at every time of the search."""
    return game.on_target().astype(np.uint8)


def _compressed(marks: Marks) -> bytes:
    return zlib.compress(marks.tobytes())


def _expanded(compressed: bytes, cells: int) -> Marks:
    """Undo `_compressed`, for a game with so many cells."""
    return np.frombuffer(zlib.decompress(compressed), np.uint8).reshape(-1, cells)
