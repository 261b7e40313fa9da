"""Regret matching+ on the state graph: the anytime method for large games.

Every state of the target and every time of the searcher keeps a regret for each of its choices and
plays in proportion to them. The averages of what is played converge to an equilibrium.
"""

import threading
import time

import numpy as np

from sagmodel.arrays import Floats, ratio
from sagmodel.certificate import conceded
from sagmodel.game import Game
from sagmodel.machine import thread_count
from sagmodel.solvers import regret_kernels as kernels
from sagmodel.solvers.lanes import WIDTH
from sagmodel.solvers.packing import pack
from sagmodel.states import Policy

SEED = 2.5
"""The regret that each state starts with, in values of the game.

From zero, the first iterations swing wildly and leave regrets that damp all later steps. This
seed cuts the iterations on maps by half or more.
"""

THREADED_FROM = 100_000
"""With fewer arcs, a layer is done sooner than a second core can fetch its data."""


class RegretMatching:
    """The state of the method on one game, which should be in units near 1."""

    def __init__(self, game: Game, occupancy: Floats) -> None:
        self.game, graph = game, game.graph
        self.iterations = 0
        self._pace = {False: 0.0}
        if graph.arcs >= THREADED_FROM and thread_count() > 1:
            self._pace[True] = 0.0
        self._runs, self._flow = 0, np.zeros(graph.arcs)
        self._packed, self._place = pack(graph)
        useful = game.useful()
        effort = game.spread(useful)
        # A guess at the value, which is at least 1. A few very efficient cells must not inflate it.
        scale = min(float((effort * game.worth(occupancy)).sum()), 100.0)
        seed = SEED * scale
        step = 0.0 if game.stock is None else float(effort.sum() / graph.horizon) ** 2 / scale

        lanes, slots = len(self._packed.target) * WIDTH, len(self._packed.site) * WIDTH
        regret = _aligned(lanes, kernels.NO_ARC)
        regret[self._place] = np.repeat(seed / np.maximum(graph.degree, 1), graph.degree)
        self._target = kernels.TargetState(
            regret=regret,
            inverse_total=_aligned(slots, 1 / seed),
            cost_to_go=_aligned(slots),
            presence=_aligned(kernels.PARTS * slots),
            flow_sum=_aligned(lanes),
            start_regret=np.full(graph.starts, seed / graph.starts),
            start_sum=np.zeros(graph.starts),
        )
        spending = effort.sum(axis=1)
        share = ratio(effort, spending[:, None]).astype(np.float32)
        drop, until = np.nonzero(game.lasting)
        self._searcher = kernels.SearcherState(
            lasting=game.lasting.astype(np.float32),
            life=int((until - drop).max()) + 1,
            budget=game.budget * useful.any(axis=1),
            stock=game.stock or 0.0,
            step=step,
            efficiency=game.efficiency.astype(np.float32),
            useful=useful.astype(np.float32),
            regret=np.zeros_like(share),
            effort=share,
            worth=np.zeros_like(share),
            spending=spending,
            price=np.zeros(graph.horizon),
            exposure=_aligned(useful.size + WIDTH),
            occupancy=_aligned(kernels.PARTS * (useful.size + WIDTH)),
            effort_sum=np.zeros(useful.shape),
            occupancy_sum=np.zeros(useful.shape),
        )

    @property
    def bundles(self) -> int:
        """The number of vector operations in one pass over the graph."""
        return len(self._packed.target)

    def run(self, count: int) -> None:
        """Run more iterations, on one thread or two, whichever has lately been faster.

        A busy machine or distant cores make two slower. The numbers are the same either way.
        """
        ranked = sorted(self._pace, key=self._pace.__getitem__)
        threaded, began = ranked[-1 if self._runs % 12 == 11 else 0], time.perf_counter()
        counters = np.zeros(kernels.PARTS * kernels.SPACING, dtype=np.int64)
        job = (self._packed, self._target, self._searcher, self.iterations + 1, count, counters)
        partner = threading.Thread(target=kernels.iterate, args=(*job, 1))
        if threaded:
            partner.start()
        kernels.iterate(*job, 0)
        if threaded:
            partner.join()
        self._pace[threaded] = (time.perf_counter() - began) / count
        self._runs += 1
        self.iterations += count

    def effort(self) -> Floats:
        """Return the searcher's average strategy."""
        return self._searcher.effort_sum / float(self._target.start_sum.sum())

    def policy(self) -> Policy:
        """Return the weights of the target's average strategy."""
        self._flow += self._target.flow_sum[self._place]  # Long sums need float64.
        self._target.flow_sum[:] = 0
        return Policy(self._target.start_sum, self._flow)

    def estimated_upper_bound(self) -> float:
        """Return, cheaply and in float32's precision, what `policy` would concede."""
        return conceded(self.game, self._searcher.occupancy_sum / self._target.start_sum.sum())


def _aligned(size: int, fill: float = 0.0) -> kernels.Singles:
    """Allocate on a cache line's boundary, so that no block straddles two."""
    spare = np.full(size + 16, fill, dtype=np.float32)
    return spare[-spare.ctypes.data % 64 // 4 :][:size]
