"""The searcher's side of regret matching, in plain NumPy, for any exposure map and effort set.

Each row of the effort, a time of one kind of sensor, keeps a regret R for each cell. Against the
target's latest distribution, with u the worth of a unit in each cell and ū its mean in play:

    R ← max(growth · R + u − ū, 0)
    φ ∝ max(R + OPTIMISM · (u − ū), 0)

The second line guesses that the last gain will come again, as in Farina, Kroer and Sandholm (2021),
"Faster game solving via predictive Blackwell approachability". Under a cap, ū is the mean over the
cells that are below it, and a full cell's regret grows no further. Under a total budget, the
amounts by time take a projected gradient step along ū.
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

WEIGHT_UNIT = 1000
"""The iteration that has the weight 1. It keeps the sums within the range of float32."""


def growth(iteration: int) -> float:
    """Return the factor by which the regrets swell in one iteration, counted from 1."""
    return 1 + GROWTH / iteration


def weight_in_average(iteration: int) -> float:
    """Return an iteration's weight in both players' averages, which grows as its square."""
    return (iteration / WEIGHT_UNIT) ** 2 if iteration % AVERAGE_EVERY == 0 else 0.0


class Searcher:
    """The searcher's regrets, its present `effort`, and the weighted sums for the averages.

    `step` is the length of the gradient step under a total budget.
    """

    def __init__(self, game: Game, step: float) -> None:
        self._game, self._step, self._useful = game, step, game.useful()
        self.effort = game.efforts.spread(self._useful)
        self._spending = self.effort.sum(axis=1)
        self._most = game.efforts.share_out(self._useful.astype(float), game.efforts.budget).sum(
            axis=1
        )
        self._weights, self._regret = self._useful.astype(float), np.zeros(self._useful.shape)
        self.effort_sum = np.zeros(self._useful.shape)
        self.occupancy_sum = np.zeros(game.exposure_map.shape)

    def reply(self, occupancy: Floats, iteration: int) -> None:
        """Update the regrets and the effort against the target's distribution."""
        efforts, worth = self._game.efforts, self._game.worth(occupancy)
        in_play = self._weights * (self.effort < efforts.cap)
        mean = ratio((in_play * worth).sum(axis=1), in_play.sum(axis=1))
        if efforts.has_caps:  # Where every cell is full, the least valuable one sets the price.
            least = np.where(self._useful, worth, worth.max()).min(axis=1)
            mean = np.where(in_play.any(axis=1), mean, least)
        gain = worth - mean[:, None]
        self._regret = np.maximum(growth(iteration) * self._regret + gain, 0) * self._useful
        predicted = np.maximum(self._regret + OPTIMISM * gain, 0)
        self._weights = (predicted + LEAST_WEIGHT) * self._useful
        self.effort = efforts.share_out(self._weights, self._spending)
        if efforts.has_caps:
            self._hold_back_full_cells()

        if weight := weight_in_average(iteration):
            self.effort_sum += weight * self.effort
            self.occupancy_sum += weight * occupancy
        if efforts.has_totals:
            wished = self._spending + self._step * mean
            self._spending = efforts.nearest_spending(wished, self._most)
            self.effort = efforts.share_out(self._weights, self._spending)

    def _hold_back_full_cells(self) -> None:
        """Cut a full cell's regret to what just fills it, so that it can fall again at once."""
        is_full = self.effort >= self._game.efforts.cap
        weight, effort = (np.where(is_full, 0, table) for table in (self._weights, self.effort))
        per_unit = ratio(weight.sum(axis=1), effort.sum(axis=1), otherwise=np.inf)
        filling = per_unit[:, None] * np.where(is_full, self.effort, 1)
        self._regret = np.where(is_full, np.minimum(self._regret, filling), self._regret)
