"""A student's answer, as a count of marks at each time and cell.

A path has one mark at each time that it has reached. In a plan, each time's budget is divided among
that time's marks, so no plan can be over its budget, and none leaves a painted time's unspent.
A plan's table has a row for each time of each kind of sensor.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import droppable
from sagmodel.game import Game

Marks = NDArray[np.uint8]

MOST_MARKS = 99
"""A cell takes no more at one time."""


def from_table(blank: Marks, table: Sequence[Sequence[float]]) -> Marks:
    """Read the marks in a link. A table of another shape is for another game: it gives none."""
    return (
        np.minimum(table, MOST_MARKS).astype(np.uint8) if np.shape(table) == blank.shape else blank
    )


def from_path(game: Game, cells: Sequence[int]) -> Marks:
    """Mark a path, or its start."""
    marks = np.zeros(game.graph.reachable.shape, np.uint8)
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


def painted(
    game: Game, marks: Marks, sites: Iterable[tuple[int, int]], erase: bool, kind: int = 0
) -> Marks:
    """Add a mark for a kind of sensor at each time and cell, both from 1, or erase them."""
    touched = game.drops_at(sites, kind)
    if erase:
        return marks * ~touched
    return np.minimum(marks + droppable(game, touched), MOST_MARKS).astype(np.uint8)


def even_spread(game: Game) -> Marks:
    """Mark every cell where the target can be and can be detected, at every time of the search."""
    return game.on_target().astype(np.uint8)
