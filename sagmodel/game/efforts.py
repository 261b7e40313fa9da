"""The set of efforts that the searcher may choose, (2).

An effort is a table as in `sagmodel.game.exposure`. For each kind of sensor it must keep

    0 ≤ φ(ξ, j) ≤ cap, and 0 where nothing may be dropped;
    Σ_j φ(ξ, j) ≤ Φ(ξ) at each time;
    Σ_ξ Σ_j φ(ξ, j) ≤ the total budget.

Each of these limits lies inside the next, so filling the most valuable drops first is a best reply
(Edmonds 1971, "Matroids and the greedy algorithm").

They are stated once, in `EffortSet.limits`. The repair, the best reply, the rows of the linear
programs, the checks on a plan and the search for whole sensors all go through that list.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Mask, cleaned, ratio
from sagmodel._util.readonly import ReadOnly
from sagmodel.game._limits import FULL, Limit, best_with_room, fill_in_order
from sagmodel.game.sensors import Sensor

__all__ = ["FULL", "EffortSet", "Prices"]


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

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """The limits that apply, from the innermost out: each lies inside the next."""
        limits = []
        if self.has_caps or not self.allowed.all():
            by_drop = np.where(self.allowed, self.cap, 0.0).ravel()
            limits.append(Limit("cap", "kappa", "cap", by_drop, rows=0))
        limits.append(Limit("budget", "nu", "budget", self.budget, rows=1))
        if self.has_totals:
            limits.append(Limit("total", "lambda", "total budget", self.total_budget, self.horizon))
        return tuple(limits)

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
        excess = {limit.name: limit.spent(effort) - limit.most for limit in reversed(self.limits)}
        if "cap" in excess:
            excess["cap"] = excess["cap"].reshape(effort.shape)
        return {"budget": excess["budget"], "sign": -effort} | excess

    def repair(self, effort: Floats) -> Floats:
        """Bring any table into the set, by cutting off and scaling down only."""
        effort = cleaned(np.broadcast_to(effort, self.allowed.shape))
        for limit in self.limits:
            effort = limit.cut_down(effort)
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
        amounts = np.minimum(self.cap, self.budget[:, None]) * self.allowed[rows, cells]
        for limit in self.limits:
            if limit.rows == 1:
                amounts = fill_in_order(amounts, limit.most)
            elif limit.rows > 1:
                order = np.argsort(-limit.grouped(worth[rows, cells]), axis=1, kind="stable")
                groups, grouped = np.arange(len(order))[:, None], limit.grouped(amounts)
                grouped[groups, order] = fill_in_order(grouped[groups, order], limit.most)
                amounts = grouped.reshape(amounts.shape)
        reply = np.zeros(worth.shape)
        reply[rows, cells] = amounts
        return reply

    def prices(self, worth: Floats) -> Prices:
        """Return what more of each budget is worth, given what a unit of each drop is worth."""
        reply = self.best_reply(worth)
        best = best_with_room(self.limits, worth, reply)
        drop, total = best["budget"], best.get("total", np.zeros(self.kinds))
        displaced = np.zeros(len(drop))
        for limit in self.limits:
            if limit.name != "budget" and not limit.is_by_drop:
                least_valuable = limit.grouped(np.where(reply > 0, worth, np.inf)).min(axis=1)
                lost = np.where(limit.has_room(reply), 0.0, least_valuable)
                displaced = np.maximum(displaced, np.repeat(lost, limit.rows))
        return Prices(drop, np.maximum(drop - displaced, 0.0), total)
