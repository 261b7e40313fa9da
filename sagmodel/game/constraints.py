"""The set of allowed efforts as rows of a linear program."""

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel._util.blocks import Rows, Values, Variables, identity, pick
from sagmodel.game.efforts import EffortSet


class Constraints:
    """An `EffortSet` as blocks of a linear program: the variables ``phi``, and their rows.

    A total budget limits the variables ``spent``, which are the sums by time. One row over all the
    drops would make the interior-point method's normal equations dense.
    """

    def __init__(self, efforts: EffortSet, drops: Mask) -> None:
        self._efforts, self.drops = efforts, drops
        self._row, self._cell = np.nonzero(drops)
        self._rows, self._row_of_drop = np.unique(self._row, return_inverse=True)
        self._capped = np.flatnonzero(np.isfinite(efforts.cap[self._row, 0]))
        kinds = np.unique(self._rows // efforts.horizon)
        self._limited_kinds = kinds[np.isfinite(efforts.total_budget[kinds])]

    def table(self, amounts: Floats) -> Floats:
        """Turn values of ``phi`` into an effort."""
        effort = np.zeros(self.drops.shape)
        effort[self.drops] = amounts
        return effort

    def variables(self) -> list[Variables]:
        """Return the blocks of variables."""
        blocks = [Variables("phi", len(self._row), lambda: self._drop_index(slice(None)))]
        if self._efforts.has_totals:
            blocks.append(Variables("spent", len(self._rows), self._row_index, free=True))
        return blocks

    def rows(self, equation: str) -> list[Rows]:
        """Return the blocks of rows. The budget's has the number `equation` in the paper."""
        efforts, count = self._efforts, len(self._rows)
        sums, budget = pick(self._row_of_drop, count).T, efforts.budget[self._rows]
        spending = {"spent": identity(count)} if efforts.has_totals else {"phi": sums}
        blocks = [Rows("budget", equation, spending, "<", budget, "nu", self._row_index)]
        if efforts.has_totals:
            kinds = self._limited_kinds
            by_kind = (
                pick(kinds, efforts.kinds) @ pick(self._rows // efforts.horizon, efforts.kinds).T
            )
            terms, totals = {"phi": sums, "spent": -identity(count)}, efforts.total_budget[kinds]
            blocks += [
                Rows("sum", equation, terms, "<", 0.0, "worth", self._row_index),
                Rows(
                    "total",
                    "the total budget",
                    {"spent": by_kind},
                    "<",
                    totals,
                    "lambda",
                    lambda: [kinds + 1],
                ),
            ]
        if efforts.has_caps:
            capped = self._capped
            terms, caps = {"phi": pick(capped, len(self._row))}, efforts.cap[self._row[capped], 0]
            blocks.append(
                Rows("cap", "the cap", terms, "<", caps, "kappa", lambda: self._drop_index(capped))
            )
        return blocks

    def primal(self, effort: Floats) -> Values:
        """Return the values of the variables at an effort."""
        return {"phi": effort[self.drops], "spent": effort.sum(axis=1)[self._rows]}

    def dual(self, worth: Floats) -> Values:
        """Return the duals of the rows at the best reply, given what each drop is worth."""
        efforts = self._efforts
        prices = efforts.prices(worth)
        total = efforts.by_row(prices.total)
        level = np.maximum(prices.drop, total)
        return {
            "budget": (level - total)[self._rows],
            "sum": level[self._rows],
            "total": prices.total[self._limited_kinds],
            "cap": np.maximum(worth - level[:, None], 0)[self.drops][self._capped],
        }

    def _subscripts(self, rows: Integers) -> list[Integers]:
        kind, time = np.divmod(rows, self._efforts.horizon)
        return [time + 1, kind + 1] if self._efforts.kinds > 1 else [time + 1]

    def _row_index(self) -> list[Integers]:
        return self._subscripts(self._rows)

    def _drop_index(self, which: Integers | slice) -> list[Integers]:
        return [self._cell[which] + 1, *self._subscripts(self._row[which])]
