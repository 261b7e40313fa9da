"""Bounds on the value from two best replies, computed in float64 without any solver."""

from dataclasses import dataclass, replace

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel._util.readonly import ReadOnly
from sagmodel.errors import InternalError
from sagmodel.game._chance_graph import ChanceGraph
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
    """A feasible strategy of the target, and the most that any effort gets against it.

    Any effort φ gets at most ``(game.worth(priced) * φ).sum() + settled``.

    Attributes
    ----------
    occupancy
        Where the target is, by time and cell.
    tilted
        In a game with chance, where it is if it has the luck that the bound grants it. At best
        play, that is given that it is never found.
    settled
        The part of the bound that no plan changes: the exposure to what is already dropped, and
        the price of that luck.
    """

    policy: Policy
    occupancy: Floats
    bound: float
    tilted: Floats | None = None
    settled: float = 0.0

    @property
    def priced(self) -> Floats:
        """The distribution against which a drop's worth is measured."""
        return self.occupancy if self.tilted is None else self.tilted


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
    """Return η against the target's best reply, whether or not the effort keeps its limits.

    Without chance, that is the exposure of the cheapest path.
    """
    return game.graph.value(game.graph.cost_to_go(game.exposure(effort)))


def certify_target(game: Game, policy: Policy) -> TargetBound:
    """Repair a target's strategy, and bound the value from above by the best effort, (10).

    With chance, −ln E exp(−exposure) is at most the mean exposure under any other odds μ, plus
    Σ flow · ln(μ / p). That is the inequality of Donsker and Varadhan.
    """
    graph, tilt = game.graph, policy.tilt
    policy = graph.policy(policy.start, policy.move)
    presence, surprise = graph.unfound(policy, tilt)
    priced = np.minimum(graph.by_site(presence), 1.0)
    bound, settled = conceded(game, priced) + surprise, _met_in_place(game, priced) + surprise
    if not isinstance(graph, ChanceGraph):
        return TargetBound(policy, priced, bound, settled=settled)
    occupancy = np.minimum(graph.by_site(graph.presence(policy)), 1.0)
    return TargetBound(replace(policy, tilt=tilt), occupancy, bound, priced, settled)


def conceded(game: Game, occupancy: Floats) -> float:
    """Return the most that any effort gets against a distribution, by (10), `dropped` included."""
    worth = game.worth(occupancy)
    return float((worth * game.efforts.best_reply(worth)).sum()) + _met_in_place(game, occupancy)


def _met_in_place(game: Game, occupancy: Floats) -> float:
    return 0.0 if game.dropped is None else float((occupancy * game.dropped).sum())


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
