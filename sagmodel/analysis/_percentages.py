"""Detection in round percentages, and gains in points, for sentences. None flatters the searcher.

Bounds are a lower and an upper one on η.
"""

import math

from sagmodel.game.certificate import detection_probability
from sagmodel.solution import digits

Bounds = tuple[float, float]

MOST_DECIMALS = 2
LEAST_POINTS = 0.01
"""A smaller gain is not worth its digits."""


def is_above(one: Bounds, other: Bounds) -> bool:
    """Tell whether one game's detection is proved to be higher than another's."""
    return not digits._reaches(other[1], one[0])


def percentages(*games: Bounds) -> list[str]:
    """Write each game's detection, with the fewest decimals that tell them apart."""
    for decimals in range(MOST_DECIMALS + 1):
        texts = [_percentage(bounds, decimals) for bounds in games]
        if len(set(texts)) == len(texts):
            break
    return texts


def _percentage(bounds: Bounds, decimals: int) -> str:
    """Round down. Bounds that are a unit of the last digit apart are both given."""
    low, high = (100 * detection_probability(bound) for bound in bounds)
    if high == 0:
        return "0%"
    if low >= digits.NEARLY_CERTAIN:
        return f"over {digits.NEARLY_CERTAIN}%"
    if high < 1:
        return f"{digits.at_least(low, 2 + decimals)}%" if low >= high / 2 else "under 1%"
    scale = 10 ** max(decimals, 1 if low >= 99 else 0)
    least, most = math.floor(low * scale + 1e-9) / scale, math.ceil(high * scale) / scale
    return f"{least:g}%" if (high - low) * scale < 1 else f"{least:g}–{most:g}%"


def points_gained(before: float, after: float) -> float:
    """Return the points of detection by which one η passes another, or 0."""
    return max(100 * (math.exp(-before) - math.exp(-after)), 0.0)


def points_at_most(points: float) -> str:
    """Write an upper bound on a gain, rounded up."""
    return str(math.ceil(points)) if points > 10 else digits.at_most(max(points, LEAST_POINTS), 2)


def gain_text(before: Bounds, after: Bounds) -> str:
    """Write the points that a change adds, where it cannot lower detection."""
    least, most = points_gained(before[1], after[0]), points_gained(before[0], after[1])
    if digits._reaches(before[0], after[1]):
        return "none"
    if least < LEAST_POINTS:
        return f"at most {points_at_most(most)} points"
    proved = digits.at_least(min(least, 99), 2)
    span = "" if least > 0.9 * most else f" to {points_at_most(most)}"
    return f"+{proved}{span} points"
