"""What a random plan guarantees against a target that knows its odds, but not its draw.

Let a be the exposure that one sensor at some drop gives a path, and f the chance of one more sensor
there than the sure n. The counts are negatively associated, so the chance of a miss is at most

    Π over the drops of exp(−a n) · (1 − f (1 − exp(−a))).

Where paths are few, that is worked out for each. Otherwise a is at most A, the most that the drop
can give any path, and so f counts at least as f (1 − exp(−A)) / A of divisible effort. The cheapest
path against that effort is then a guarantee.

That shares the sensor's chance equally among the steps of its life. It can also be counted in their
order. If a_k bounds the exposure x_k at age k, then

    1 − exp(−Σ x_k) ≥ Σ_k exp(−(a_0 + .. + a_{k−1})) · (1 − exp(−a_k)) · x_k / a_k,

which acts like a fade. It is far better against a target that spreads out, and meets each sensor
only once. Any mixture of the two holds too. Both hold path by path, and so also with chance.

A buoy detects at its first look all that it ever would of a target that stops. For buoys, that look
alone is counted, with its own chance 1 − exp(−x_0) in each cell, and the product is kept exact.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, ratio
from sagmodel.deployment.rounding import Odds
from sagmodel.game import Game, Sensor
from sagmodel.game._chains import UsualForm, most_from_one_drop, usual_form
from sagmodel.game.certificate import least_exposure
from sagmodel.game.routes import enumerate_routes
from sagmodel.solvers.lp.formulations import is_within_limits, path_exposures

MOST_CHANCE = 1 - 1e-15
"""No sensor is certain to detect, and the logarithm stays finite."""

_MIXTURES = (0.25, 0.5, 0.75, 1.0)


def discounted(game: Game) -> Game:
    """Return the game in which each drop counts only with its factor (1 − exp(−A)) / A."""
    sensors = []
    for sensor in game.sensors:
        most = most_from_one_drop(sensor.factors(), game.graph.reachable)
        sensors.append(replace(sensor, discount=ratio(-np.expm1(-most), most, otherwise=1.0)))
    return game.with_sensors(sensors)


def _in_order(game: Game) -> Game | None:
    """Return the game in which a sensor's first looks count most, or None if that adds nothing."""
    sensors, shape, lasts = [], game.exposure_map.shape, False
    for sensor, chain in zip(game.sensors, game.exposure_map.chains, strict=True):
        if (form := usual_form(chain, shape)) is None:
            return None
        nearest = 1.0 if form.footprint is None else form.footprint.max(axis=0).toarray().ravel()
        most = form.lasting * (form.efficiency * nearest * game.graph.reachable).max(axis=1)
        unseen = np.exp(-np.cumsum(np.pad(most[:, :-1], ((0, 0), (1, 0))), axis=1))
        faded = form.lasting * unseen * ratio(-np.expm1(-most), most)
        sensors.append(_with_limits_of(sensor, UsualForm(form.footprint, faded, form.efficiency)))
        lasts |= bool((np.count_nonzero(most, axis=1) > 1).any())
    return game.with_sensors(sensors) if lasts else None


def _first_looks(game: Game) -> Game | None:
    """Return the game in which a drop's exposure is at most its first look's chance to detect."""
    sensors, shape = [], game.exposure_map.shape
    for sensor, chain in zip(game.sensors, game.exposure_map.chains, strict=True):
        if (form := usual_form(chain, shape)) is None:
            return None
        at_first = np.diag(form.lasting)[:, None] * form.efficiency
        # The chance is concave, so a weaker look gets its share.
        most = float(at_first.max()) or 1.0
        chances = sparse.eye_array(shape[1], format="csr")
        chances = chances if form.footprint is None else form.footprint.copy()
        chances.data = -np.expm1(-most * chances.data)
        sensors.append(
            _with_limits_of(sensor, UsualForm(chances, np.eye(shape[0]), at_first / most))
        )
    return game.with_sensors(sensors)


def _with_limits_of(sensor: Sensor, form: UsualForm) -> Sensor:
    """Return a sensor that may be dropped as another may, but works by some factors."""
    limits = {name: getattr(sensor, name) for name in ("budget", "total_budget", "may_drop", "cap")}
    return Sensor(form.efficiency, lasting=form.lasting, footprint=form.footprint, **limits)


class Judge:
    """Finds the exposure that plans guarantee in one game: −ln of the chance of a miss.

    With `has_buoys`, a random plan is credited with its first looks alone.
    """

    def __init__(self, game: Game, has_buoys: bool = False) -> None:
        self.game = game
        self._first_looks = _first_looks(game) if has_buoys else None
        self._in_order = None if self._first_looks else _in_order(game)
        self._by_paths = not self._first_looks and is_within_limits(game, "path-searcher")
        if self._by_paths:
            routes = enumerate_routes(game.graph)
            self._exposures = path_exposures(game, routes).tocsr()
            in_place = game.graph.at_states(game.exposure(np.zeros(game.useful().shape)))
            self._in_place = in_place[routes].sum(axis=1)

    @cached_property
    def discounted(self) -> Game:
        """The game from `discounted`. Buoys have no use for it."""
        return discounted(self.game)

    @property
    def _cautious_games(self) -> list[Game]:
        """The divisible games whose optima are good odds for a random plan."""
        return list(filter(None, (self._in_order, self._first_looks or self.discounted)))

    def fixed(self, counts: Floats) -> float:
        """Return η against the target's best reply."""
        return least_exposure(self.game, counts.reshape(-1, self.game.graph.cells))

    def random(self, odds: Odds) -> float:
        """Return the guarantee by paths if they are few, and else by the factors."""
        return self._random_by_paths(odds) if self._by_paths else self.random_by_factor(odds)

    def random_by_factor(self, odds: Odds) -> float:
        """Return the guarantee that any game has, however many its paths."""
        graph, rows = self.game.graph, self.game.useful().shape
        sure = self.game.exposure(odds.sure.reshape(rows).astype(float))
        if self._first_looks:
            fraction = odds.fraction.reshape(rows)
            terms = self._first_looks.exposure_map.matrix(fraction > 0)
            detecting = np.minimum(terms.data * fraction[fraction > 0][terms.indices], MOST_CHANCE)
            terms.data = -np.log1p(-detecting)
            return graph.value(graph.cost_to_go(sure + terms.sum(axis=1).reshape(sure.shape)))
        first, *others = (
            game.exposure_map(odds.fraction.reshape(rows)) for game in self._cautious_games
        )
        mixed = [
            first,
            *(first + share * (other - first) for other in others for share in _MIXTURES),
        ]
        return max(graph.value(graph.cost_to_go(sure + exposure)) for exposure in mixed)

    def _random_by_paths(self, odds: Odds) -> float:
        useful, terms = self.game.by_kind(self.game.useful()), self._exposures.copy()
        sure, fraction = (table[useful][terms.indices] for table in (odds.sure, odds.fraction))
        detecting = np.minimum(-fraction * np.expm1(-terms.data), MOST_CHANCE)
        terms.data = terms.data * sure - np.log1p(-detecting)
        return float((terms.sum(axis=1) + self._in_place).min())
