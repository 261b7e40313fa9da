"""Round limits down to whole sensors, and draw whole counts with given means.

The draw is pivotal sampling, of Deville and Tillé (1998): first within each time, and then across
the times of each kind. So every draw keeps the budgets, and the counts are negatively associated
(Dubhashi, Jonasson and Ranjan, 2007), on which the guarantee of a random plan rests.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats
from sagmodel._util.readonly import ReadOnly
from sagmodel.errors import LimitError
from sagmodel.game import Game, Sensor
from sagmodel.scenario import Scenario

Counts = NDArray[np.int64]

ONE = 2**30
"""Chances are whole multiples of 1 / ONE, so that their sums are exact."""

NEARLY_WHOLE = 1e-6
"""A solver's amount that is so little below a whole number counts as that number."""

LAST_DIGITS = 1 + 1e-14
"""A limit that was computed, such as 2.9999999999999996, is whole within this factor."""

MOST_SENSORS = 1_000_000
"""A budget of more is not counted in sensors."""


def whole_game(scenario: Scenario, game: Game) -> tuple[Game, list[str]]:
    """Round every budget and cap down. Return that game, and a note on each limit that changed."""
    sensors, notes = [], []
    for sensor, label in zip(game.sensors, scenario.kind_labels, strict=True):
        whose = f" of sensor {label}" if scenario.extra_sensors else ""
        total = math.inf if sensor.total_budget is None else sensor.total_budget
        if min(sensor.budget.max(), total) > MOST_SENSORS:
            raise LimitError(
                f"budget: The budget{whose} is over {MOST_SENSORS:,} sensors at one time, too "
                "many to list. Make it the number of real sensors, and the efficiency that of one."
            )
        rounded = _rounded_down(sensor)
        if (sensor.budget > rounded.budget * LAST_DIGITS).any():
            amounts = np.unique(sensor.budget[sensor.budget > 0])
            to = f" from {amounts[0]:.15g} to {rounded.budget.max():g}" if len(amounts) == 1 else ""
            notes.append(f"The budget{whose} is rounded down{to} at each time.")
        for name in ("total_budget", "cap"):
            before, after = getattr(sensor, name), getattr(rounded, name)
            if before is not None and before > after * LAST_DIGITS:
                title = name.replace("_", " ")
                notes.append(f"The {title}{whose} is rounded down from {before:.15g} to {after:g}.")
        sensors.append(rounded)
    return game.with_sensors(sensors), notes


def _rounded_down(sensor: Sensor) -> Sensor:
    total, cap = (
        None if most is None else float(np.floor(most * LAST_DIGITS))
        for most in (sensor.total_budget, sensor.cap)
    )
    return replace(
        sensor, budget=np.floor(sensor.budget * LAST_DIGITS), total_budget=total, cap=cap
    )


@dataclass(frozen=True)
class Odds(ReadOnly):
    """By kind, time and cell: the `sure` sensors, and the `chance` of one more, in 1 / ONE."""

    sure: Counts
    chance: Counts

    @classmethod
    def of(cls, game: Game, effort: Floats) -> "Odds":
        """Split an effort that keeps a game's limits, all of which are whole."""
        effort = game.by_kind(game.efforts.repair(effort) * game.useful())
        sure = np.floor(effort + NEARLY_WHOLE).astype(np.int64)
        chance = (np.maximum(effort - sure, 0) * ONE).astype(np.int64, order="C")
        chance[chance < NEARLY_WHOLE * ONE] = 0
        for limit in (each for each in game.efforts.limits if not each.is_by_drop):
            groups = zip(limit.most, limit.grouped(sure), limit.grouped(chance), strict=True)
            for most, counts, chances in groups:
                if np.isfinite(most):
                    _cut_to(chances, int(most) - int(counts.sum()))
        return cls(sure, chance)

    @property
    def fraction(self) -> Floats:
        """The chance of one more sensor, from 0 to 1."""
        return self.chance / ONE

    def draw(self, random: np.random.Generator) -> Counts:
        """Draw whole counts, each with the mean ``sure + fraction``."""
        counts = self.sure.copy()
        for own, chances in zip(counts, self.chance, strict=True):
            flat, cells = own.reshape(-1), chances.shape[1]
            undecided = [
                _pivot(flat, [(time * cells + c, int(row[c])) for c in np.flatnonzero(row)], random)
                for time, row in enumerate(chances)
            ]
            last, chance = _pivot(flat, undecided, random)
            flat[last] += random.integers(ONE) < chance
        return counts


def _cut_to(chances: Counts, sensors: int) -> None:
    """Scale chances down in place, so that they add up to no more than some sensors."""
    if (total := int(chances.sum())) > sensors * ONE:
        chances[...] = chances.astype(object) * (sensors * ONE) // total  # In exact integers.


def _pivot(
    counts: Counts, entrants: list[tuple[int, int]], random: np.random.Generator
) -> tuple[int, int]:
    """Decide all but one of some drops, each given with its chance; return that one with its own.

    Two drops at a time pool their chances. One keeps what is left open, and the other is decided.
    """
    holder, held = 0, 0
    for drop, chance in entrants:
        if not chance:
            continue
        pooled = held + chance
        if pooled < ONE:
            holder, held = holder if random.integers(pooled) < held else drop, pooled
        elif random.integers(2 * ONE - pooled) < ONE - chance:
            counts[holder] += 1
            holder, held = drop, pooled - ONE
        else:
            counts[drop] += 1
            held = pooled - ONE
    return holder, held
