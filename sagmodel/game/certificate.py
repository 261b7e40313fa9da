"""Bounds on the value from two best replies, computed in float64 without any solver."""

from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel._util.readonly import ReadOnly
from sagmodel.errors import InternalError
from sagmodel.game import _start
from sagmodel.game.model import Game
from sagmodel.game.states import Policy

ROUNDING = 1e-11
"""The bounds are sums of up to a million terms in float64, and may cross by this fraction."""

UNDERFLOW = 1e-300
"""Smaller numbers lose their digits."""


@dataclass(frozen=True)
class EffortBound(ReadOnly):
    """A feasible effort φ, and the exposure that it gives every feasible path at least."""

    effort: Floats
    bound: float


@dataclass(frozen=True)
class TargetBound(ReadOnly):
    """A feasible strategy of the target, and the most that any effort gets against it."""

    policy: Policy
    occupancy: Floats
    bound: float


def certify_effort(game: Game, effort: Floats) -> EffortBound:
    """Repair an effort, and bound the value from below by the cheapest path, (19)–(21).

    Parameters
    ----------
    game
        The game.
    effort
        Any table of shape (kinds × T, K). What passes a limit is cut off or scaled down.

    Returns
    -------
    EffortBound

    Examples
    --------
    >>> import sagmodel
    >>> from sagmodel.game.certificate import certify_effort
    >>> solution = sagmodel.solve(sagmodel.preset("paper-4.1-tc2"))
    >>> round(certify_effort(solution.game, 3 * solution.searcher.effort).bound, 3)
    2.671
    """
    effort = game.efforts.repair(effort)
    return EffortBound(effort, least_exposure(game, effort))


def least_exposure(game: Game, effort: Floats) -> float:
    """Return the exposure of the cheapest path, whether or not the effort keeps its limits."""
    return _start.value(game.graph.cost_to_go(game.exposure(effort))[: game.graph.starts])


def certify_target(game: Game, policy: Policy) -> TargetBound:
    """Repair a target's strategy, and bound the value from above by the best effort, (10)."""
    policy = game.graph.policy(policy.start, policy.move)
    occupancy = np.minimum(game.graph.by_site(game.graph.presence(policy)), 1.0)
    return TargetBound(policy, occupancy, conceded(game, occupancy))


def conceded(game: Game, occupancy: Floats) -> float:
    """Return the most that any effort gets against a distribution, by (10)."""
    worth = game.worth(occupancy)
    return float((worth * game.efforts.best_reply(worth)).sum())


def cheapest_route(game: Game, effort: Floats) -> Integers:
    """Return the states of the path that is least exposed to an effort."""
    return game.graph.descend(game.graph.cost_to_go(game.exposure(effort)))


def relative_gap(lower: float, upper: float) -> float:
    """Return (upper − lower) / upper, and 0 for bounds that meet.

    Raises
    ------
    InternalError
        If they cross by more than rounding explains. One of them is then no bound.
    """
    if lower > upper * (1 + ROUNDING) + UNDERFLOW:
        raise InternalError(
            f"The lower bound {lower!r} lies above the upper bound {upper!r}. This is a fault in "
            "sagmodel; please report it with the scenario."
        )
    return max(0.0, (upper - lower) / upper) if upper > 0 else 0.0


def detection_probability(exposure: float) -> float:
    """Return 1 − exp(−η), by (4)."""
    return float(-np.expm1(-exposure)) + 0.0
