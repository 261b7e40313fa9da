"""The linear map from effort to exposure, (3).

Effort φ is a table with a column for each cell, and a row for each time of each kind of sensor in
turn. With one kind, as in the paper, that is T × K. Exposure is always T × K.

For each kind the map is a chain of simple factors, and the kinds add up:

    exposure(t, i) = Σ_kinds α(t, i) · Σ_ξ lasting(ξ, t) · Σ_j footprint(j, i) · φ(ξ, j)

Only the chains are ever stated, in `Sensor.factors`. The adjoint of (14), the matrix for the linear
programs and the places that effort can reach all follow from them here.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers, Mask, ranges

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


@dataclass(frozen=True)
class ExposureMap:
    """A chain of factors for each kind of sensor, and the `shape` T × K of an exposure."""

    chains: tuple[tuple[Factor, ...], ...]
    shape: tuple[int, int]

    def __call__(self, effort: Floats) -> Floats:
        """Return the exposure at each time and cell: the terms of (3)."""
        by_kind = effort.reshape(len(self.chains), *self.shape)
        first, *others = map(_through, self.chains, by_kind)
        return sum(others, start=first)

    def adjoint(self, occupancy: Floats) -> Floats:
        """Return what a unit of each drop yields against a distribution: the left side of (14)."""
        return np.concatenate([_through(chain, occupancy) for chain in self._adjoint_chains])

    def matrix(self, drops: Mask) -> sparse.csr_array:
        """Return the map with a row for each site, and a column for each of the marked drops."""
        horizon, cells = self.shape
        row, cell = np.nonzero(drops)
        kind, time = np.divmod(row, horizon)
        parts = []
        for number, chain in enumerate(self.chains):
            own = np.flatnonzero(kind == number)
            entries = Entries(own, time[own], cell[own], np.ones(len(own)))
            for factor in chain:
                entries = factor.on_entries(entries)
            parts.append(entries)
        drop, time, cell, value = map(np.concatenate, zip(*parts, strict=True))
        matrix = sparse.csr_array((value, (time * cells + cell, drop)), (horizon * cells, len(row)))
        matrix.eliminate_zeros()
        return matrix

    def reaching(self, sites: Mask) -> Mask:
        """Mark the drops that expose any of some sites, however faintly."""
        return self._pattern.adjoint(sites.astype(float)) > 0

    @cached_property
    def most_drops_per_site(self) -> int:
        """The largest number of drops that work at one time and cell."""
        horizon, cells = self.shape
        return int(self._pattern(np.ones((len(self.chains) * horizon, cells))).max())

    @property
    def is_usual(self) -> bool:
        """Whether each chain is at most a footprint, a lifetime and an efficiency, in that order.

        Compiled loops exist for that structure.
        """
        forms = ([getattr(factor, "axis", None) for factor in chain] for chain in self.chains)
        return all(form in ([TIME, None], [CELL, TIME, None]) for form in forms)

    @cached_property
    def _adjoint_chains(self) -> list[list[Factor]]:
        return [[factor.transposed() for factor in reversed(chain)] for chain in self.chains]

    @cached_property
    def _pattern(self) -> "ExposureMap":
        chains = tuple(tuple(factor.pattern() for factor in chain) for chain in self.chains)
        return ExposureMap(chains, self.shape)


def _through(chain: Iterable[Factor], table: Floats) -> Floats:
    for factor in chain:
        table = factor(table)
    return table
