"""A limit on effort, and the arithmetic on nested ones. `EffortSet.limits` lists a game's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats, Mask, ratio

Table = TypeVar("Table", bound=NDArray[Any])

FULL = 1 - 1e-12
"""A limit counts as reached from this share on, since sums are rounded."""


@dataclass(frozen=True)
class Limit:
    """The most that each group of drops may add up to.

    A group is one drop, or one row of an effort, or several rows that follow each other. All of a
    limit's groups have the same size, and together they are the whole effort.

    Attributes
    ----------
    name, price
        The names of its rows in a linear program, and of their duals.
    noun
        What a message calls it.
    most
        One number for each group, which may be infinite.
    rows
        The rows in a group, or 0 if each drop is a group.
    """

    name: str
    price: str
    noun: str
    most: Floats
    rows: int

    @property
    def is_by_drop(self) -> bool:
        """Whether each drop is limited by itself."""
        return self.rows == 0

    def grouped(self, table: Table) -> Table:
        """Lay out a table with a row for each group. It is a view, if the table is contiguous."""
        return cast(Table, table.reshape(len(self.most), -1))

    def spent(self, effort: Floats) -> Floats:
        """Add up each group of an effort."""
        return np.asarray(self.grouped(effort).sum(axis=1))

    def cut_down(self, effort: Floats) -> Floats:
        """Scale each group of an effort down, as far as it needs."""
        if self.is_by_drop:
            return np.minimum(effort, self.most.reshape(effort.shape))
        spent = self.spent(effort)
        share = ratio(np.minimum(spent, self.most), spent)
        return (self.grouped(effort) * share[:, None]).reshape(effort.shape)

    def has_room(self, effort: Floats) -> Mask:
        """Tell for each group of an effort whether it could take more."""
        return self.spent(effort) < FULL * self.most


def best_with_room(limits: Sequence[Limit], worth: Floats, reply: Floats) -> dict[str, Floats]:
    """Return, by limit and group, the most that one more unit yields if that limit lets it in.

    The unit goes to a drop that has room, after the best `reply`, in all the limits inside it.
    """
    best = {}
    for limit in limits:
        best[limit.name] = limit.grouped(worth).max(axis=1)
        worth = limit.grouped(worth) * limit.has_room(reply)[:, None]
    return best


def fill_in_order(room: Floats, amount: Floats) -> Floats:
    """Pour each row's amount into its places from the left, until each is full."""
    before = np.zeros(room.shape)
    before[:, 1:] = np.cumsum(room[:, :-1], axis=1)
    return np.clip(amount[:, None] - before, 0, room)
