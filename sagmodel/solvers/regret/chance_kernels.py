"""The compiled loops for chance's part in regret matching: the drifter, and the root.

Chance has no regrets. In each iteration it takes the odds μ ∝ p · exp(−w) against the effort that
is played. These loops work in float64, and on chances of a miss as `chance.drifter` does.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats, Integers
from sagmodel.solvers.compiling import in_order

MOST_EXPOSURE = 600.0
"""More exposure, above that time's least, counts as this much. The miss then stays above 0."""


class ChanceState(NamedTuple):
    """The root's branches, and the drifter's states. A game without chance has none of either.

    Attributes
    ----------
    log_odds, cost, share, share_sum
        By branch of the root, with the drifter as one, the last: ln p, its present η, its present
        μ, and the weighted sum of those.
    is_picked
        Whether the evader picks its start, and so is one branch. Otherwise each start is one.
    layers, site, first_arc, head, odds, start
        The drifter's graph, with sites in a padded table. Off the map is −1.
    onward, ahead, presence
        By state: the chance of a miss from there on and from the next time on, each in its time's
        own units, and μ.
    """

    log_odds: Floats
    cost: Floats
    share: Floats
    share_sum: Floats
    is_picked: bool
    layers: Integers
    site: Integers
    first_arc: Integers
    head: Integers
    odds: Floats
    start: Floats
    onward: Floats
    ahead: Floats
    presence: Floats


def no_chance() -> ChanceState:
    """Return the state for a game without chance, in the types that the loops are compiled for."""
    none, whole = (
        np.zeros(0),
        [np.zeros(0, kind) for kind in (np.int64, np.int32, *[np.uint32] * 2)],
    )
    layers, site, first_arc, head = whole
    return ChanceState(
        none, none, none, none, True, layers, site, first_arc, head, none, none, none, none, none
    )


@in_order
def drift_backward(chance: ChanceState, exposure: NDArray[np.float32]) -> float:
    """Find each state's chance of a miss, and return η against the drifter."""
    value, onward = 0.0, chance.onward
    for time in range(len(chance.layers) - 2, -1, -1):
        first, last = chance.layers[time], chance.layers[time + 1]
        least = np.inf
        for state in range(first, last):
            least = min(least, exposure[chance.site[state]] if chance.site[state] >= 0 else 0.0)
        largest, unexposed = 0.0, np.exp(-min(-least, MOST_EXPOSURE))
        for state in range(first, last):
            begin, end = np.uint64(chance.first_arc[state]), np.uint64(chance.first_arc[state + 1])
            ahead = 1.0 if begin == end else 0.0
            for arc in range(begin, end):
                ahead += chance.odds[arc] * onward[chance.head[arc]]
            own = exposure[chance.site[state]] if chance.site[state] >= 0 else 0.0
            missed = unexposed if own == 0 else np.exp(-min(own - least, MOST_EXPOSURE))
            chance.ahead[state], onward[state] = ahead, missed * ahead
            largest = max(largest, onward[state])
        for state in range(first, last):
            onward[state] = max(onward[state] / largest, 1e-300)
        value += least - np.log(largest)
    missed = 0.0
    for state in range(len(chance.start)):
        missed += chance.start[state] * onward[state]
    return float(value - np.log(missed))


@in_order
def drift_forward(chance: ChanceState, share: float, occupancy: NDArray[np.float32]) -> None:
    """Fill a table with where the drifter is if it is never found, times its share."""
    for site in range(len(occupancy)):
        occupancy[site] = 0
    presence, onward, missed = chance.presence, chance.onward, 0.0
    for state in range(len(chance.start)):
        missed += chance.start[state] * onward[state]
    for state in range(len(presence)):
        is_start = state < len(chance.start)
        presence[state] = share * chance.start[state] * onward[state] / missed if is_start else 0.0
    for state in range(len(presence)):
        if presence[state] < 1e-20:
            continue
        if chance.site[state] >= 0:
            occupancy[chance.site[state]] += presence[state]
        leaving = presence[state] / chance.ahead[state]
        for arc in range(
            np.uint64(chance.first_arc[state]), np.uint64(chance.first_arc[state + 1])
        ):
            head = chance.head[arc]
            presence[head] += leaving * chance.odds[arc] * onward[head]


@in_order
def share_out(chance: ChanceState, weight: float) -> None:
    """Find μ for the root's branches from their costs, and add it to the average."""
    highest, total = -np.inf, 0.0
    for branch in range(len(chance.cost)):
        highest = max(highest, chance.log_odds[branch] - chance.cost[branch])
    for branch in range(len(chance.cost)):
        chance.share[branch] = np.exp(chance.log_odds[branch] - chance.cost[branch] - highest)
        total += chance.share[branch]
    for branch in range(len(chance.cost)):
        chance.share[branch] /= total
        chance.share_sum[branch] += weight * chance.share[branch]
