"""Leave out the points that a receiver recorded while it had no position."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.io.mapfiles.contents import Drawing, Feature, Part

_BLANKS = {"", "nan"}
_IMPOSSIBLE = {(181.0, 91.0), (180.0, 180.0)}
"""What ships' transponders and Garmin's receivers give in place of a position."""

_NEAR_DEGREES, _LONGER_STEP = 1.0, 3.0
"""0, 0 is a true position if a line comes so near it, or within so many of its longest steps."""


class _Fixes:
    """Sorts the recorded points of one file, and counts those without a fix."""

    def __init__(self) -> None:
        self.missing = 0

    def kept(self, points: Iterable[Any]) -> list[Any]:
        """Return the points, each a list of texts from the longitude on, that hold a position."""
        points = list(points)
        kept = [point for point in points if not _is_blank(point)]
        self.missing += len(points) - len(kept)
        return kept

    def drop_zeros(self, drawing: Drawing, recorded: Iterable[int]) -> None:
        """Take stray points at 0, 0 out of the features with these indices, and note the count."""
        runs = [run for _, parts in drawing.features for part in parts for run in part.runs]
        nearest = min((_distance_to_zero(run) for run in runs), default=np.inf)
        if _NEAR_DEGREES < nearest < np.inf:
            for index in recorded:
                name, parts = drawing.features[index]
                parts = [Part(sort, [self._without_zeros(run)]) for sort, (run,) in parts]
                drawing.features[index] = Feature(name, [p for p in parts if len(p.runs[0])])
            pairs = zip(drawing.features, drawing._weights, strict=True)
            drawing._weights = [weights for feature, weights in pairs if feature.parts]
            drawing.features = [feature for feature in drawing.features if feature.parts]
        if self.missing:
            drawing.notes.append(f"Points with no fix, or at 0, 0, were left out: {self.missing}.")

    def _without_zeros(self, run: Floats) -> Floats:
        kept = run[run.any(axis=1)] if _strays_to_zero(run) else run
        self.missing += len(run) - len(kept)
        return kept


def _is_blank(point: Any) -> bool:
    if not point or any(text.strip().lower() in _BLANKS for text in point[:2]):
        return True
    try:
        return tuple(map(float, point[:2])) in _IMPOSSIBLE
    except ValueError:
        return False  # It is refused later, with its feature's name.


def _distance_to_zero(run: Floats) -> float:
    return float(np.hypot(*run[run.any(axis=1)].T).min(initial=np.inf))


def _strays_to_zero(run: Floats) -> bool:
    """Tell whether a line in degrees has a point at exactly 0, 0, far from all its others."""
    if (has_fix := run.any(axis=1)).all():
        return False
    steps = (np.diff(run[has_fix], axis=0) + 180) % 360 - 180
    longest = np.hypot(*steps.T).max(initial=0)
    return bool(_distance_to_zero(run) > max(_NEAR_DEGREES, _LONGER_STEP * longest))
