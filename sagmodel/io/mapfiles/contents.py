"""What a map file holds, whatever its format, in the file's own coordinates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError
from sagmodel.io.mapfiles._weights import _weights_among
from sagmodel.limits import enforce

LONGEST_NAME = 60
LARGEST_COORDINATE = 1e9


class MapFileError(ScenarioError):
    """A fault in a map file. Whoever knows the field or the file's name puts it in front."""


class Part(NamedTuple):
    """A ``point``, a ``line`` or a ``polygon``. Only that has more than one run: its holes."""

    sort: str
    runs: list[Floats]


class Feature(NamedTuple):
    """Something with a name on a map."""

    name: str
    parts: list[Part]


@dataclass
class Drawing:
    """Features in one coordinate system.

    Attributes
    ----------
    system
        An EPSG code or a WKT text. It is empty if the file names none.
    unnamed_system
        Why there is none.
    is_in_degrees
        Whether the format promises degrees then.
    _weights
        For each feature, those of its properties that could be its weight.
    """

    system: str = ""
    unnamed_system: str = ""
    is_in_degrees: bool = False
    features: list[Feature] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _points: int = 0
    _empty: int = 0
    _weights: list[dict[str, float]] = field(default_factory=list)

    def add(
        self, name: str, parts: Iterable[tuple[str, list[Any]]], _properties: Any = None
    ) -> None:
        """Add a feature. Each part is a sort, and runs of points with two numbers or more."""
        name = " ".join("".join(c if c.isprintable() else " " for c in name[:500]).split())
        name = name[:LONGEST_NAME] or f"feature {len(self.features) + self._empty + 1}"
        checked = []
        for sort, runs in parts:
            if points := [self._points_of(name, run) for run in runs if run != []]:
                checked.append(Part(sort, points))
        if checked:
            self.features.append(Feature(name, checked))
            self._weights.append(_weights_among(_properties))
            count = len(self.features)
            enforce("map_features", count, f"it has at least {count:,} features", "Export fewer.")
        else:
            self._empty += 1

    def _points_of(self, name: str, run: Any) -> Floats:
        try:
            points = np.array([(point[0], point[1]) for point in run if _is_list(point)], float)
            is_right = points.shape == (len(run), 2) and (np.abs(points) < LARGEST_COORDINATE).all()
        except (TypeError, ValueError, IndexError, OverflowError):
            is_right = False
        if not is_right:
            raise MapFileError(f"{name!r} has a position that is not two finite numbers")
        self._points += len(points)
        subject = f"it has at least {self._points:,} points"
        enforce("map_points", self._points, subject, "Simplify its shapes.")
        return points

    def all_notes(self) -> list[str]:
        """Return the remarks on reading it."""
        left_out = f"Features without a position were left out: {self._empty}."
        return [*self.notes, *([left_out] if self._empty else [])]


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def name_among(properties: Any) -> str:
    """Choose a feature's name: a property that is called so, or else the first text."""
    if not isinstance(properties, Mapping):
        return ""
    texts = {
        str(key).lower(): str(value)
        for key, value in properties.items()
        if isinstance(value, str | int) and str(value).strip()
    }
    likely: list[str] = [key for key in ("name", "title", "label") if key in texts]
    likely += [key for key in texts if "name" in key]
    likely += [key for key, text in texts.items() if text[0].isalpha()]
    return texts[likely[0]] if likely else ""


@dataclass
class Raster:
    """Numbers in rows and columns, with NaN for NoData.

    Attributes
    ----------
    transform
        The 2 × 3 matrix that takes a column, a row and 1 to x and y. Pixels span whole numbers.
    system, unnamed_system
        As in a `Drawing`.
    """

    values: Floats
    transform: Floats
    system: str = ""
    unnamed_system: str = ""
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        is_finite = (np.abs(self.transform) < LARGEST_COORDINATE).all()
        if not (is_finite and abs(np.linalg.det(self.transform[:, :2])) > 1e-30):
            raise MapFileError("its corner or the size of its pixels is not a usable number")


def enforce_pixels(count: int) -> None:
    """Refuse a raster before its memory is taken."""
    enforce("raster_pixels", count, f"it has {count:,} pixels", "Crop it, or make it coarser.")
