"""A draw may put a buoy where an earlier one still listens. It then goes somewhere else.

The guarantee counts only its first look, which the earlier buoy takes in its place.
"""

import numpy as np

from sagmodel._util.arrays import Mask
from sagmodel.deployment.rounding import Counts, Odds


def move_spare_buoys(
    counts: Counts, odds: Odds, is_covered: Mask, durability: int, random: np.random.Generator
) -> None:
    """Change the first kind's counts, by time and cell, in place.

    `is_covered` marks the cells in which every buoy goes to the same point.
    """
    for time, row in enumerate(counts):
        is_watched = counts[max(time - durability, 0) : time].any(axis=0)
        for cell in np.flatnonzero(is_watched & is_covered & (row > odds.sure[0, time])):
            chances = odds.chance[0, time] * ~(is_watched | (row > 0))
            if chances.any():
                row[cell] -= 1
                row[random.choice(len(row), p=chances / chances.sum())] += 1
