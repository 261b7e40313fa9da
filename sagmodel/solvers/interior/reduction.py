"""An exact reduction: states of one cell and time that have the same future become one."""

from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import ranges
from sagmodel.game import Game
from sagmodel.game.states import Policy, StateGraph


class Reduction:
    """A smaller `game` with the same paths, and the maps between the two games' strategies.

    More energy never closes a move, so states with one future have neighbouring energies. Going
    back in time, each state is therefore compared with the one before it alone.
    """

    def __init__(self, game: Game) -> None:
        self._graph = graph = game.graph
        kept = np.diff(graph.site, prepend=-1) > 0
        kept |= np.diff(graph.degree, prepend=-1) != 0
        for time in reversed(range(graph.horizon - 1)):
            states, arcs = graph.layer(time)
            merged = np.cumsum(kept[states.stop : graph.layers[time + 2]])[
                graph.head[arcs] - states.stop
            ]
            twin = np.arange(len(merged)) - np.repeat(graph.degree[states], graph.degree[states])
            kept[states] |= graph.over_arcs(np.maximum, time, np.abs(merged - merged[twin])) > 0
        number = np.cumsum(kept) - 1
        first_arc = np.concatenate([[0], np.cumsum(graph.degree[kept])])
        self._arc = ranges(first_arc[number], graph.degree)[1]
        smaller = StateGraph(
            cells=graph.cells,
            layers=np.append(number[graph.layers[:-1]], kept.sum()),
            site=graph.site[kept],
            energy=None,
            first_arc=first_arc.astype(np.int32),
            head=number[graph.head[np.repeat(kept, graph.degree)]].astype(np.int32),
        )
        self.game = replace(game, graph=smaller)

    def project(self, policy: Policy) -> Policy:
        """Carry a strategy into the smaller game, keeping its distribution."""
        flow = np.bincount(self._arc, self._graph.flow(policy)).astype(float)
        return self.game.graph.policy(policy.start, flow)

    def lift(self, policy: Policy) -> Policy:
        """Carry a strategy of the smaller game back."""
        return Policy(policy.start, policy.move[self._arc])
