"""A linear program as named blocks of variables and rows, independent of any solver."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask
from sagmodel._util.blocks import Rows, Values, Variables, pick
from sagmodel.game.states import Policy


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

    def selector(self, name: str) -> sparse.csr_array:
        """Return the matrix that picks one block's variables out of all."""
        positions = _by_block(self.variables, np.arange(len(self.cost)))
        return pick(positions[name], len(self.cost))

    def join_primal(self, values: Mapping[str, Floats | float]) -> Floats:
        """Put the values of the variables in one vector. Every block must have some."""
        return _joined(self.variables, values)

    def join_dual(self, values: Mapping[str, Floats | float]) -> Floats:
        """Put values for the rows in one vector. Every block must have some."""
        return _joined(self.rows, values)

    def read(self, primal: Floats, dual: Floats) -> tuple[Floats, Policy]:
        """Return the effort and the target's strategy in a solver's two vectors."""
        return self.strategies(
            _by_block(self.variables, primal), _by_block(self.rows, np.abs(dual))
        )


def _joined(blocks: Sequence[Variables | Rows], values: Mapping[str, Floats | float]) -> Floats:
    return np.concatenate([np.broadcast_to(values[block.name], block.size) for block in blocks])


def _by_block(blocks: Sequence[Variables | Rows], vector: NDArray[Any]) -> dict[str, NDArray[Any]]:
    parts = np.split(vector, np.cumsum([block.size for block in blocks]))
    return {block.name: part for block, part in zip(blocks, parts, strict=False)}
