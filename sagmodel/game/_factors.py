"""The two simple linear maps of which every exposure map is made."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers, ranges

TIME, CELL = 0, 1
"""The axes of a table."""


class Entries(NamedTuple):
    """Many sparse tables at once: table number `drop` has `value` at `time` and `cell`."""

    drop: Integers
    time: Integers
    cell: Integers
    value: Floats


@dataclass(frozen=True)
class Spread:
    """A factor that carries each entry along one axis: ``matrix[a, b]`` of it goes from a to b."""

    matrix: Floats | sparse.csr_array
    axis: int

    def __call__(self, table: Floats) -> Floats:
        return self.matrix.T @ table if self.axis == TIME else table @ self.matrix

    def on_entries(self, entries: Entries) -> Entries:
        """Do the same to sparse tables."""
        origin = entries.time if self.axis == TIME else entries.cell
        matrix = sparse.csr_array(self.matrix)
        entry, weight = ranges(matrix.indptr[origin], np.diff(matrix.indptr)[origin])
        time = matrix.indices[weight] if self.axis == TIME else entries.time[entry]
        cell = matrix.indices[weight] if self.axis == CELL else entries.cell[entry]
        return Entries(entries.drop[entry], time, cell, entries.value[entry] * matrix.data[weight])

    def transposed(self) -> "Spread":
        """Return the adjoint factor."""
        return Spread(self.matrix.T, self.axis)

    def pattern(self) -> "Spread":
        """Return the factor with 1 for each weight that is not 0."""
        return Spread((self.matrix > 0).astype(float), self.axis)


@dataclass(frozen=True)
class Scale:
    """A factor that multiplies each entry by a weight, given by cell, or by time and cell."""

    weights: Floats

    def __call__(self, table: Floats) -> Floats:
        return self.weights * table

    def on_entries(self, entries: Entries) -> Entries:
        """Do the same to sparse tables."""
        where = entries.cell if self.weights.ndim == 1 else (entries.time, entries.cell)
        return entries._replace(value=entries.value * self.weights[where])

    def transposed(self) -> "Scale":
        """Return the adjoint factor, which is the same."""
        return self

    def pattern(self) -> "Scale":
        """Return the factor with 1 for each weight that is not 0."""
        return Scale((self.weights > 0).astype(float))


Factor = Spread | Scale


def through(chain: Iterable[Factor], table: Floats) -> Floats:
    """Apply some factors in turn to a table by time and cell."""
    for factor in chain:
        table = factor(table)
    return table
