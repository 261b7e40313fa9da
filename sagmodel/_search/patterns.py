"""The usual patterns, a ring and an even grid, each against the evader that is best against it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.deployment._positions import at_real_positions
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.rounding import Odds, whole_game
from sagmodel.game import Game
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Current
from sagmodel.solution import digits

SIZES = (0.25, 0.4, 0.55, 0.7, 0.85, 1.0)
"""A pattern is tried at these shares of the distance that the target can have gone."""

RING_WIDTH = 1.0
"""In cells."""


class Pattern(NamedTuple):
    """The exposure that a pattern guarantees at its best size.

    Attributes
    ----------
    known
        With evenly spaced places, which the target knows.
    by_lot
        With places that are drawn at random, evenly along the ring or over the area.
    """

    name: str
    known: float
    by_lot: float

    def texts(self) -> tuple[str, str]:
        """Write both as probabilities of detection."""
        return digits.percent_at_least(self.known), digits.percent_at_least(self.by_lot)


def _ring(count: int) -> Floats:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _grid(count: int) -> Floats:
    """Return the points of a square grid that fill the unit circle, from the middle outward."""
    side = np.arange(-int(count**0.5) - 1, int(count**0.5) + 2)
    points = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2) * (np.pi / count) ** 0.5
    return np.asarray(points[np.argsort(np.hypot(*points.T), kind="stable")[:count]])


_SHAPES: dict[str, tuple[Callable[[int], Floats], Callable[[Floats], Floats]]] = {
    "A ring": (_ring, np.abs),
    "An even grid": (_grid, lambda beyond: np.maximum(beyond, 0)),
}
"""Each pattern's points, and a cell's distance from it, given how far beyond its circle that is."""


def usual_patterns(scenario: Scenario) -> list[Pattern]:
    """Judge both patterns in the game for a real search, with the sensors dropped without delay."""
    game = whole_game(scenario, at_real_positions(scenario, Game.from_scenario(scenario)))[0]
    judge = Judge(game, scenario._has_buoys)
    centres, first = Lattice.of(scenario).centres, game.sensors[0]
    stock = np.minimum(np.cumsum(first.budget), first.total_budget)  # type: ignore[arg-type]
    times = np.repeat(np.arange(scenario.horizon), np.diff(stock, prepend=0).astype(int))
    middles, radii = _circles(scenario, game, centres)
    may_drop, found = (
        np.ones(scenario.cells, bool) if first.may_drop is None else first.may_drop,
        [],
    )

    def distances(point: Floats) -> Floats:
        return np.asarray(np.where(may_drop, np.linalg.norm(centres - point, axis=1), np.inf))

    def known(points: Floats) -> float:
        counts = np.zeros(game.useful().shape)
        np.add.at(counts, (times, [distances(point).argmin() for point in points]), 1)
        return judge.fixed(counts)

    def by_lot(radius: Floats, away: Callable[[Floats], Floats]) -> float:
        effort = np.zeros(game.useful().shape)
        for time, count in zip(*np.unique(times, return_counts=True), strict=True):
            off = away(distances(middles[time]) - radius[time])
            is_on = off <= off.min() + RING_WIDTH / 2
            effort[time] = count * is_on / is_on.sum()
        return judge.random(Odds.of(game, effort))

    sizes = _sizes(radii, times)
    for name, (points, away) in _SHAPES.items():
        unit = points(len(times))
        fixed = max(known(middles[times] + size[times, None] * unit) for size in sizes)
        found.append(Pattern(name, fixed, max(by_lot(size, away) for size in sizes)))
    return found


def _circles(scenario: Scenario, game: Game, centres: Floats) -> tuple[Floats, Floats]:
    """Return, by time, the middle and the radius of where the target can be."""
    start = centres[np.array(scenario.start_cells) - 1].mean(axis=0)
    middles = np.tile(start, (scenario.horizon, 1))
    if isinstance(drift := scenario.drift, Current) and scenario.evades < 0.5:
        middles += np.outer(np.arange(scenario.horizon), [drift.east, -drift.north])
    distances = np.linalg.norm(centres - middles[:, None], axis=2)
    return middles, (distances * game.graph.reachable).max(axis=1)


def _sizes(radii: Floats, times: Integers) -> list[Floats]:
    """List radii by time: some stay as they are, and some grow with the target's reach."""
    steady = [np.full(len(radii), radii[time]) for time in times[[0, len(times) // 2, -1]]]
    return [share * radius for radius in (*steady, radii) for share in SIZES]
