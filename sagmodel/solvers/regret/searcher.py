"""The searcher's side of regret matching, in plain NumPy, for any exposure map and effort set.

Each row of the effort, a time of one kind of sensor, keeps a regret R for each cell. Against the
target's latest distribution, with u the worth of a unit in each cell and ū its mean in play:

    R ← [growth · R + u − ū]⁺
    φ ∝ [R + OPTIMISM · (u − ū)]⁺

The second line guesses that the last gain will come again, as in Farina, Kroer and Sandholm (2021),
"Faster game solving via predictive Blackwell approachability". [·]⁺ is the nearest multiple of an
allowed row of effort. Without a cap, that only sets negative numbers to 0. With one, it is the
method of Grand-Clément and Kroer (2021), "Conic Blackwell algorithm". Under a total budget, the
amounts by time take a projected gradient step along the mean worth of the cells that have room.
"""

import numpy as np

from sagmodel._util.arrays import Floats, ratio
from sagmodel.game import Game

OPTIMISM = 0.5
"""The share of the last gain that is expected again."""

LEAST_WEIGHT = 1e-12
"""Every useful cell keeps this weight, so that a row with no regret spreads its effort evenly."""

GROWTH = 0.09
"""The regrets swell as the iteration to this power, which shortens the steps a little.

Left alone, the steps settle at the edge of stability, and late bursts spoil the averages.
"""

AVERAGE_EVERY = 5
"""Only some iterations pay for joining the average.

The number is odd, because the strategies can swing from one iteration to the next, and the average
must see both sides.
"""

NEARLY_FULL = 0.999
"""A cell with this share of its cap has no room."""

PROJECTION_TOLERANCE, MOST_PROJECTION_STEPS = 1e-6, 30
"""The projection under a cap usually takes a few steps."""

WEIGHT_UNIT = 1000
"""The iteration that has the weight 1. It keeps the sums within the range of float32."""


def growth(iteration: int) -> float:
    """Return the factor by which the regrets swell in one iteration, counted from 1."""
    return 1 + GROWTH / iteration


def weight_in_average(iteration: int) -> float:
    """Return an iteration's weight in both players' averages, which grows as its square."""
    return (iteration / WEIGHT_UNIT) ** 2 if iteration % AVERAGE_EVERY == 0 else 0.0


def most_spending(game: Game) -> Floats:
    """Return what each row can spend on useful drops, within its budget and its cap."""
    return np.asarray(
        game.efforts.share_out(game.useful().astype(float), game.efforts.budget).sum(axis=1)
    )


class Searcher:
    """The searcher's regrets, its present `effort`, and the weighted sums for the averages.

    `step` is the length of each kind's gradient step under a total budget.
    """

    def __init__(self, game: Game, step: Floats) -> None:
        self._game, self._step, self._useful = game, game.efforts.by_row(step), game.useful()
        self.effort = game.efforts.spread(self._useful)
        self._spending, self._most = self.effort.sum(axis=1), most_spending(game)
        self._shares = ratio(self.effort, self._spending[:, None])
        self._regret = np.zeros(self._useful.shape)
        self.effort_sum = np.zeros(self._useful.shape)
        self.occupancy_sum = np.zeros(game.exposure_map.shape)

    def reply(self, occupancy: Floats, iteration: int) -> None:
        """Update the regrets and the effort against the target's distribution."""
        efforts, worth = self._game.efforts, self._game.worth(occupancy)
        mean = (self._shares * worth).sum(axis=1)
        gain, price = worth - mean[:, None], self._price(worth, mean)
        self._regret = self._nearest_multiple(growth(iteration) * self._regret + gain)
        predicted = self._nearest_multiple(self._regret + OPTIMISM * gain)
        weights = (predicted + LEAST_WEIGHT) * self._useful
        self._shares = ratio(weights, weights.sum(axis=1, keepdims=True))

        if weight := weight_in_average(iteration):
            self.effort_sum += weight * self._shares * self._spending[:, None]
            self.occupancy_sum += weight * occupancy
        if efforts.has_totals:
            wished = self._spending + self._step * price
            self._spending = efforts.nearest_spending(wished, self._most)
        self.effort = self._shares * self._spending[:, None]

    def _price(self, worth: Floats, mean: Floats) -> Floats:
        """Return each row's mean worth over the cells in play that have room, if there are any."""
        efforts = self._game.efforts
        if not (efforts.has_caps and efforts.has_totals):
            return mean
        below = self._shares * (self.effort < NEARLY_FULL * efforts.cap)
        held = below.sum(axis=1)
        return np.where(held > 0, ratio((below * worth).sum(axis=1), held), mean)

    def _nearest_multiple(self, table: Floats) -> Floats:
        """Project each row on the multiples of its allowed efforts."""
        efforts, table = self._game.efforts, np.where(self._useful, table, -np.inf)
        nearest = np.maximum(table, 0)
        if efforts.has_caps:
            cells_to_fill = ratio(self._spending, efforts.cap[:, 0])
            is_over = cells_to_fill * nearest.max(axis=1) > nearest.sum(axis=1)
            nearest[is_over] = project_under_cap(table[is_over], cells_to_fill[is_over, None])
        return nearest


def project_under_cap(rows: Floats, cells_to_fill: Floats) -> Floats:
    """Return the nearest rows ≥ 0 in which no entry is over their sum / `cells_to_fill`.

    With m for `cells_to_fill`, the entries z above some threshold t are cut to one level, and all
    are raised by what is cut, F(t) = Σ (z − t)⁺, over m. The sum is m times the level where

        G(t) = Σ (z + F(t) / m)⁺ − 2 F(t) − m t = 0.

    G falls, and is linear in pieces. Newton's method finds its root, kept safe by bisection.
    An entry of −∞ stays 0.
    """
    high = rows.max(axis=1, keepdims=True)
    low = np.where(np.isfinite(rows), rows, high).min(axis=1, keepdims=True)
    threshold, enough = (low + high) / 2, PROJECTION_TOLERANCE * (abs(low) + abs(high))
    for _ in range(MOST_PROJECTION_STEPS):
        cut = np.maximum(rows - threshold, 0).sum(axis=1, keepdims=True)
        raised = np.maximum(rows + cut / cells_to_fill, 0)
        nearest: Floats = np.clip(threshold + cut / cells_to_fill, 0, raised)
        error = raised.sum(axis=1, keepdims=True) - 2 * cut - cells_to_fill * threshold
        is_found = (abs(error) <= enough) | (high - low <= enough)
        if is_found.all():
            break
        low, high = np.where(error > 0, threshold, low), np.where(error > 0, high, threshold)
        full, positive = (x.sum(axis=1, keepdims=True) for x in (rows > threshold, raised > 0))
        slope = full * positive / cells_to_fill - 2 * full + cells_to_fill
        newton = np.maximum(threshold + ratio(error, slope, otherwise=np.inf), low)
        guess = np.where(newton < high, newton, (low + high) / 2)
        threshold = np.where(is_found, threshold, guess)
    return nearest
