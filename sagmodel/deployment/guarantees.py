"""What a random plan guarantees against a target that knows its odds, but not its draw.

Let a be the exposure that one sensor at some drop gives a path, and f the chance of one more sensor
there than the sure n. The counts are negatively associated, so the chance of a miss is at most

    Π over the drops of exp(−a n) · (1 − f (1 − exp(−a))).

Where paths are few, that is worked out for each. Otherwise a is at most A, the most that the drop
can give any path, and so f counts at least as f (1 − exp(−A)) / A of divisible effort. The cheapest
path against that effort is then a guarantee. That bound holds path by path, so it also holds where
chance picks the path.
"""

from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import Floats, ratio
from sagmodel.deployment.rounding import Odds
from sagmodel.game import Game
from sagmodel.game._chains import most_from_one_drop
from sagmodel.game.certificate import least_exposure
from sagmodel.game.routes import enumerate_routes
from sagmodel.solvers.lp.formulations import is_within_limits, path_exposures

MOST_CHANCE = 1 - 1e-15
"""No sensor is certain to detect, and the logarithm stays finite."""


def discounted(game: Game) -> Game:
    """Return the game in which each drop counts only with its factor (1 − exp(−A)) / A."""
    sensors = []
    for sensor in game.sensors:
        most = most_from_one_drop(sensor.factors(), game.graph.reachable)
        sensors.append(replace(sensor, discount=ratio(-np.expm1(-most), most, otherwise=1.0)))
    return game.with_sensors(sensors)


class Judge:
    """Finds the exposure that plans guarantee in one game: −ln of the chance of a miss."""

    def __init__(self, game: Game) -> None:
        self.game, self.discounted = game, discounted(game)
        self._by_paths = is_within_limits(game, "path-searcher")
        if self._by_paths:
            routes = enumerate_routes(game.graph)
            self._exposures = path_exposures(game, routes).tocsr()
            in_place = game.graph.at_states(game.exposure(np.zeros(game.useful().shape)))
            self._in_place = in_place[routes].sum(axis=1)

    def fixed(self, counts: Floats) -> float:
        """Return η against the target's best reply."""
        return least_exposure(self.game, counts.reshape(-1, self.game.graph.cells))

    def random(self, odds: Odds) -> float:
        """Return the guarantee by paths if they are few, and else by the factor."""
        return self._random_by_paths(odds) if self._by_paths else self.random_by_factor(odds)

    def random_by_factor(self, odds: Odds) -> float:
        """Return the guarantee that any game has, however many its paths."""
        factors = np.array([sensor.discount for sensor in self.discounted.sensors])
        return self.fixed(odds.sure + factors * odds.fraction)

    def _random_by_paths(self, odds: Odds) -> float:
        useful, terms = self.game.by_kind(self.game.useful()), self._exposures.copy()
        sure, fraction = (table[useful][terms.indices] for table in (odds.sure, odds.fraction))
        detecting = np.minimum(-fraction * np.expm1(-terms.data), MOST_CHANCE)
        terms.data = terms.data * sure - np.log1p(-detecting)
        return float((terms.sum(axis=1) + self._in_place).min())
