"""Which way to solve the interior-point method's equations, and what a step would cost.

The figures are a model of the work, fitted to the benchmark.
"""

from functools import cached_property

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel._util.machine import thread_count
from sagmodel.game import Game
from sagmodel.limits import WORKER_BASE_MB, limit
from sagmodel.solvers.interior.dense import DenseSystem
from sagmodel.solvers.interior.normal import SparseSystem
from sagmodel.solvers.interior.problem import NewtonSystem, Problem
from sagmodel.solvers.lp.formulations import markov_entries

OPERATIONS_PER_SECOND = 5e10

# The dense factor.
DENSE_FOR_EACH_USED, USED_SHARE = 1.25, 1e-3
"""Its block has so many drops for each one that gets this share of the mean effort."""
STEP_SECONDS, SECONDS_PER_ARC, SECONDS_PER_ARC_AND_DROP = 4e-3, 4e-7, 2e-10
SECONDS_PER_CUBE = 2.7e-11
"""The factor costs the block's size cubed. So do the conjugate gradients, as they get more."""

# The sparse factor.
PLAN_SECONDS_PER_ENTRY, SPARSE_SECONDS_PER_ENTRY = 1.2e-6, 4e-7
MOST_STATES_PER_DROP = 3
"""With more, its fronts are larger than the dense block, and it is not even planned."""

MEMORY_SHARE = 0.6
BYTES_PER_ARC, BYTES_PER_EXPOSURE = 330, 80
"""The method may take this share of a worker's memory: its factor, and so much besides."""


class Choice:
    """The choice for one game. An effort near the optimum tells the dense block's size."""

    def __init__(self, game: Game) -> None:
        self._game, self._drops = game, int(game.useful().sum())
        megabytes = min(MEMORY_SHARE * limit("worker_mb"), limit("worker_mb") - WORKER_BASE_MB)
        exposures = self._drops * game.exposure_map.most_drops_per_site
        self._room = (
            1e6 * megabytes - BYTES_PER_ARC * game.graph.arcs - BYTES_PER_EXPOSURE * exposures
        )
        # A budget joins all of its drops in the normal equations, at a quarter of an entry's cost.
        self._entries = markov_entries(game) + int((game.useful().sum(axis=1) ** 2).sum()) // 4
        self._most_dense = int(max(self._room / np.dtype(float).itemsize, 0) ** 0.5)

    @cached_property
    def problem(self) -> Problem:
        """The game's program."""
        return Problem(self._game)

    def step_seconds(self, effort: Floats, spent: float) -> float:
        """Return the time of a step; infinity if there is no memory for one.

        The sparse factor is planned only once the solve has `spent` as long as that takes.
        """
        dense = self._dense_seconds(effort)
        planning = PLAN_SECONDS_PER_ENTRY * self._entries
        is_worth_planning = spent > planning and dense > SPARSE_SECONDS_PER_ENTRY * self._entries
        return min(dense, self._sparse_seconds) if is_worth_planning else dense

    def system(self, effort: Floats) -> NewtonSystem | None:
        """Return the faster way, or None if there is no memory for either."""
        seconds = self.step_seconds(effort, np.inf)
        if seconds < self._dense_seconds(effort):
            return self._sparse
        if np.isinf(seconds):
            return None
        return DenseSystem(self.problem, thread_count(), self._most_dense)

    def _dense_seconds(self, effort: Floats) -> float:
        amounts = effort[self._game.useful()]
        used = int(np.count_nonzero(amounts > USED_SHARE * amounts.mean()))
        size = min(DENSE_FOR_EACH_USED * used, self._drops)
        if not size < self._most_dense:
            return np.inf
        passes = self._game.graph.arcs * (SECONDS_PER_ARC + SECONDS_PER_ARC_AND_DROP * size)
        return STEP_SECONDS + passes + SECONDS_PER_CUBE * size**3

    @cached_property
    def _sparse(self) -> SparseSystem:
        return SparseSystem(self.problem, thread_count())

    @cached_property
    def _sparse_seconds(self) -> float:
        game, entries = self._game, self._entries
        if game.graph.states > MOST_STATES_PER_DROP * self._drops or entries > limit("lp_entries"):
            return np.inf
        if 1e6 * self._sparse.plan.megabytes > self._room:
            return np.inf
        factor = float(self._sparse.plan.work.sum()) / OPERATIONS_PER_SECOND
        return STEP_SECONDS + SPARSE_SECONDS_PER_ENTRY * entries + 2 * factor
