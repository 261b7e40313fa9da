"""Regret matching for a target that may evade, in a game with chance.

The evader's regrets are those of the plain game, since they do not depend on how likely a state is.
Chance only decides how much each start, and the drifter, weighs in the distribution that the
searcher answers.
"""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game import Game, _start
from sagmodel.game._chance_graph import ChanceGraph, soft_minimum
from sagmodel.game.certificate import conceded
from sagmodel.game.states import Policy
from sagmodel.solvers.chance.drifter import Drifter
from sagmodel.solvers.regret.chance_kernels import ChanceState
from sagmodel.solvers.regret.matching import RegretMatching
from sagmodel.solvers.regret.packing import padded

LEAST_SHARE = 1e-300


class RegretMatchingWithChance(RegretMatching):
    """The state of the method on a game whose graph is a `ChanceGraph` with an evader."""

    def __init__(self, game: Game, occupancy: Floats, specialise: bool = True) -> None:
        assert isinstance(game.graph, ChanceGraph)
        self._whole = whole = game.graph
        self._drifter = Drifter(whole) if whole.has_drifter else None
        self._evading = 1 if whole.picked else int(whole.first_drifting[0])
        evading, drifting = np.split(whole.root_odds, [self._evading])
        self._odds = np.append(evading, [drifting.sum()] if whole.has_drifter else [])
        super().__init__(game, occupancy, specialise, whole.evader(), self._first_chance())

    def _first_chance(self) -> ChanceState:
        whole = self._whole
        states, arcs = np.flatnonzero(whole.is_drifting), whole.odds > 0
        time, cell = np.divmod(whole.site[states], whole.cells)
        start = whole.root_odds[self._evading :]
        return ChanceState(
            log_odds=np.log(self._odds),
            cost=np.zeros(len(self._odds)),
            share=np.zeros(len(self._odds)),
            share_sum=np.zeros(len(self._odds)),
            is_picked=bool(whole.picked),
            layers=np.searchsorted(states, whole.layers).astype(np.int64),
            site=np.where(whole.is_off[states], -1, time * padded(whole.cells) + cell).astype(
                np.int32
            ),
            first_arc=np.append(0, np.cumsum(whole.degree[states])).astype(np.uint32),
            head=np.searchsorted(states, whole.head[arcs]).astype(np.uint32),
            odds=whole.odds[arcs],
            start=start / start.sum(),
            onward=np.zeros(len(states)),
            ahead=np.zeros(len(states)),
            presence=np.zeros(len(states)),
        )

    @property
    def bundles(self) -> int:
        """The number of vector operations, with each of the drifter's arcs as a third of one."""
        return super().bundles + len(self._chance.odds) // 3

    def policy(self) -> Policy:
        """Return the evader's average strategy, and the tilt that gives the root its average μ."""
        whole, evader = self._whole, super().policy()
        start, move = np.zeros(whole.starts), np.zeros(whole.arcs)
        start[: len(evader.start)], move[whole.odds == 0] = evader.start, evader.move
        tilt = whole.cost_to_go(self.game.exposure(self.game.efforts.repair(self.effort())))
        by_branch = np.log(self._odds) - np.log(self._shares())
        if whole.has_drifter:
            drifting = slice(len(evader.start), whole.starts)
            tilt[drifting] += by_branch[-1] - whole.value_against(tilt, drifting=True)
        tilt[: len(evader.start)] = by_branch[: self._evading]
        return Policy(start, move, tilt)

    def _shares(self) -> Floats:
        summed = self._chance.share_sum
        return np.asarray(np.maximum(summed / summed.sum(), LEAST_SHARE))

    def _bounds(self, exposure: Floats, occupancy: Floats, least: Floats) -> tuple[float, ...]:
        """Take the drifter's luck from the average effort, as `policy` does."""
        shares = self._shares()
        cost = np.array([_start.value(least)]) if self._whole.picked else least
        surprise = float(shares @ np.log(shares / self._odds))
        if self._drifter:
            value, unfound = self._drifter.against(exposure)
            cost, occupancy = np.append(cost, value), occupancy + shares[-1] * unfound
            surprise += shares[-1] * (value - float(np.vdot(unfound, exposure)))
        lower = float(soft_minimum(self._odds, cost, np.zeros(1, dtype=int))[0])
        payoff = float(np.vdot(exposure, occupancy))
        return lower, payoff + surprise, conceded(self.game, occupancy) + surprise
