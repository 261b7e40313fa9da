"""The linear map from effort to exposure, (3).

Effort φ is a table with a column for each cell, and a row for each time of each kind of sensor in
turn. With one kind, as in the paper, that is T × K. Exposure is always T × K.

For each kind the map is a chain of simple factors, and the kinds add up:

    exposure(t, i) = Σ_kinds α(t, i) · Σ_ξ lasting(ξ, t) · Σ_j footprint(j, i) · φ(ξ, j)

Only the chains are ever stated, in `Sensor.factors`. The adjoint of (14), the matrix for the linear
programs and the places that effort can reach all follow from them here. What else a solver or an
analysis must know of a chain is worked out in `sagmodel.game._chains`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask
from sagmodel.game._chains import usual_form
from sagmodel.game._factors import CELL, TIME, Entries, Factor, Scale, Spread, through

__all__ = ["CELL", "TIME", "Entries", "ExposureMap", "Factor", "Scale", "Spread"]


@dataclass(frozen=True)
class ExposureMap:
    """A chain of factors for each kind of sensor, and the `shape` T × K of an exposure."""

    chains: tuple[tuple[Factor, ...], ...]
    shape: tuple[int, int]

    def __call__(self, effort: Floats) -> Floats:
        """Return the exposure at each time and cell: the terms of (3)."""
        by_kind = effort.reshape(len(self.chains), *self.shape)
        first, *others = map(through, self.chains, by_kind)
        return sum(others, start=first)

    def adjoint(self, occupancy: Floats) -> Floats:
        """Return what a unit of each drop yields against a distribution: the left side of (14)."""
        return np.concatenate([through(chain, occupancy) for chain in self._adjoint_chains])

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
        """Whether each chain multiplies out to a footprint, a lifetime and an efficiency.

        Compiled loops exist for that structure.
        """
        return all(usual_form(chain, self.shape) for chain in self.chains)

    @cached_property
    def _adjoint_chains(self) -> list[list[Factor]]:
        return [[factor.transposed() for factor in reversed(chain)] for chain in self.chains]

    @cached_property
    def _pattern(self) -> "ExposureMap":
        chains = tuple(tuple(factor.pattern() for factor in chain) for chain in self.chains)
        return ExposureMap(chains, self.shape)
