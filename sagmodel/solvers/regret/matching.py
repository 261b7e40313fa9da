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

Each game starts afresh and averages all its iterations. Restarts, a shorter average and a
neighbouring game's regrets gain nothing. The method is at its slowest where efficiencies span many
powers of ten, or where a cap meets a total budget.
"""

import threading
import time
from functools import partial

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel._util.machine import thread_count
from sagmodel.game import Game, _start
from sagmodel.game.certificate import conceded
from sagmodel.game.states import Policy, StateGraph
from sagmodel.solvers.lanes import WIDTH
from sagmodel.solvers.regret import kernels
from sagmodel.solvers.regret.chance_kernels import ChanceState, no_chance
from sagmodel.solvers.regret.packing import pack, padded
from sagmodel.solvers.regret.searcher import first_searcher, sensing_of
from sagmodel.solvers.regret.tables import aligned, as_table

FIRST_REGRET = 2.5
"""The regret that each state starts with, in values of the game.

From zero, the first iterations swing wildly and leave regrets that damp all later steps.
"""

FIRST_STEP = 0.6
"""The searcher's first step τ is this share of that regret, over the horizon."""

LARGEST_GUESS = 100.0
"""A guess at the value, which is near 1, is cut off here: a few very efficient cells inflate it."""

ROUND_SHARE, LEAST_ROUND, MOST_ROUND = 0.05, 20, 1000
"""The averages are reviewed after this share more iterations, within these numbers of them."""

LONG_SUM = 4000
"""From this iteration on, each review carries the flows' sum over into float64."""

BALANCING, MOST_IMBALANCE = 0.15, 2.0
"""A review shifts the steps by the ratio of the players' errors, at most the second, to a power."""

THREADED_FROM = 100_000
"""With fewer arcs, a layer is done sooner than a second core can fetch its data."""

RETRY_EVERY = 12
"""One run in so many tries the slower number of threads again."""


class RegretMatching:
    """The state of the method on one game, which should be in units near 1.

    Parameters
    ----------
    occupancy
        Any distribution of the target, from which the value is guessed.
    specialise
        Whether to use the compiled exposure map, if the game has the structure for it.
    evader, chance
        For a game with chance: the evader's own graph, and all the rest of the target.

    Attributes
    ----------
    estimated_gap
        The gap at the last review, to the precision of float32. It is no certificate.
    next_review
        The iteration after which that is next renewed.
    """

    def __init__(
        self,
        game: Game,
        occupancy: Floats,
        specialise: bool = True,
        evader: StateGraph | None = None,
        chance: ChanceState | None = None,
    ) -> None:
        self.game, graph = game, evader or game.graph
        self._chance = chance or no_chance()
        self.iterations = self._runs = 0
        self.estimated_gap, self.next_review = 1.0, LEAST_ROUND
        threads = min(thread_count(), kernels.PARTS) if graph.arcs >= THREADED_FROM else 1
        self._seconds_by_threads = dict.fromkeys(range(1, threads + 1), 0.0)
        self._packed, self._place = pack(graph)
        self._searcher, value = first_searcher(game, occupancy)
        regret = FIRST_REGRET * min(value, LARGEST_GUESS)
        self._target = self._first_target(graph, regret)
        self._searcher.step_sizes[kernels.STEP] = FIRST_STEP * regret / graph.horizon
        self._sensing = sensing_of(game, self._searcher.played) if specialise else None
        # Long sums need float64.
        self._flow, self._effort = np.zeros(graph.arcs), np.zeros(game.useful().shape)
        self._occupancy = np.zeros(occupancy.shape)

    @property
    def bundles(self) -> int:
        """The number of vector operations in one pass over the graph."""
        return len(self._packed.target)

    @property
    def is_specialised(self) -> bool:
        """Whether the exposure map is compiled too."""
        return self._sensing is not None

    def run(self, count: int) -> None:
        """Run more iterations."""
        last = self.iterations + count
        while self.iterations < last:
            count = min(last, self.next_review) - self.iterations
            if self.is_specialised:
                self._run_compiled(count)
            else:
                self._run_plain(count)
            self.iterations += count
            if self.iterations == self.next_review:
                more = int(ROUND_SHARE * self.iterations)
                self.next_review += min(max(more, LEAST_ROUND), MOST_ROUND)
                self._review()

    def effort(self) -> Floats:
        """Return the searcher's average strategy."""
        return self._average(self._effort, self._searcher.effort_sum)

    def policy(self) -> Policy:
        """Return the weights of the target's average strategy."""
        self._carry_flows()
        return Policy(self._target.start_sum, self._flow)

    def _carry_flows(self) -> None:
        self._flow += self._target.flow_sum[self._place]
        self._target.flow_sum[:] = 0

    def _average(self, summed: Floats, recent: kernels.Singles) -> Floats:
        summed += self._table(recent)
        recent[:] = 0
        return summed / float(self._target.weight_sum[0])

    def _table(self, flat: kernels.Singles) -> kernels.Singles:
        return as_table(flat, self.game.graph.cells)

    def _review(self) -> None:
        """Estimate the gap, and lengthen the steps of the player who has the larger part in it.

        Larger regrets make the target's steps shorter, and leave room for longer ones of the
        searcher's. If the upper bound is far off, it is the searcher who has yet to answer.
        """
        game, target = self.game, self._target
        if self.iterations >= LONG_SUM:
            self._carry_flows()
        exposure = game.exposure(game.efforts.repair(self.effort()))
        occupancy = self._average(self._occupancy, target.occupancy_sum)
        self._table(target.exposure)[:] = exposure
        kernels.find_least_exposures(self._packed, target)
        least = target.cost_to_go[self._packed.starts].astype(float)
        lower, payoff, upper = self._bounds(exposure, occupancy, least)
        self.estimated_gap = max(0.0, 1 - lower / upper) if upper > 0 else 0.0
        if lower < payoff < upper:
            imbalance = (upper - payoff) / (payoff - lower)
            factor = min(max(imbalance, 1 / MOST_IMBALANCE), MOST_IMBALANCE) ** BALANCING
            kernels.scale_regrets(target, factor)
            self._searcher.step_sizes[kernels.STEP] *= factor

    def _bounds(self, exposure: Floats, occupancy: Floats, least: Floats) -> tuple[float, ...]:
        """Return the lower bound, the payoff and the upper bound of the average strategies.

        `least` is the exposure of the cheapest path from each start.
        """
        payoff = float((exposure * occupancy).sum())
        return _start.value(least), payoff, conceded(self.game, occupancy)

    def _run_plain(self, count: int) -> None:
        game, target, searcher = self.game, self._target, self._searcher
        for iteration in range(self.iterations + 1, self.iterations + count + 1):
            weight = kernels.weight_in_average(iteration)
            played = self._table(searcher.played).astype(float)
            self._table(target.exposure)[:] = game.exposure(played)
            target.occupancy[:] = 0
            kernels.target_turn(self._packed, target, self._chance, weight)
            occupancy = target.occupancy.reshape(kernels.PARTS, -1).sum(axis=0)
            occupancy[: len(target.drifting)] += target.drifting
            self._table(searcher.worth)[:] = game.worth(self._table(occupancy).astype(float))
            kernels.searcher_turn(searcher, iteration)

    def _run_compiled(self, count: int) -> None:
        """Run on one thread or two, whichever has lately been faster.

        A busy machine or distant cores make two slower. The numbers are the same either way.
        """
        self._runs += 1
        choose = max if self._runs % RETRY_EVERY == 0 else min
        threads = choose(self._seconds_by_threads, key=self._seconds_by_threads.__getitem__)
        counters = np.zeros(kernels.PARTS * kernels.SPACING, dtype=np.int64)
        first, began = self.iterations + 1, time.perf_counter()
        state = self._packed, self._target, self._chance, self._sensing, self._searcher
        work = partial(kernels.iterate, *state, first, count, counters)
        partners = [threading.Thread(target=work, args=(number,)) for number in range(1, threads)]
        for partner in partners:
            partner.start()
        work(0)
        for partner in partners:
            partner.join()
        self._seconds_by_threads[threads] = (time.perf_counter() - began) / count

    def _first_target(self, graph: StateGraph, regret_per_state: float) -> kernels.TargetState:
        lanes, slots = len(self._packed.target) * WIDTH, len(self._packed.site) * WIDTH
        sites, regret = graph.horizon * padded(graph.cells), aligned(lanes, kernels.NO_ARC)
        regret[self._place] = np.repeat(
            regret_per_state / np.maximum(graph.degree, 1), graph.degree
        )
        return kernels.TargetState(
            regret=regret,
            inverse_total=aligned(slots, 1 / regret_per_state),
            cost_to_go=aligned(slots),
            presence=aligned(kernels.PARTS * slots),
            flow_sum=aligned(lanes),
            start_regret=np.full(graph.starts, regret_per_state / graph.starts),
            start_sum=np.zeros(graph.starts),
            weight_sum=np.zeros(1),
            exposure=aligned(sites),
            occupancy=aligned(kernels.PARTS * sites),
            occupancy_sum=aligned(sites),
            drifting=aligned(sites if len(self._chance.start) else 0),
        )
