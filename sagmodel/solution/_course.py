"""How a search goes over time: when the target is found, and where it is if it has not been."""

from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game.states import Policy, StateGraph


class Course(NamedTuple):
    """By time: −ln of the chance of a miss so far, and where the target is if it is missed."""

    exposure: Floats
    not_found: Floats


def course_of(graph: StateGraph, policy: Policy, exposure: Floats) -> Course:
    """Follow a strategy forward, and at each time take out the targets that are detected."""
    own, hidden, met = graph.at_states(exposure), np.zeros(graph.states), []
    arrived = policy.start
    for time in range(graph.horizon):
        states, arcs = graph.layer(time)
        least = own[states][arrived > 0].min()
        above = np.maximum(own[states] - least, 0)  # With it, nothing underflows.
        missed, lost = arrived * np.exp(-above), arrived @ np.expm1(-above) / arrived.sum()
        met.append(
            least - (np.log1p(lost) if lost > -0.5 else np.log(missed.sum() / arrived.sum()))
        )
        hidden[states] = missed / missed.sum()
        if time + 1 < graph.horizon:
            flow = np.repeat(hidden[states], graph.degree[states]) * policy.move[arcs]
            count = graph.layers[time + 2] - states.stop
            arrived = np.bincount(graph.head[arcs] - states.stop, flow, count).astype(float)
    return Course(np.cumsum(met), graph.by_site(hidden))
