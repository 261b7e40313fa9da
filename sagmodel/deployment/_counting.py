"""How many whole sensors a wanted probability needs."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sagmodel.deployment.planner import _quick_plan
from sagmodel.scenario import Scenario
from sagmodel.scenario._search import MOST_SENSORS
from sagmodel.scenario.kinds import kind_field


def until(seconds: float, stop: Callable[[], bool] | None) -> Callable[[], bool]:
    """Return a call that tells whether some seconds have passed, or the work is to stop."""
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() > deadline or bool(stop and stop())


def fewest(
    exposure_with: Callable[[int], float],
    wanted: float,
    first: int,
    most: int,
    is_over: Callable[[], bool],
) -> tuple[int, float]:
    """Return a count that reaches a wanted exposure while one less does not, and what it reaches.

    If not even the `most` reach it, return the best that was tried. Each try is a solve, so the
    next count is guessed from those that are known, but never too near either of them.
    """
    known, short, enough, count = {0: 0.0}, 0, most + 1, first
    while True:
        known[count] = exposure_with(count)
        short, enough = (short, count) if known[count] >= wanted else (count, enough)
        if enough - short == 1 or is_over():
            best = enough if enough in known else max(known.keys() - {0}, key=known.__getitem__)
            return best, known[best]
        if enough in known:
            share = (wanted - known[short]) / (known[enough] - known[short])
            count = short + math.ceil(min(max(share, 0.2), 0.8) * (enough - short))
        else:
            count = math.ceil(short * min(max(wanted / max(known[short], 1e-9), 2), 10))
        count = min(count, enough - 1)


class WholeNeed(NamedTuple):
    """Budgets in whole sensors, as changes to a game, and the exposure that they guarantee."""

    changes: dict[str, object]
    exposure: float


def whole_sensors_needed(
    scenario: Scenario,
    wanted: float,
    stop: Callable[[], bool] | None = None,
    seconds: float = math.inf,
) -> WholeNeed:
    """Scale all of a game's budgets together, and round them up, until a probability is reached.

    If it cannot be, return the best that was tried.
    """
    budgets = {
        kind_field(number, name): np.array(most)
        for number, kind in enumerate(scenario.kinds)
        for name in ("budget", "total_budget")
        if (most := getattr(kind, name)) is not None
    }
    largest = max(int(max(most.max() for most in budgets.values())), 1)

    def scaled(count: int) -> dict[str, object]:
        return {name: np.ceil(most * count / largest).tolist() for name, most in budgets.items()}

    def exposure_with(count: int) -> float:
        return _quick_plan(scenario.replace(**scaled(count)), stop).exposure

    most = min(MOST_SENSORS, max(largest, scenario.cells * scenario.horizon))
    count, exposure = fewest(
        exposure_with, -math.log1p(-wanted), min(largest, most), most, until(seconds, stop)
    )
    return WholeNeed(scaled(count), exposure)
