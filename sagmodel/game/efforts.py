"""The set of efforts that the searcher may choose, (2).

An effort is a table as in `sagmodel.game.exposure`. For each kind of sensor it must keep

    0 ≤ φ(ξ, j) ≤ cap, and 0 where nothing may be dropped;
    Σ_j φ(ξ, j) ≤ Φ(ξ) at each time;
    Σ_ξ Σ_j φ(ξ, j) ≤ the total budget.

Each of these limits lies inside the next, so filling the most valuable drops first is a best reply
(Edmonds 1971, "Matroids and the greedy algorithm"). `sagmodel.game.constraints` writes the same
limits as rows of a linear program.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Mask, cleaned, ratio
from sagmodel._util.readonly import ReadOnly
from sagmodel.game.sensors import Sensor

FULL = 1 - 1e-12
"""A limit counts as reached from this share on, since sums are rounded."""


class Prices(NamedTuple):
    """What one more unit is worth to the searcher's best reply.

    Attributes
    ----------
    drop
        For each row of an effort, the most that one more unit yields in a cell that has room.
        This is ν(ξ) of (14).
    budget
        For each row, what one more unit of its budget adds. Under a total budget, that unit is
        taken from the least valuable drop.
    total
        For each kind, what one more unit of its total budget adds.
    """

    drop: Floats
    budget: Floats
    total: Floats


@dataclass(frozen=True)
class EffortSet(ReadOnly):
    """The limits on effort. One that does not apply is infinite.

    Attributes
    ----------
    budget
        By row of an effort.
    cap
        By row, as a column.
    allowed
        By row and cell: whether anything may be dropped.
    total_budget
        By kind.
    """

    budget: Floats
    cap: Floats
    allowed: Mask
    total_budget: Floats

    @classmethod
    def of(cls, sensors: Sequence[Sensor], cells: int) -> "EffortSet":
        """Gather the limits of some kinds of sensor."""
        horizon, anywhere = len(sensors[0].budget), np.ones(cells, dtype=bool)
        caps = [np.inf if s.cap is None else s.cap for s in sensors]
        places = [anywhere if s.may_drop is None else s.may_drop for s in sensors]
        totals = [np.inf if s.total_budget is None else s.total_budget for s in sensors]
        return cls(
            budget=np.concatenate([sensor.budget for sensor in sensors]),
            cap=np.repeat(caps, horizon).astype(float)[:, None],
            allowed=np.repeat(places, horizon, axis=0),
            total_budget=np.array(totals, dtype=float),
        )

    @property
    def kinds(self) -> int:
        """The number of kinds of sensor."""
        return len(self.total_budget)

    @property
    def horizon(self) -> int:
        """T."""
        return len(self.budget) // self.kinds

    @cached_property
    def has_caps(self) -> bool:
        """Whether any kind has a cap."""
        return bool(np.isfinite(self.cap).any())

    @cached_property
    def has_totals(self) -> bool:
        """Whether any kind has a total budget."""
        return bool(np.isfinite(self.total_budget).any())

    def by_kind(self, values: Floats) -> Floats:
        """Put all of each kind's values, given by row or by row and cell, in one row."""
        return values.reshape(self.kinds, -1)

    def by_row(self, values: Floats) -> Floats:
        """Repeat a value for each kind over that kind's rows."""
        return np.repeat(values, self.horizon)

    def possible(self) -> Mask:
        """Mark the drops that are above 0 in some effort of the set."""
        has_budget = (self.budget > 0) & (self.by_row(self.total_budget) > 0)
        return self.allowed & has_budget[:, None] & (self.cap > 0)

    def excess(self, effort: Floats) -> dict[str, Floats]:
        """Return by how much an effort passes each limit that there is, by the limit's name."""
        excess = {"budget": effort.sum(axis=1) - self.budget, "sign": -effort}
        if self.has_totals:
            excess["total"] = self.by_kind(effort).sum(axis=1) - self.total_budget
        if self.has_caps or not self.allowed.all():
            excess["cap"] = effort - np.where(self.allowed, self.cap, 0)
        return excess

    def repair(self, effort: Floats) -> Floats:
        """Bring any table into the set, by cutting off and scaling down only."""
        effort = np.minimum(cleaned(effort), self.cap) * self.allowed
        spent = effort.sum(axis=1)
        effort *= ratio(np.minimum(spent, self.budget), spent)[:, None]
        if self.has_totals:
            spent = self.by_kind(effort).sum(axis=1)
            effort *= self.by_row(ratio(np.minimum(spent, self.total_budget), spent))[:, None]
        return effort

    def share_out(self, weights: Floats, spending: Floats) -> Floats:
        """Divide each row's spending in proportion to weights. What a cap cuts off goes on."""
        is_capped = np.zeros(weights.shape, dtype=bool)
        while True:
            fixed, free = np.where(is_capped, self.cap, 0), weights * (self.allowed & ~is_capped)
            left = spending - fixed.sum(axis=1)
            effort: Floats = fixed + free * ratio(left, free.sum(axis=1))[:, None]
            if not (is_over := effort > self.cap).any():
                return effort
            is_capped |= is_over

    def spread(self, where: Mask) -> Floats:
        """Spread each budget evenly over the marked drops."""
        return self.repair(self.share_out(where.astype(float), self.budget))

    def best_reply(self, worth: Floats) -> Floats:
        """Return an effort that yields most, given what a unit of each drop is worth: (10)."""
        worth = np.where(self.allowed, worth, -1.0)
        # Without a cap, each row's whole budget goes to its best cell.
        cells = np.argsort(-worth, axis=1) if self.has_caps else worth.argmax(axis=1)[:, None]
        rows = np.arange(len(worth))[:, None]
        room = np.minimum(self.cap, self.budget[:, None]) * self.allowed[rows, cells]
        amounts = _fill_in_order(room, self.budget)
        if self.has_totals:
            order = np.argsort(-self.by_kind(worth[rows, cells]), axis=1, kind="stable")
            kinds, by_kind = np.arange(self.kinds)[:, None], self.by_kind(amounts)
            by_kind[kinds, order] = _fill_in_order(by_kind[kinds, order], self.total_budget)
            amounts = by_kind.reshape(amounts.shape)
        reply = np.zeros(worth.shape)
        reply[rows, cells] = amounts
        return reply

    def prices(self, worth: Floats) -> Prices:
        """Return what more of each budget is worth, given what a unit of each drop is worth."""
        reply = self.best_reply(worth)
        has_room = self.allowed & (reply < FULL * self.cap)
        drop = np.where(has_room, worth, 0.0).max(axis=1)
        is_used_up = self.by_kind(reply).sum(axis=1) >= FULL * self.total_budget
        least_valuable = self.by_kind(np.where(reply > 0, worth, np.inf)).min(axis=1)
        displaced = self.by_row(np.where(is_used_up, least_valuable, 0.0))
        has_budget_left = reply.sum(axis=1) < FULL * self.budget
        total = self.by_kind(drop * has_budget_left).max(axis=1)
        return Prices(drop, np.maximum(drop - displaced, 0.0), total)


def _fill_in_order(room: Floats, amount: Floats) -> Floats:
    """Pour each row's amount into its places from the left, until each is full."""
    before = np.zeros(room.shape)
    before[:, 1:] = np.cumsum(room[:, :-1], axis=1)
    return np.clip(amount[:, None] - before, 0, room)
