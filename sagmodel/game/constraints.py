"""The set of allowed efforts as rows of a linear program."""

from functools import partial

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel._util.blocks import Rows, Values, Variables, identity, pick
from sagmodel.game._limits import Limit, best_with_room
from sagmodel.game.efforts import EffortSet


class Constraints:
    """An `EffortSet` as blocks of a linear program: the variables ``phi``, and their rows.

    A limit over several times, such as a total budget, is on the variables ``spent``, which are the
    sums by time. One row over all the drops would make the interior-point method's normal equations
    dense.
    """

    def __init__(self, efforts: EffortSet, drops: Mask) -> None:
        self._efforts, self.drops = efforts, drops
        self._row, self._cell = np.nonzero(drops)
        self._rows, self._row_of_drop = np.unique(self._row, return_inverse=True)
        self._has_sums = efforts.limits[-1].name != "budget"

    def table(self, amounts: Floats) -> Floats:
        """Turn values of ``phi`` into an effort."""
        effort = np.zeros(self.drops.shape)
        effort[self.drops] = amounts
        return effort

    def variables(self) -> list[Variables]:
        """Return the blocks of variables."""
        blocks = [Variables("phi", len(self._row), self._drop_index)]
        if self._has_sums:
            blocks.append(Variables("spent", len(self._rows), self._row_index, free=True))
        return blocks

    def rows(self, equation: str) -> list[Rows]:
        """Return the blocks of rows. The budget's has the number `equation` in the paper."""
        # The budget comes first, as in the paper, and the limit on each drop last.
        limits = sorted(self._efforts.limits, key=lambda limit: limit.is_by_drop)
        blocks = [self._rows_of(limit, equation) for limit in limits]
        if self._has_sums:
            count = len(self._rows)
            terms = {"phi": pick(self._row_of_drop, count).T, "spent": -identity(count)}
            blocks.insert(1, Rows("sum", equation, terms, "<", 0.0, "worth", self._row_index))
        return [rows for rows in blocks if rows.size or rows.name != "cap"]

    def _rows_of(self, limit: Limit, equation: str) -> Rows:
        variables, group = self._members(limit)
        groups = self._limited_groups(limit)
        members = np.flatnonzero(np.isfinite(limit.most[group]))
        places, shape = (
            (np.searchsorted(groups, group[members]), members),
            (len(groups), len(group)),
        )
        terms = {variables: sparse.csr_array((np.ones(len(members)), places), shape)}
        equation = equation if limit.name == "budget" else f"the {limit.noun}"
        index = partial(self._group_index, limit, groups)
        return Rows(limit.name, equation, terms, "<", limit.most[groups], limit.price, index)

    def _members(self, limit: Limit) -> tuple[str, Integers]:
        """Return the name of the variables that a limit adds up, and the group of each."""
        if limit.is_by_drop:
            return "phi", np.flatnonzero(self.drops)
        if self._has_sums:
            return "spent", self._rows // limit.rows
        return "phi", self._row // limit.rows

    def _limited_groups(self, limit: Limit) -> Integers:
        """Return the groups that get a row: those with a variable, and a finite limit."""
        groups = np.flatnonzero(limit.grouped(self.drops).any(axis=1))
        return groups[np.isfinite(limit.most[groups])]

    def primal(self, effort: Floats) -> Values:
        """Return the values of the variables at an effort."""
        return {"phi": effort[self.drops], "spent": effort.sum(axis=1)[self._rows]}

    def dual(self, worth: Floats) -> Values:
        """Return the duals of the rows at the best reply, given what each drop is worth."""
        limits = self._efforts.limits
        best = best_with_room(limits, worth, self._efforts.best_reply(worth))
        # From the outermost limit in, each adds what its best drop is worth beyond those outside.
        duals, level = {}, np.zeros(worth.shape)
        for limit in reversed(limits):
            own = np.maximum(best[limit.name] - limit.grouped(level)[:, 0], 0)
            duals[limit.name] = own[self._limited_groups(limit)]
            level = (limit.grouped(level) + own[:, None]).reshape(worth.shape)
            if limit.name == "budget":
                duals["sum"] = level[self._rows, 0]
        return duals

    def _group_index(self, limit: Limit, groups: Integers) -> list[Integers]:
        if limit.is_by_drop:
            row, cell = np.divmod(groups, self.drops.shape[1])
            return [cell + 1, *self._subscripts(row)]
        return self._subscripts(groups) if limit.name == "budget" else [groups + 1]

    def _subscripts(self, rows: Integers) -> list[Integers]:
        kind, time = np.divmod(rows, self._efforts.horizon)
        return [time + 1, kind + 1] if self._efforts.kinds > 1 else [time + 1]

    def _row_index(self) -> list[Integers]:
        return self._subscripts(self._rows)

    def _drop_index(self) -> list[Integers]:
        return [self._cell + 1, *self._subscripts(self._row)]
