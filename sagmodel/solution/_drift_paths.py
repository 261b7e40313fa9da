"""A drifting target's paths, the likeliest first, each with its true probability.

An evader's paths can be split in any way that keeps their flows, since those in use are equally
exposed. A drifter's are not, so they are searched for one by one, best first.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._chance_graph import ChanceGraph


def drifting_routes(graph: ChanceGraph, start: Floats) -> Iterator[tuple[list[int], float]]:
    """Yield each path's states and probability, given the probability of each start."""
    best = np.ones(graph.states)
    for time in reversed(range(graph.horizon - 1)):
        states, arcs = graph.layer(time)
        best[states] = graph.over_arcs(np.maximum, time, graph.odds[arcs] * best[graph.head[arcs]])
    starts = range(graph.first_drifting[0], graph.starts)
    # Each entry is the most that a beginning can come to, negated, and the beginning itself.
    waiting = [(-start[state] * best[state], [state], float(start[state])) for state in starts]
    heapq.heapify(waiting)
    while waiting:
        _, route, probability = heapq.heappop(waiting)
        while len(route) < graph.horizon:
            arcs = slice(*graph.first_arc[route[-1] : route[-1] + 2])
            onward = zip(graph.head[arcs].tolist(), probability * graph.odds[arcs], strict=True)
            (_, route, probability), *others = sorted(
                (-own * best[head], [*route, head], float(own)) for head, own in onward
            )
            for other in others:
                heapq.heappush(waiting, other)
        yield route, probability


def count_drifting_paths(graph: ChanceGraph) -> float:
    """Count the drifter's paths without listing them."""
    chain = graph.drifter()
    count = np.ones(len(chain.cells[-1]))
    for matrix in reversed(chain.moves):
        count = np.minimum((matrix > 0) @ count, 1e290)
    return float(count.sum())
