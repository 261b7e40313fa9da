"""A target that picks its start: the one place that says how. `_chance_graph` has a prior.

Each function takes a number for each state at time 1, such as the exposure from there onward. Two
compiled loops restate the choice for speed: `_start` in `solvers/regret/kernels.py`, and the root
of the network in `solvers/interior/passes.py`. They only propose, and the certificate comes here.
"""

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, cleaned, ratio
from sagmodel._util.blocks import ones


def value(cost: Floats) -> float:
    """Return the exposure of the whole search, given that from each start onward: (19)."""
    return float(cost.min())


def best(cost: Floats) -> int:
    """Return the start from which a best reply sets out."""
    return int(cost.argmin())


def regret(cost: Floats, guarantee: float) -> Floats:
    """Return how much more than a plan's guarantee each start costs: the slack of (22)."""
    return cost - guarantee


def cautious(cost: Floats) -> Floats:
    """Return the probabilities of a target that takes each start in proportion to exp(−cost)."""
    return probabilities(np.exp(cost.min() - cost))


def probabilities(weights: Floats) -> Floats:
    """Make a feasible choice from any weights. If none is above 0, all starts are as likely."""
    weights = cleaned(weights)
    return ratio(weights, weights.sum(), otherwise=1 / len(weights))


def inflow(starts: int) -> tuple[sparse.csr_array, Floats]:
    """Return the equations (17) for the starts' probabilities p, as ``matrix @ p == amounts``.

    Any p that adds up to 1 will do. The searcher's program has their transpose, (22).
    """
    return ones(1, starts), np.ones(1)
