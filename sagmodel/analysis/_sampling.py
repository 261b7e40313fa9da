"""Random paths that follow a strategy of the target."""

from collections.abc import Iterator

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.game.states import Policy, StateGraph

DETECTION, MOVE, START = range(3)
"""The purposes for which random numbers are drawn."""


def uniform_draws(count: int, seed: int, time: int, purpose: int) -> Floats:
    """Draw from a stream of its own, so that a larger count extends the same experiment."""
    return np.random.default_rng([seed, time, purpose]).random(count)


def random_states(graph: StateGraph, policy: Policy, count: int, seed: int) -> Iterator[Integers]:
    """Yield the states of `count` targets at each time in turn."""
    draws = uniform_draws(count, seed, 0, START)
    state = np.searchsorted(np.cumsum(policy.start)[:-1], draws, side="right")
    yield state
    for time in range(graph.horizon - 1):
        states, arcs = graph.layer(time)
        # Each state's moves add up to 1, so a state's number is where its own moves begin.
        mark = state - states.start + uniform_draws(count, seed, time, MOVE)
        arc = arcs.start + np.searchsorted(np.cumsum(policy.move[arcs]), mark, side="right")
        state = graph.head[np.clip(arc, graph.first_arc[state], graph.first_arc[state + 1] - 1)]
        yield state
