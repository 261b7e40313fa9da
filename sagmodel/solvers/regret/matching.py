"""Regret matching+ on the state graph: the anytime method for large games.

Each state of the target keeps a regret R for each move out of it, and takes the moves in proportion
to them. An iteration goes back in time. With w(head) the exposure still to come after a move, and w̄
its mean under the present strategy:

    R ← max(R + w̄ − w(head), 0)
    w(state) ← the state's own exposure + the mean of w(head) under the new strategy

It then pushes the new strategy forward to a distribution, and the searcher replies to that: see
`sagmodel.solvers.regret.searcher`. The weighted averages of both strategies converge to an
equilibrium. This is CFR+ of Tammelin (2014), "Solving large imperfect information games using
CFR+", with states in the place of information sets.
"""

import threading
import time
from functools import partial

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, ratio
from sagmodel._util.machine import thread_count
from sagmodel.game import Game
from sagmodel.game.certificate import conceded
from sagmodel.game.states import Policy
from sagmodel.solvers.lanes import WIDTH
from sagmodel.solvers.regret import kernels
from sagmodel.solvers.regret.packing import pack
from sagmodel.solvers.regret.searcher import Searcher, most_spending, weight_in_average

FIRST_REGRET = 2.5
"""The regret that each state starts with, in values of the game.

From zero, the first iterations swing wildly and leave regrets that damp all later steps. Starting
here cuts the iterations on maps by half or more.
"""

LARGEST_GUESS = 100.0
"""A guess at the value, which is near 1, is cut off here: a few very efficient cells inflate it."""

THREADED_FROM = 100_000
"""With fewer arcs, a layer is done sooner than a second core can fetch its data."""

RETRY_EVERY = 12
"""One run in so many tries the slower number of threads again."""

CACHE_LINE_BYTES = 64


class RegretMatching:
    """The state of the method on one game, which should be in units near 1.

    Parameters
    ----------
    occupancy
        Any distribution of the target, from which the value is guessed.
    specialise
        Whether to use the searcher's compiled loops if the game has the structure for them.
    """

    def __init__(self, game: Game, occupancy: Floats, specialise: bool = True) -> None:
        self.game, graph = game, game.graph
        self.iterations = self._runs = 0
        threads = min(thread_count(), kernels.PARTS) if graph.arcs >= THREADED_FROM else 1
        self._seconds_by_threads = dict.fromkeys(range(1, threads + 1), 0.0)
        self._packed, self._place = pack(graph)
        self._flow = np.zeros(graph.arcs)

        effort = game.efforts.spread(game.useful())
        value = min(float((effort * game.worth(occupancy)).sum()), LARGEST_GUESS)
        self._target = self._first_target(FIRST_REGRET * value)
        self._exposure = _aligned(occupancy.size + WIDTH)
        self._occupancy = _aligned(kernels.PARTS * len(self._exposure))
        efforts = game.efforts
        spent = efforts.by_kind(effort).sum(axis=1)
        step = np.isfinite(efforts.total_budget) * ratio(
            (spent / efforts.horizon) ** 2, np.array(value)
        )
        self._searcher: Searcher | kernels.SearcherState
        if specialise and game.exposure_map.is_usual:
            self._searcher = self._compiled_searcher(effort, step)
        else:
            self._searcher = Searcher(game, step)

    @property
    def bundles(self) -> int:
        """The number of vector operations in one pass over the graph."""
        return len(self._packed.target)

    @property
    def is_specialised(self) -> bool:
        """Whether the searcher's side is compiled too."""
        return not isinstance(self._searcher, Searcher)

    def run(self, count: int) -> None:
        """Run more iterations."""
        if isinstance(self._searcher, Searcher):
            self._run_plain(self._searcher, count)
        else:
            self._run_compiled(self._searcher, count)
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

    def _run_plain(self, searcher: Searcher, count: int) -> None:
        shape = self.game.exposure_map.shape
        sites = shape[0] * shape[1]
        for iteration in range(self.iterations + 1, self.iterations + count + 1):
            self._exposure[:sites] = self.game.exposure(searcher.effort).ravel()
            self._occupancy[:] = 0
            weight = weight_in_average(iteration)
            kernels.target_turn(self._packed, self._target, self._exposure, self._occupancy, weight)
            occupancy = self._occupancy.reshape(kernels.PARTS, -1).sum(axis=0, dtype=float)
            searcher.reply(occupancy[:sites].reshape(shape), iteration)

    def _run_compiled(self, searcher: kernels.SearcherState, count: int) -> None:
        """Run on one thread or two, whichever has lately been faster.

        A busy machine or distant cores make two slower. The numbers are the same either way.
        """
        self._runs += 1
        choose = max if self._runs % RETRY_EVERY == 0 else min
        threads = choose(self._seconds_by_threads, key=self._seconds_by_threads.__getitem__)
        counters = np.zeros(kernels.PARTS * kernels.SPACING, dtype=np.int64)
        first, began = self.iterations + 1, time.perf_counter()
        work = partial(
            kernels.iterate, self._packed, self._target, searcher, first, count, counters
        )
        partners = [threading.Thread(target=work, args=(number,)) for number in range(1, threads)]
        for partner in partners:
            partner.start()
        work(0)
        for partner in partners:
            partner.join()
        self._seconds_by_threads[threads] = (time.perf_counter() - began) / count

    def _first_target(self, regret_per_state: float) -> kernels.TargetState:
        graph = self.game.graph
        lanes, slots = len(self._packed.target) * WIDTH, len(self._packed.site) * WIDTH
        regret = _aligned(lanes, kernels.NO_ARC)
        regret[self._place] = np.repeat(
            regret_per_state / np.maximum(graph.degree, 1), graph.degree
        )
        return kernels.TargetState(
            regret=regret,
            inverse_total=_aligned(slots, 1 / regret_per_state),
            cost_to_go=_aligned(slots),
            presence=_aligned(kernels.PARTS * slots),
            flow_sum=_aligned(lanes),
            start_regret=np.full(graph.starts, regret_per_state / graph.starts),
            start_sum=np.zeros(graph.starts),
        )

    def _compiled_searcher(self, effort: Floats, step: Floats) -> kernels.SearcherState:
        game, spending, single = self.game, effort.sum(axis=1), np.float32
        shape, sensors, useful = game.exposure_map.shape, game.sensors, game.useful()
        shares = ratio(effort, spending[:, None])
        spread = [
            own if sensor.footprint is None else own @ sensor.footprint
            for sensor, own in zip(sensors, game.by_kind(shares), strict=True)
        ]
        nowhere = sparse.csr_array((shape[1], shape[1]))
        reach = sparse.vstack(
            [nowhere if s.footprint is None else s.footprint for s in sensors], "csr"
        )
        ages = (np.subtract(*np.nonzero(sensor.lasting)[::-1]) for sensor in sensors)
        first_shares = np.ascontiguousarray(shares, single)
        return kernels.SearcherState(
            lasting=np.concatenate([sensor.lasting for sensor in sensors], dtype=single),
            life=np.array([age.max(initial=0) + 1 for age in ages], dtype=np.int64),
            most=most_spending(game),
            cap=np.clip(game.efforts.cap[:, 0], 1 / kernels.FAR, kernels.FAR),
            total_budget=np.minimum(game.efforts.total_budget, kernels.FAR),
            step=step,
            efficiency=np.ascontiguousarray(
                np.concatenate([np.broadcast_to(s.efficiency, shape) for s in sensors]), single
            ),
            first_reached=reach.indptr.astype(np.uint32),
            reached=reach.indices.astype(np.uint32),
            reach_weight=reach.data.astype(single),
            useful=useful.astype(single),
            regret=np.zeros(useful.shape, single),
            effort=first_shares,
            spread=np.ascontiguousarray(np.concatenate(spread), single)
            if reach.nnz
            else first_shares,
            worth=np.zeros(useful.shape, single),
            spending=spending,
            price=np.zeros(len(spending)),
            exposure=self._exposure,
            occupancy=self._occupancy,
            effort_sum=np.zeros(useful.shape),
            occupancy_sum=np.zeros(shape),
        )


def _aligned(size: int, fill: float = 0.0) -> kernels.Singles:
    """Allocate on a cache line's boundary, so that no block straddles two."""
    item_bytes = np.dtype(np.float32).itemsize
    spare = np.full(size + CACHE_LINE_BYTES // item_bytes, fill, dtype=np.float32)
    skipped = -spare.ctypes.data % CACHE_LINE_BYTES // item_bytes
    return spare[skipped : skipped + size]
