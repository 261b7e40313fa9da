"""A map file as it falls on a map's cells."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError, unknown
from sagmodel.geo.coordinates import Position
from sagmodel.solution import digits

KEPT_FIGURES = 4
"""A raster's values are rounded down to so many figures, so that the game may fit in a link."""


class Mark(NamedTuple):
    """A feature's sort, such as ``line``, and the cells that it marks, counted from 1."""

    sort: str
    cells: tuple[int, ...]


class Extent(NamedTuple):
    """The middle of what a file shows, and its size."""

    middle: Position
    width_km: float
    height_km: float


@dataclasses.dataclass(frozen=True)
class Overlay:
    """A map file as it falls on a lattice.

    Attributes
    ----------
    marks
        A drawing's features, by names that differ.
    values
        A raster's mean in each cell, or NaN where it has no data. If the file was read for its
        weights, it is each cell's share of the raster's sum.
    miss
        Why nothing of it falls on the map, if so.
    _shares, _weights
        If it was read so: each feature's share in each of its cells, and its possible weights.
    """

    field: str
    extent: Extent
    is_raster: bool
    marks: dict[str, Mark]
    values: Floats | None = None
    notes: tuple[str, ...] = ()
    miss: str = ""
    _shares: dict[str, list[float]] = dataclasses.field(default_factory=dict)
    _weights: dict[str, dict[str, float]] = dataclasses.field(default_factory=dict)

    @property
    def has_gaps(self) -> bool:
        """Whether a raster leaves some cells without a value."""
        return self.values is not None and bool(np.isnan(self.values).any())

    def cells(self, names: Iterable[str] | None = None) -> list[int]:
        """Return the cells of some features, or of all."""
        self._check(
            False,
            "it is a raster, which can give only the efficiency or the chances of the start. To "
            "mark cells, choose a file of points, lines or polygons.",
        )
        names = list(self.marks if names is None else names)
        for name in names:
            if name not in self.marks:
                raise ScenarioError(f"{self.field}: {unknown('feature', name, self.marks)}")
        if not (cells := sorted({cell for name in names for cell in self.marks[name].cells})):
            raise ScenarioError(
                f"{self.field}: none of the chosen features lies on the map. Choose others, or "
                "move the map."
            )
        return cells

    def efficiency(self, no_data: float = 0.0, factor: float = 1.0) -> list[float]:
        """Return the values times a factor, with `no_data` where there is none."""
        self._check(
            True,
            "the efficiency needs a raster, but this file has points, lines or polygons. Choose a "
            "GeoTIFF or an ASCII grid.",
        )
        assert self.values is not None
        if (least := np.nanmin(self.values * factor)) < 0:
            raise ScenarioError(
                f"{self.field}: an efficiency cannot be negative, but a cell would get "
                f"{least:.4g}. If that number stands for NoData, the file must say so."
            )
        # A float32 holds 0.7 as 0.69999999, which must not become 0.6999.
        return [
            no_data
            if np.isnan(value)
            else float(digits.at_least(float(f"{value:.7g}"), KEPT_FIGURES))
            for value in self.values * factor
        ]

    def _check(self, is_raster: bool, otherwise: str) -> None:
        if self.is_raster != is_raster or self.miss:
            cause = otherwise if self.is_raster != is_raster else self.miss
            raise ScenarioError(f"{self.field}: {cause}")
