"""A local search among fixed plans, which costs a few passes over the state graph for each move.

The cheapest path alone says little, since many paths tie. So the search plays against a cautious
target, which takes each path in proportion to exp(−β · exposure). A move adds a sensor where that
target is likeliest to meet it, and then takes away the one that it is least likely to meet. In some
phases the target also grows fond of the places where it keeps getting through, which leads the
search out of local optima.
"""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.game import Game, _start
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.states import Policy, StateGraph


class Phase(NamedTuple):
    """How the target behaves for a while.

    Attributes
    ----------
    sharpness
        β, over one sensor's typical exposure.
    fondness, memory
        What a visit adds to a place's appeal, and the share of the appeal that outlasts a move.
    """

    sharpness: float
    fondness: float
    memory: float


PHASES = (Phase(8, 0, 0), Phase(8, 0.1, 0.99), Phase(8, 0.5, 0.95), Phase(3, 0.1, 0.99))


def local_search(game: Game, counts: Floats, phase_length: int) -> Iterator[Floats]:
    """Yield the feasible plan after each move, without end. It is `counts`, changed in place."""
    efforts, random = game.efforts, np.random.default_rng(0)
    exposure = game.exposure_map(np.minimum(counts, 1)) * game.graph.reachable
    typical = float(np.median(exposure[exposure > 0])) if exposure.any() else 1.0
    appeal, removed = np.zeros(exposure.shape), None

    def target(phase: Phase) -> Floats:
        exposure = game.exposure(counts)
        feared = phase.sharpness / typical * exposure - appeal
        if isinstance(graph := game.graph, ChanceGraph):
            return _with_chance(graph, feared, exposure - typical * appeal / phase.sharpness)
        return graph.by_site(graph.presence(_cautious_target(graph, feared)))

    for phase in cycle(PHASES):
        for _ in range(phase_length):
            occupancy = target(phase)
            gain = game.worth(occupancy) * (game.useful() & (counts < efforts.cap))
            if removed is not None:  # Or else the last move would often be undone.
                gain.flat[removed] = 0
            removed = None
            if gain.any():
                weights = (gain.max(axis=1) / gain.max()) ** 2
                row = int(random.choice(len(gain), p=weights / weights.sum()))
                added = row * gain.shape[1] + int(gain[row].argmax())
                counts.flat[added] += 1
                if (rivals := _rivals(game, counts, added)).any():
                    rivals.flat[added] = rivals.sum() == 1
                    removed = int(np.where(rivals, game.worth(target(phase)), np.inf).argmin())
                    counts.flat[removed] -= 1
            appeal = phase.memory * appeal + phase.fondness * occupancy
            yield counts


def one_after_another(game: Game, graph: ChanceGraph) -> Floats:
    """Drop the first kind without delay, each where a target that is not yet found is likeliest."""
    counts, sensor = np.zeros(game.useful().shape), game.sensors[0]
    for time in np.repeat(np.arange(graph.horizon), sensor.budget.astype(int)):
        if counts.sum() == sensor.total_budget:
            break
        exposure = game.exposure(counts)
        gain = game.worth(_with_chance(graph, exposure, exposure))[time]
        gain *= (game.useful() & (counts < game.efforts.cap))[time]
        counts[time, gain.argmax()] += gain.any()
    return counts


def _rivals(game: Game, counts: Floats, added: int) -> Mask:
    """Mark the sensors of which one must go, after one was added at a flat index; perhaps none."""
    rivals = np.zeros(counts.shape, dtype=bool)
    for limit in game.efforts.limits:
        grouped = limit.grouped(counts)
        group = added // grouped.shape[1]
        if grouped[group].sum() > limit.most[group]:
            limit.grouped(rivals)[group] = grouped[group] > 0
            break
    return rivals


def _with_chance(graph: ChanceGraph, feared: Floats, exposure: Floats) -> Floats:
    """Return where the target is if it is never found, when it is cautious in its own choices."""
    cautious = (
        _cautious_target(graph, feared) if graph.has_evader else Policy(np.ones(0), np.ones(0))
    )
    policy = graph.policy(cautious.start, cautious.move)
    return graph.by_site(graph.unfound(policy, graph.cost_to_go(exposure))[0])


def _cautious_target(graph: StateGraph, exposure: Floats) -> Policy:
    """Return the strategy that takes each path in proportion to exp(−exposure)."""
    cost, move = graph.at_states(exposure), np.empty(graph.arcs)
    for step in reversed(range(graph.horizon - 1)):
        states, arcs = graph.layer(step)
        ahead = cost[graph.head[arcs]]
        least = graph.over_arcs(np.minimum, step, ahead)
        weight = np.exp(np.repeat(least, graph.degree[states]) - ahead)
        total = graph.over_arcs(np.add, step, weight)
        move[arcs] = weight / np.repeat(total, graph.degree[states])
        cost[states] += least - np.log(total)
    return Policy(_start.cautious(cost[: graph.starts]), move)
