"""Bounds on the value from two best replies, computed in float64 without any solver."""

from dataclasses import dataclass

import numpy as np

from sagmodel.arrays import Floats, Integers
from sagmodel.game import Game
from sagmodel.states import Policy


@dataclass(frozen=True)
class EffortBound:
    """A feasible effort φ, and the exposure that it gives every feasible path at least."""

    effort: Floats
    bound: float


@dataclass(frozen=True)
class TargetBound:
    """A feasible strategy of the target, and the most that any effort gets against it."""

    policy: Policy
    occupancy: Floats
    bound: float


def certify_effort(game: Game, effort: Floats) -> EffortBound:
    """Repair an effort, and bound the value from below by the cheapest path, (19)–(21)."""
    effort = game.within_budget(effort)
    cost = game.graph.cost_to_go(game.exposure(effort))
    return EffortBound(effort, float(cost[: game.graph.starts].min()))


def certify_target(game: Game, policy: Policy) -> TargetBound:
    """Repair a target's strategy, and bound the value from above by the best effort, (10)."""
    policy = game.graph.policy(policy.start, policy.move)
    occupancy = np.minimum(game.graph.by_site(game.graph.presence(policy)), 1.0)
    return TargetBound(policy, occupancy, conceded(game, occupancy))


def conceded(game: Game, occupancy: Floats) -> float:
    """Return the most that any effort gets against a distribution, by (10)."""
    prices = game.worth(occupancy).max(axis=1)
    return float(prices @ game.spending(prices))


def cheapest_route(game: Game, effort: Floats) -> Integers:
    """Return the states of the path that is least exposed to an effort."""
    return game.graph.descend(game.graph.cost_to_go(game.exposure(effort)))


def relative_gap(lower: float, upper: float) -> float:
    """Return (upper − lower) / upper, and 0 when upper is 0."""
    return max(0.0, (upper - lower) / upper) if upper > 0 else 0.0


def share_closed(gap: float, wanted: float) -> float:
    """Return how far a gap has come from 1 towards the one wanted, on a log scale from 0 to 1."""
    return min(float(np.log(max(gap, 1e-16)) / np.log(max(wanted, 1e-16))), 1.0) + 0.0


def detection_probability(exposure: float) -> float:
    """Return 1 − exp(−η), by (4)."""
    return float(-np.expm1(-exposure)) + 0.0
