"""Write results with no digit that their bounds do not support."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from sagmodel.game.certificate import detection_probability

NEARLY_CERTAIN = 99.99
"""No higher percentage is written, because detection is never certain."""

FLOAT_FIGURES = 12
"""No more figures than these are worth writing."""

LEAST_FIXED, MOST_FIXED = 0.02, 1e4
"""A table whose largest number lies between these reads well with three decimals."""

_TIED = 1e-5
"""Two values of η that differ by a smaller share count as equal. A plan that is rounded to six
figures, to fit a link, loses up to this much."""


def _reaches(exposure: float, bound: float) -> bool:
    """Tell whether one η is at least another, to five figures.

    This alone decides whether a plan or a path is called optimal, or two games equally good. So
    that it never flatters, hold a claim against the certified bound that is harder to meet.
    """
    return exposure >= bound * (1 - _TIED)


def _written(number: float, figures: int, rounding: str) -> str:
    """Round to significant figures. An error in a float's last bits does not tip the result."""
    if number == 0:
        return "0"
    rounded = Context(prec=figures, rounding=rounding).create_decimal(f"{number:.14e}")
    last = rounded.adjusted() - figures + 1
    if rounded.adjusted() < -4 or last > 0:
        return f"{rounded:.{figures - 1}e}"
    return f"{rounded.quantize(Decimal(1).scaleb(last)):f}"


def at_least(number: float, figures: int = 7) -> str:
    """Write a lower bound, rounded down."""
    return _written(number, figures, ROUND_FLOOR)


def at_most(number: float, figures: int = 7) -> str:
    """Write an upper bound, rounded up."""
    return _written(number, figures, ROUND_CEILING)


def between(lower: float, upper: float, figures: int = 6) -> str:
    """Write the digits that both bounds share, or else both bounds, rounded outward."""
    for count in range(figures, min(figures, 3 if upper < 1 else 4) - 1, -1):
        text = _written(lower, count, ROUND_HALF_EVEN)
        if text == _written(upper, count, ROUND_HALF_EVEN):
            return text
    needed = 1 - math.floor(math.log10((upper - lower) / max(abs(upper), abs(lower))))
    count = max(2, min(needed, figures))
    return f"{at_least(lower, count)} to {at_most(upper, count)}"


def percent_between(lower: float, upper: float) -> str:
    """Write the detection probability for bounds on η.

    It is the headline's figure, rounded down. If the bounds differ by more than a unit of its last
    digit, the upper one follows.
    """
    low, high = (100 * detection_probability(bound) for bound in (lower, upper))
    if low >= NEARLY_CERTAIN:
        return f"over {NEARLY_CERTAIN}%"
    last_digit = 10.0 ** (math.floor(math.log10(high)) - 3) if high else 0.0
    least = percent_at_least(lower)
    return least if high - low <= last_digit else f"{least} to {at_most(high, 4)}%"


def percent_at_least(lower: float) -> str:
    """Write the detection probability that a lower bound on η guarantees."""
    return f"{at_least(min(100 * detection_probability(lower), NEARLY_CERTAIN), 4)}%"


def chance(probability: float) -> str:
    """Write a probability as a percentage with three figures, so that a small one is not 0%."""
    return f"{_written(100 * probability, 3, ROUND_HALF_EVEN)}%"


def share_of(part: float, whole: float) -> str:
    """Write one η as a percentage of another, rounded down unless they agree to five figures."""
    if _reaches(part, whole):
        return "100%"
    return f"{at_least(100 * part / whole, 4 if part > 0.999 * whole else 3)}%"


def gap_text(gap: float) -> str:
    """Write a relative gap, rounded up."""
    return f"{float(at_most(gap, 2)):.1e}".replace("e-0", "e-") if gap else "0"


def decimals_for(largest: float) -> str:
    """Choose a table's format: the paper's three decimals, unless that would hide its numbers."""
    return ".3f" if largest == 0 or LEAST_FIXED <= largest < MOST_FIXED else ".2e"


def with_decimals(lower: float, upper: float, decimals: int = 3) -> str:
    """Write η as `between` does, but never with fewer decimals: sooner than that, both bounds."""
    if upper == 0:
        return f"{0:.{decimals}f}"
    # The factor counts the digit that rounding up may add, as from 9.9999 to 10.000.
    least = max(math.floor(math.log10(upper * 1.001)) + 1, 0) + decimals
    if least > FLOAT_FIGURES:
        return between(lower, upper)
    for figures in range(max(least, 6), least - 1, -1):
        text = _written(lower, figures, ROUND_HALF_EVEN)
        if text == _written(upper, figures, ROUND_HALF_EVEN):
            return text
    return f"{at_least(lower, least + 1)} to {at_most(upper, least + 1)}"
