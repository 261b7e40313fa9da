"""The ways to cut a search into hexagons and steps, and a first guess at what each is worth.

At each time of the game, the real target is in some cell. A layout is safe if those cells always
make a path of the game, and if a sensor is credited only with cells that it covers whole.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.analysis.speeds import HEX_SPEED
from sagmodel.analysis.units import cell_area
from sagmodel.game._current import WIDTH
from sagmodel.geo._discs import CORNER, scattered_chance, usable_km
from sagmodel.limits import limit
from sagmodel.scenario._search import Search
from sagmodel.scenario.place import FARTHEST_KM, KM_PER_NAUTICAL_MILE
from sagmodel.scenario.spaces import ROUNDING
from sagmodel.solution import digits

CERTAIN = 10.0
"""The efficiency of a buoy within its range. It misses once in 22,000 times."""

ROUND_MINUTES = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 720, 1440)
RINGS = (0, 1, 2)
"""A disc covers its own cell, and so many rings of cells around it."""

MOST_ARCS, MOST_SITES, MOST_STEPS = 400_000, 100_000, 100
"""A larger game would keep a planner waiting."""

EARTH_KM = 6371.0


def hexagons_within(steps: int) -> int:
    """Count the cells that are at most some steps from one."""
    return 3 * steps * (steps + 1) + 1


def safe_reach(cells_a_step: float) -> int:
    """Return the most steps between the cells of two points that are so far apart.

    The nearest cell that is n + 1 steps away lies past a corner, and for an even n, a little aside.
    """
    if not cells_a_step:
        return 0
    return next(
        steps
        for steps in count(max(int(cells_a_step / HEX_SPEED), 1))
        if math.hypot((steps + 1) * HEX_SPEED - 2 * CORNER, 0.5 * (steps % 2 == 0)) > cells_a_step
    )


@dataclass(frozen=True)
class Layout:
    """One way to make a game of a search.

    Attributes
    ----------
    rings
        The rings of cells around its own that a buoy covers; None if it covers no cell whole.
    """

    search: Search
    cell_km: float
    minutes: int
    horizon: int
    rings: int | None

    @property
    def step(self) -> float:
        """The length of a step, in hours."""
        return self.minutes / 60

    @property
    def first(self) -> int:
        """The first time, from 1, at which we have arrived. See `reach` for a sweep's."""
        steps = math.ceil(self.search.delay_hours / self.step - ROUNDING)
        return max(steps, int(self.search.sweep_rate is not None)) + 1

    @property
    def whole_horizon(self) -> int:
        """The times that fit into the search. A buoy's look takes no time, and a sweep a step."""
        steps = self.search.hours / self.step
        has_time_to_look = self.search.range_km and self.first - 1 < steps
        return max(math.floor(steps + ROUNDING), self.first if has_time_to_look else 0)

    @property
    def is_shortened(self) -> bool:
        """Whether the game ends before the search does."""
        return self.horizon < self.whole_horizon

    @cached_property
    def budgets(self) -> list[int]:
        """The sensors that can be in the water by each time from the first, and not the one before.

        The first ones go in on arrival, and the others at an even pace. No hour gets too many.
        """
        search, times = self.search, range(self.first - 1, self.horizon)
        if search.per_hour is None:
            return [search.sensors] * len(times)
        most = min(max(search.at_once, math.ceil(search.per_hour * self.step)), search.sensors)
        budgets: list[int] = []
        for time in times:
            on_scene = max(time * self.step - search.delay_hours, 0)
            due = search.at_once + math.floor(search.per_hour * on_scene + ROUNDING) - sum(budgets)
            in_this_hour = sum(budgets[max(len(budgets) + 1 - math.ceil(60 / self.minutes), 0) :])
            budgets.append(min(due, most, search.per_hour - in_this_hour))
        return budgets

    @property
    def life_hours(self) -> float:
        """How long a sensor works from its time on. One of a batch may be dropped a step sooner."""
        has_batches = self.search.per_hour and max(self.budgets) > self.search.at_once
        return self.search.life_hours - self.step * bool(has_batches)

    @cached_property
    def drops(self) -> Floats:
        """The sensors that are dropped at each time from the first, if none is held back."""
        return np.diff(np.minimum(np.cumsum(self.budgets), self.search.sensors), prepend=0.0)

    @property
    def efficiency(self) -> float:
        """α, for one sensor."""
        search = self.search
        if search.sweep_rate:
            swept = search.sweep_rate * min(self.step, self.life_hours)
            return float(digits.at_least(swept / cell_area("hex", self.cell_km), 4))
        if self.rings is not None:
            return CERTAIN
        chance = scattered_chance(usable_km(search.range_km or 0) / self.cell_km)
        return float(digits.at_least(-math.log1p(-chance), 4))

    @property
    def durability(self) -> int:
        """The further steps that a sensor works. A scattered buoy would only look again in vain."""
        if self.search.range_km and self.rings is None:
            return 0
        steps = math.floor(self.life_hours / self.step + ROUNDING)
        return max(steps - 1, 0)

    @cached_property
    def cells_a_step(self) -> float:
        """An evader's speed on the board, where the projection stretches the farthest ways."""
        search = self.search
        km_an_hour = search.knots * KM_PER_NAUTICAL_MILE * (search.evades > 0)
        farthest = search.error_km + km_an_hour * self.horizon * self.step
        angle = min(max(farthest / EARTH_KM, 1e-3), 1.5)
        return km_an_hour * self.step / self.cell_km * angle / math.sin(angle)

    @property
    def reach(self) -> int:
        """The most cells that the game's evader moves in a step.

        A sweep goes on for a whole step, so the target may be up to a step ahead of the game. It
        gains that lead in the steps before the search begins.
        """
        lead = self.first / (self.first - 1) if self.search.sweep_rate else 1
        return safe_reach(self.cells_a_step * lead)

    @cached_property
    def evaders_radii(self) -> Floats:
        """How far an evader can have gone at each time, in cells."""
        steps = np.arange(self.horizon)
        steps[1:] += self.search.sweep_rate is not None
        return np.asarray(self.search.error_km / self.cell_km + self.cells_a_step * steps)

    @property
    def _drift(self) -> tuple[float, float]:
        """The current's speed and the spread, in cells a step."""
        search = self.search
        speed = search.current_knots * KM_PER_NAUTICAL_MILE * self.step / self.cell_km
        return speed, search.spread_km * math.sqrt(self.step) / self.cell_km

    @cached_property
    def radii(self) -> Floats:
        """How far the target can be at each time. One that only drifts may stray farther."""
        (speed, spread), steps = self._drift, np.arange(self.horizon)
        if self.search.evades == 1:
            return self.evaders_radii
        if self.search.evades == 0:
            strays = 4 * math.hypot(spread, 0.4) * np.sqrt(steps)
            return np.asarray(self.evaders_radii + speed * steps + strays)
        farthest = self.evaders_radii[0] + (speed + max(WIDTH * spread, 2**0.5)) * steps
        return np.asarray(np.maximum(self.evaders_radii, farthest))

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The rows and the columns. No move of an evader leads to the edge."""
        before, last = self.radii[max(self.horizon - 2, 0)] + CORNER, self.radii[-1] + CORNER
        rows = max(int(last / HEX_SPEED), int(before / HEX_SPEED) + self.reach) + 1
        columns = math.ceil(max(last, before + self.reach)) + 1
        return 2 * (rows + rows % 2) + 1, 2 * columns + 1  # The middle row is not a shifted one.

    def fits(self) -> bool:
        """Tell whether the game is within the limits, and quick to solve."""
        if self.horizon > min(limit("horizon"), MOST_STEPS) or self.radii[-1] > limit("cells"):
            return False
        rows, columns = self.shape
        cells, footprint = (rows + 4) * (columns + 2), hexagons_within(self.rings or 0)
        drifts = (self.search.evades < 1) * math.pi * max(WIDTH * self._drift[1], 1.5) ** 2
        moves = hexagons_within(self.reach) + drifts / HEX_SPEED
        states = np.minimum(_cells_in(self.radii), cells).sum()
        return (
            cells <= limit("cells")
            and cells * self.horizon <= min(limit("cell_times"), MOST_SITES)
            and cells * moves <= limit("moves")
            and cells * footprint <= limit("footprint_pairs")
            and (states - _cells_in(self.radii[-1:])[0]) * moves <= min(limit("arcs"), MOST_ARCS)
            and self.cell_km * math.hypot(rows + 4, columns + 2) <= 2 * FARTHEST_KM
        )

    def promise(self) -> float:
        """Guess the exposure that sensors spread evenly would guarantee in the open sea."""
        spread = 2 * math.hypot(self._drift[1], 0.4) * np.sqrt(np.arange(self.horizon))
        radii = self.evaders_radii + spread * (self.search.evades == 0)
        shares = hexagons_within(self.rings or 0) / _cells_in(radii + 0.35 * (self.rings or 0))
        ages = np.arange(min(self.durability + 1, self.horizon))
        looks = np.exp(-self.efficiency * ages) * -math.expm1(-self.efficiency)
        working = np.convolve(self.drops, looks)[: len(self.drops)]
        found = working * shares[self.first - 1 :]
        return float(found.sum() if self.rings else -np.log1p(-np.minimum(found, 0.99)).sum())


def _cells_in(radii: Floats) -> Floats:
    """Estimate how many cells a circle touches."""
    return np.asarray(math.pi * (radii + 0.55) ** 2 / HEX_SPEED)


def layouts(search: Search) -> Iterator[Layout]:
    """Yield the layouts that fit: for the whole search if they can, or else for its first part."""
    delay = 60 * search.delay_hours
    steps = {*ROUND_MINUTES, *(math.ceil(delay / parts - ROUNDING) for parts in range(1, 7))}
    steps |= {math.ceil(60 * batch / (search.per_hour or 1)) for batch in (1, 2, 3)}
    for minutes in sorted(steps - {0}, reverse=True):
        for cell_km, rings in _cell_sizes(search):
            shortest = Layout(search, cell_km, minutes, 0, rings)
            shortest = replace(shortest, horizon=shortest.first)
            if shortest.first > shortest.whole_horizon or not shortest.fits():
                continue
            longest = _longest(shortest)
            if longest.life_hours <= 0:
                continue
            last_drop = longest.first + int(np.flatnonzero(longest.drops)[-1])
            if search.range_km and search.evades == 1 and longest.is_shortened:
                longest = replace(longest, horizon=last_drop)  # Only first looks will count.
            yield longest


def _longest(fitting: Layout) -> Layout:
    """Return the layout with as many times as fit."""
    least, most = fitting.horizon, min(fitting.whole_horizon, MOST_STEPS)
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (
            (middle, most) if replace(fitting, horizon=middle).fits() else (least, middle - 1)
        )
    return replace(fitting, horizon=least)


def _cell_sizes(search: Search) -> Iterator[tuple[float, int | None]]:
    """Yield sizes of cell, each with the rings that a buoy covers."""
    if search.range_km:
        for rings in RINGS:
            farthest_corner = math.hypot(rings + 0.5, CORNER / 2)
            yield float(digits.at_least(usable_km(search.range_km) / farthest_corner, 4)), rings
        for ranges in (3, 6):  # These are still fine enough for a shore.
            yield float(f"{ranges * search.range_km:.3g}"), None
    speed = max(search.knots * (search.evades > 0), search.current_knots) * KM_PER_NAUTICAL_MILE
    extent = search.error_km + speed * search.hours + 4 * search.spread_km * search.hours**0.5
    for across in (4, 6, 8, 11, 16, 22, 32, 45, 64, 128, 256):
        cell_km = float(f"{max(extent / across, 0.05):.3g}")
        if search.sweep_rate or cell_km * CORNER > (search.range_km or 0):
            yield cell_km, None
