"""Convert lines from a projection to degrees, so that their long edges keep their course."""

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.io.mapfiles.systems import System
from sagmodel.limits import enforce

_KM_PER_DEGREE = 111.2

_LONGEST_PIECE = 1.0
"""An edge of more degrees is always halved: one that bends both ways is true at its middle."""

_MOST_HALVINGS = 24


def _along_edges(
    system: System, runs: list[Floats], degrees: Floats, are_lines: list[bool], tolerance_km: float
) -> list[Floats]:
    """Return runs in degrees, with further points wherever an edge would stray from its course.

    Parameters
    ----------
    runs, degrees
        The runs in the projection, and all of their points in degrees.
    are_lines
        For each run, whether edges join its points.
    """
    points, sizes = np.vstack(runs), [len(run) for run in runs]
    owner = np.repeat(np.arange(len(runs)), sizes)
    is_edge = (owner[:-1] == owner[1:]) & np.array(are_lines)[owner[1:]]
    starts = np.flatnonzero(is_edge & (not system.is_in_degrees))
    for _ in range(_MOST_HALVINGS):
        if not len(starts):
            break
        middles = (points[starts] + points[starts + 1]) / 2
        converted = system.to_degrees(middles)
        strays = _strays(degrees[starts], converted, degrees[starts + 1], tolerance_km)
        starts = starts[strays]
        count = len(points) + len(starts)
        enforce(
            "map_points", count, f"its long lines need {count:,} points", "Simplify its shapes."
        )
        points = np.insert(points, starts + 1, middles[strays], axis=0)
        degrees = np.insert(degrees, starts + 1, converted[strays], axis=0)
        owner = np.insert(owner, starts + 1, owner[starts])
        first_halves = starts + np.arange(len(starts))
        starts = np.column_stack([first_halves, first_halves + 1]).ravel()
    return np.split(degrees, np.flatnonzero(np.diff(owner)) + 1)


def _strays(start: Floats, middle: Floats, end: Floats, tolerance_km: float) -> Mask:
    """Mark the edges whose true middle is not on the straight line in degrees between the ends."""
    with np.errstate(invalid="ignore"):  # A middle that is not on the earth marks nothing.
        first, second = ((step + 180) % 360 - 180 for step in (middle - start, end - middle))
        east, north = (first - second).T / 2
        stray_km = _KM_PER_DEGREE * np.hypot(east * np.cos(np.radians(middle[:, 1])), north)
        is_long = np.abs(first + second).max(axis=1) > _LONGEST_PIECE
        return np.asarray((stray_km > tolerance_km) | is_long)
