"""A student's answer, as a count of marks at each time and cell.

A path has one mark at each time that it has reached. In a plan, each time's budget is divided among
that time's marks, so no plan can be over its budget, and none leaves a painted time's unspent.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError
from sagmodel.game import Game

Marks = NDArray[np.uint8]

MOST_MARKS = 99
"""A cell takes no more at one time."""


def no_marks(game: Game) -> Marks:
    """Return an empty answer."""
    return np.zeros(game.graph.reachable.shape, np.uint8)


def from_table(game: Game, table: Sequence[Sequence[float]]) -> Marks:
    """Read the marks in a link. A table of another shape is for another game: it gives none."""
    marks = no_marks(game)
    if np.shape(table) == marks.shape:
        marks[:] = np.minimum(table, MOST_MARKS)
    return marks


def from_path(game: Game, cells: Sequence[int]) -> Marks:
    """Mark a path, or its start."""
    marks = no_marks(game)
    marks[np.arange(len(cells)), np.array(cells, dtype=int) - 1] = 1
    return marks


def path_of(marks: Marks) -> tuple[int, ...]:
    """Return the marked cell at each time, up to the first time that has not exactly one mark."""
    length = int(np.cumprod(marks.sum(axis=1) == 1).sum())
    return tuple((marks[:length].argmax(axis=1) + 1).tolist())


def plan_of(game: Game, marks: Marks) -> Floats:
    """Return the effort that some marks stand for."""
    efforts = game.efforts
    return efforts.repair(efforts.share_out(marks.astype(float), efforts.budget))


def painted(game: Game, marks: Marks, sites: Iterable[tuple[int, int]], erase: bool) -> Marks:
    """Add a mark at each time and cell, both from 1, or erase them."""
    touched = np.zeros(marks.shape, dtype=bool)
    for time, cell in sites:
        touched[time - 1, cell - 1] = True
    if erase:
        return marks * ~touched
    if not (touched := touched & game.efforts.possible()).any():
        raise ScenarioError("plan: there is no budget at that time, so nothing can be dropped")
    return np.minimum(marks + touched, MOST_MARKS).astype(np.uint8)


def even_spread(game: Game) -> Marks:
    """Mark every cell where the target can be and can be detected, at every time of the search."""
    where = game.graph.reachable & (game.efficiency > 0) & game.efforts.possible()
    return where.astype(np.uint8)
