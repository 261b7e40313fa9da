"""The reach that a target of some speed needs. Speeds are in cells a step.

In t steps a target can reach the cells within t times the convex hull of its moves. So a reach is
safe if that hull holds the circle of the true speed, and whatever else it holds is the error.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Current, Tracks
from sagmodel.scenario.edits._chance_fields import scaled_current
from sagmodel.scenario.spaces import ROUNDING

SMALL_EXCESS = 0.15
"""A hull may have so much more area than the circle, and still count as a good fit."""

LONGEST_MEASURED = 100
"""On a grid, a longer reach is judged by two circles between which its hull lies."""

HEX_SPEED = math.sqrt(3) / 2
"""The speed of steps to neighbouring hexagons, in the direction between two of them."""


class Hull(NamedTuple):
    """The hull of the moves within a reach, the speed that it covers all round, and its area.

    Along a line, the area is a length.
    """

    reach: float
    speed: float
    area: float


def hull_of(kind: str, reach: float) -> Hull:
    """Return the hull for a reach, in one of the kinds of space."""
    if kind == "grid":
        return _grid_hull(math.floor((reach + ROUNDING) ** 2))
    steps = math.floor(reach + ROUNDING)
    if kind == "hex":
        return Hull(steps, steps * HEX_SPEED, 3 * HEX_SPEED * steps**2)
    return Hull(steps, steps, 2 * steps)


def safe_hull(kind: str, speed: float) -> Hull:
    """Return the hull of the least reach that covers a speed in every direction."""
    return next(_safe_hulls(kind, speed))


def km_a_step(scenario: Scenario) -> float:
    """Return the distance that the target covers in every direction in a step; 0 with no place."""
    if scenario.place is None:
        return 0.0
    return hull_of(scenario.space.kind, scenario.value_of("reach")).speed * scenario.place.cell_km


def at_same_speed(old: Scenario, new: Scenario) -> Scenario:
    """Return the new game with a step in which its target is as fast as the old one's."""
    before, after = km_a_step(old), km_a_step(new)
    if not (old.place and old.place.step_hours and new.place and before and 0 < after != before):
        return new
    if isinstance(old.drift, Current | Tracks) and old.evades == 0:  # Its reach plays no part.
        return new
    hours = float(f"{old.place.step_hours * after / before:.12g}")
    drift = (
        scaled_current(new.drift, steps=after / before)
        if isinstance(new.drift, Current)
        else new.drift
    )
    return new.replace(place=dict(new.place) | {"step_hours": hours}, drift=drift)


def excess(kind: str, speed: float) -> float:
    """Return the share by which the safe hull's area passes that of the true speed's circle."""
    return max(safe_hull(kind, speed).area / _circle(kind, speed) - 1, 0.0) if speed else 0.0


def fitting_speed(kind: str, speed: float) -> float:
    """Return the least speed, from the given one on, whose excess is small."""
    if excess(kind, speed) <= SMALL_EXCESS:
        return speed
    dimensions = 2 if kind in {"grid", "hex"} else 1

    def least_for(hull: Hull) -> float:
        allowed = (1 + SMALL_EXCESS - ROUNDING) * _circle(kind, 1)
        return float((hull.area / allowed) ** (1 / dimensions))

    return next(least_for(h) for h in _safe_hulls(kind, speed) if least_for(h) <= h.speed)


def _circle(kind: str, speed: float) -> float:
    return math.pi * speed**2 if kind in {"grid", "hex"} else 2 * speed


def _safe_hulls(kind: str, speed: float) -> Iterator[Hull]:
    """Yield the hulls that cover a speed, from the smallest on."""
    speed *= 1 - ROUNDING
    if kind == "grid" and speed > LONGEST_MEASURED:
        reach = speed * (1 + 2 * ROUNDING) + math.sqrt(2)
        yield Hull(reach, reach - math.sqrt(2), math.pi * reach**2)
    # On a grid this counts the reach's square, and elsewhere the reach.
    count = math.ceil({"grid": speed**2, "hex": speed / HEX_SPEED}.get(kind, speed))
    while True:
        hull = _grid_hull(count) if kind == "grid" else hull_of(kind, count)
        if hull.speed >= speed * (1 - ROUNDING):
            yield hull
        count += 1


@lru_cache(maxsize=1024)
def _grid_hull(squared_reach: int) -> Hull:
    reach = math.sqrt(squared_reach)
    if reach > LONGEST_MEASURED + 2:
        return Hull(reach, reach - math.sqrt(2), math.pi * squared_reach)
    if not squared_reach:
        return Hull(0.0, 0.0, 0.0)
    # One quarter, clockwise from the top, by Andrew's monotone chain (1979).
    last = math.isqrt(squared_reach)
    tops = [(x, math.isqrt(squared_reach - x * x)) for x in range(last + 1)]
    corners: list[tuple[int, int]] = []
    for point in dict.fromkeys([*tops, (last, 0)]):
        while corners[1:] and _turn(corners[-2], corners[-1], point) >= 0:
            corners.pop()
        corners.append(point)
    sides = list(zip(corners[1:], corners, strict=False))
    doubled_areas = [_turn((0, 0), *side) for side in sides]
    speed = min(area / math.dist(*side) for area, side in zip(doubled_areas, sides, strict=True))
    return Hull(reach, speed, 2.0 * sum(doubled_areas))


def _turn(first: tuple[int, int], second: tuple[int, int], third: tuple[int, int]) -> int:
    """Return twice a triangle's area, which is negative if its corners run clockwise."""
    (x, y), (x2, y2), (x3, y3) = first, second, third
    return (x2 - x) * (y3 - y) - (y2 - y) * (x3 - x)
