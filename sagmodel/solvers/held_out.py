"""Tracks are a sample, and a plan does better on those that it was fitted to than on the next.

So the tracks are dealt into two halves. A plan is fitted to each half and judged, exactly, on the
other. A plan that is fitted to all of them usually does a little better than that on new tracks.
"""

from collections.abc import Callable

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game import Game
from sagmodel.game._chance_graph import build_target_graph, soft_minimum
from sagmodel.game.certificate import least_exposure
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.solvers.incumbent import Incumbent

LEAST_TRACKS = 10
"""Fewer tracks are taken for all that can happen, and not for a sample."""

GAP, TIME_SHARE = 1e-3, 0.2
"""Each half is solved to this gap, within this share of the time that is left."""


def held_out_exposure(incumbent: Incumbent, tighten: Callable[[Incumbent], object]) -> float | None:
    """Return η on tracks that the plan was not fitted to, or None if they are no sample."""
    scenario = incumbent.scenario
    if not isinstance(scenario.drift, Tracks) or scenario.evades == 1:
        return None
    weights = np.array(scenario.drift.weights or [1.0] * len(scenario.drift.tracks))
    dealt = np.random.default_rng(0).permutation(np.flatnonzero(weights))
    if len(dealt) < LEAST_TRACKS:
        return None
    halves = [np.where(np.isin(np.arange(len(weights)), dealt[k::2]), weights, 0) for k in (0, 1)]
    games = [_with_weights(scenario, incumbent.game, half) for half in halves]
    judged = []
    for fitted, other in (games[::-1], games):
        seconds = TIME_SHARE * max(incumbent.seconds_left, 0)
        half = Incumbent(scenario, GAP, seconds, stop=lambda: incumbent.must_stop, game=fitted)
        tighten(half)
        judged.append(least_exposure(other, half.searcher.effort))
    shares = np.sum(halves, axis=1) / weights.sum()
    return float(soft_minimum(shares, np.array(judged), np.zeros(1, dtype=int))[0])


def _with_weights(scenario: Scenario, game: Game, weights: Floats) -> Game:
    assert scenario.drift
    drift = scenario.drift.model_copy(update={"weights": tuple(weights.tolist())})
    graph = build_target_graph(scenario.model_copy(update={"drift": drift}))
    return Game.of(graph, game.sensors, game.dropped)
