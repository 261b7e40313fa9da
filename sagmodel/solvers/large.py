"""Large games: regret matching first, then interior point where that finishes sooner.

The choice rests on a model of the work, fitted to the benchmark, and not on the clock. So a game
takes the same course on a busy machine as on an idle one. The model counts the factorisation's
work, which depends on the ordering; without METIS, the course can differ.
"""

import numpy as np

from sagmodel.game.certificate import certify_effort
from sagmodel.limits import WORKER_BASE_MB, limit
from sagmodel.solvers.compiling import checking
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.interior.method import InteriorPoint
from sagmodel.solvers.lp.formulations import markov_entries
from sagmodel.solvers.regret.matching import RegretMatching

# The model of regret matching.
SECONDS_PER_BUNDLE = 5e-9
OVERHEAD_BUNDLES = 600
"""What an iteration costs besides its bundles and sites."""
SECONDS_PER_PAIR = 1.5e-9
"""What a footprint adds for each pair of cells, at each time."""
NUMPY_SECONDS, NUMPY_SECONDS_PER_DROP = 1e-4, 4e-8
"""What it costs more if the searcher's side is not compiled."""
CONVERGENCE_ORDER = 1.4
"""The gap falls about as the iterations to the minus this power."""

# The model of the interior-point method.
PLAN_SECONDS_PER_ARC = 5e-6
STEP_SECONDS_PER_ARC = 1.5e-6
OPERATIONS_PER_SECOND = 5e10
FIRST_STEPS, STEPS_PER_DECADE = 6, 3
WORTH_PLANNING = 10
"""It is planned only if regret matching still needs so many times as long as the planning."""
WARM_UP_STEPS = 2
"""A good start saves steps, so regret matching first runs for as long as so many of them."""
MEMORY_SHARE = 0.6
"""Its factor may take this share of a worker's memory."""

# When regret matching looks up from its work.
BURST_SECONDS, LEAST_BURST = 0.05, 5
"""It checks for a stop so often, but not within so many iterations."""
LEAST_ROUND, ROUND_DIVISOR = 40, 12
"""It estimates the gap after so many more iterations, or after this part of those so far."""
DRAFT_GROWTH, UNWATCHED_ITERATIONS = 1.4, 20_000
"""It certifies a draft when the iterations have grown so, or after so many if nobody watches."""
PROGRESS, PATIENCE, LEAST_PATIENT_ITERATIONS = 0.9, 6, 1000
"""It gives up if the gap has not fallen to this share while the iterations grew so many times."""

SMALLEST_GAP = 1e-15
"""Stands in for a wanted gap of 0."""


def solve_large(incumbent: Incumbent) -> None:
    """Tighten the incumbent until its gap is certified, or no method can tighten it further."""
    incumbent.begin("regret-matching")
    finish = _Finish(incumbent)
    with checking(incumbent.check):
        _match_regrets(incumbent, finish)
        if not incumbent.done and (interior := finish.interior()):
            incumbent.begin("interior-point")
            interior.run()


def _seconds_per_iteration(matching: RegretMatching) -> float:
    game, drops = matching.game, matching.game.useful().size
    pairs: int = sum(each.footprint.nnz for each in game.sensors if each.footprint is not None)
    seconds = SECONDS_PER_BUNDLE * (matching.bundles + drops + OVERHEAD_BUNDLES)
    seconds += SECONDS_PER_PAIR * pairs * game.graph.horizon
    if not matching.is_specialised:
        seconds += NUMPY_SECONDS + NUMPY_SECONDS_PER_DROP * drops
    return seconds


def _estimated_gap(matching: RegretMatching) -> float:
    """Return the gap to the precision of float32. It is no certificate, and may be too small."""
    lower = certify_effort(matching.game, matching.effort()).bound
    upper = matching.estimated_upper_bound()
    return max(0.0, 1 - lower / upper) if upper > 0 else 0.0


def _match_regrets(incumbent: Incumbent, finish: "_Finish") -> None:
    matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
    pace = _seconds_per_iteration(matching)
    burst = max(LEAST_BURST, int(BURST_SECONDS / pace))
    offered_at, best_gap, improved_at = 0, 1.0, LEAST_PATIENT_ITERATIONS

    def offer() -> None:
        nonlocal offered_at
        if matching.iterations > offered_at:
            offered_at = matching.iterations
            incumbent.offer(matching.effort(), matching.policy())

    try:
        while not incumbent.done:
            goal = matching.iterations + max(LEAST_ROUND, matching.iterations // ROUND_DIVISOR)
            while matching.iterations < goal:
                incumbent.check()
                matching.run(min(burst, goal - matching.iterations))
            gap = _estimated_gap(matching)
            is_watched = incumbent.is_watched
            due = DRAFT_GROWTH * offered_at if is_watched else offered_at + UNWATCHED_ITERATIONS
            if gap <= incumbent.wanted_gap or goal > due:
                offer()
                gap = incumbent.gap
            if gap < PROGRESS * best_gap:
                best_gap, improved_at = gap, max(goal, LEAST_PATIENT_ITERATIONS)
            if goal > PATIENCE * improved_at or finish.is_sooner(goal * pace, gap):
                return
    finally:
        offer()


class _Finish:
    """Plans the interior-point method once it may be worth it, and estimates its time."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._interior: InteriorPoint | None = None
        game = incumbent.scaled
        # A budget joins all of its drops in the normal equations, at a quarter of an entry's cost.
        budget_entries = int((game.useful().sum(axis=1) ** 2).sum()) // 4
        self._fits = markov_entries(game) + budget_entries <= limit("lp_entries")

    def interior(self) -> InteriorPoint | None:
        """Return the planned method, or None if it would take too much memory."""
        if self._fits and self._interior is None:
            self._interior = InteriorPoint(self._incumbent)
            room = min(MEMORY_SHARE * limit("worker_mb"), limit("worker_mb") - WORKER_BASE_MB)
            self._fits = self._interior.plan.megabytes < room
        return self._interior if self._fits else None

    def is_sooner(self, spent: float, gap: float) -> bool:
        """Tell whether to hand over, given regret matching's seconds so far and its gap."""
        arcs = self._incumbent.game.graph.arcs
        still_to_close = gap / max(self._incumbent.wanted_gap, SMALLEST_GAP)
        left = spent * (still_to_close ** (1 / CONVERGENCE_ORDER) - 1)
        planning = PLAN_SECONDS_PER_ARC * arcs
        if (
            spent < planning
            or left < WORTH_PLANNING * planning
            or not (interior := self.interior())
        ):
            return False
        steps = FIRST_STEPS + STEPS_PER_DECADE * np.log10(still_to_close)
        step = interior.plan.work.sum() / OPERATIONS_PER_SECOND + STEP_SECONDS_PER_ARC * arcs
        return bool(spent >= WARM_UP_STEPS * step and left > steps * step)
