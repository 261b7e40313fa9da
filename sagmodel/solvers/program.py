"""A linear program as named blocks of variables and rows, independent of any solver."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from sagmodel.arrays import Floats, Integers, Mask
from sagmodel.states import Policy

Values = Mapping[str, Floats]
"""Numbers by block: the variables' values, or the sizes of the rows' duals."""


@dataclass(frozen=True)
class Variables:
    """A block of variables, which are at least 0 unless `free`.

    `index` gives the subscripts of each, such as (i, t, e), for names in exported files.
    """

    name: str
    size: int
    index: Callable[[], list[Integers]]
    cost: Floats | float = 0.0
    free: bool = False


@dataclass(frozen=True)
class Rows:
    """A block of constraints: the sum over `terms` of matrix times variables, against `limit`."""

    name: str
    equation: str
    terms: Mapping[str, sparse.csr_array]
    sense: Literal["<", "="]
    limit: Floats | float = 0.0

    @property
    def size(self) -> int:
        """The number of rows."""
        return int(next(iter(self.terms.values())).shape[0])


@dataclass(frozen=True)
class Program:
    """A linear program whose primal and dual solutions hold both players' strategies.

    Attributes
    ----------
    strategies
        Reads the effort and the target's strategy from the variables and the duals.
    """

    maximise: bool
    variables: list[Variables]
    rows: list[Rows]
    strategies: Callable[[Values, Values], tuple[Floats, Policy]]

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """All rows by all variables."""
        starts = np.cumsum([0, *(block.size for block in self.variables)])
        offset = {block.name: start for block, start in zip(self.variables, starts, strict=False)}
        entries, top = [], 0
        for rows in self.rows:
            for name, matrix in rows.terms.items():
                part = matrix.tocoo()
                entries.append((part.data, part.row + top, part.col + offset[name]))
            top += rows.size
        data, row, column = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((data, (row, column)), shape=(top, starts[-1]))

    @property
    def cost(self) -> Floats:
        """The objective's coefficients."""
        return np.concatenate([np.broadcast_to(b.cost, b.size) for b in self.variables])

    @property
    def free(self) -> Mask:
        """Which variables may be negative."""
        return np.concatenate([np.full(block.size, block.free) for block in self.variables])

    @property
    def limits(self) -> Floats:
        """The right-hand sides."""
        return np.concatenate([np.broadcast_to(rows.limit, rows.size) for rows in self.rows])

    @property
    def equalities(self) -> Mask:
        """Which rows are equations."""
        return np.concatenate([np.full(rows.size, rows.sense == "=") for rows in self.rows])

    def read(self, primal: Floats, dual: Floats) -> tuple[Floats, Policy]:
        """Return the effort and the target's strategy in a solver's two vectors."""
        return self.strategies(
            _by_block(self.variables, primal), _by_block(self.rows, np.abs(dual))
        )


def _by_block(blocks: Sequence[Variables | Rows], vector: Floats) -> Values:
    parts = np.split(vector, np.cumsum([block.size for block in blocks]))
    return {block.name: part for block, part in zip(blocks, parts, strict=False)}


def pick(columns: Integers, width: int) -> sparse.csr_array:
    """Return the matrix whose row r picks entry ``columns[r]`` of a vector."""
    count = len(columns)
    return sparse.csr_array((np.ones(count), columns, np.arange(count + 1)), shape=(count, width))


def ones(rows: int, columns: int) -> sparse.csr_array:
    """Return a matrix of ones."""
    return sparse.csr_array(np.ones((rows, columns)))
