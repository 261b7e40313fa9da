"""How far a solve has come, for a progress bar."""

import math

SMALLEST_GAP = 1e-16
"""Stands in for a gap of 0, which has no logarithm."""


def share_closed(gap: float, wanted: float) -> float:
    """Return how far a gap has come from 1 towards the one wanted, on a log scale from 0 to 1."""
    reached, goal = (math.log(max(each, SMALLEST_GAP)) for each in (gap, wanted))
    return min(reached / goal, 1.0) + 0.0
