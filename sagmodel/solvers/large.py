"""Large games: regret matching first, then interior point where that finishes sooner.

The choice rests on a model of the work, fitted to the benchmark, and not on the clock. So one game
takes the same course, to the same strategies, on a busy machine as on an idle one.
"""

import numpy as np

from sagmodel.certificate import certify_effort, relative_gap
from sagmodel.limits import WORKER_BASE_MB, limit
from sagmodel.solvers.compiling import checking
from sagmodel.solvers.formulations import markov_entries
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.interior import InteriorPoint
from sagmodel.solvers.regret import RegretMatching

REGRET_SECONDS_PER_BUNDLE = 5e-9
REGRET_ORDER = 1.4
"""Regret matching's gap falls about as the iterations to the minus this power."""

PLAN_SECONDS_PER_ARC = 5e-6
INTERIOR_SECONDS_PER_ARC = 1.5e-6
OPERATIONS_PER_SECOND = 5e10
BURST_SECONDS = 0.05


def solve_large(incumbent: Incumbent) -> None:
    """Tighten the incumbent until its gap is certified, or no method can tighten it further."""
    incumbent.begin("regret-matching")
    finish = _Finish(incumbent)
    with checking(incumbent.check):
        _match_regrets(incumbent, finish)
        if not incumbent.done and (interior := finish.interior()):
            incumbent.begin("interior-point")
            interior.run()


def _match_regrets(incumbent: Incumbent, finish: "_Finish") -> None:
    game = incumbent.scaled
    regret = RegretMatching(game, incumbent.target.occupancy)
    pace = REGRET_SECONDS_PER_BUNDLE * (regret.bundles + incumbent.target.occupancy.size + 600)
    burst = max(5, int(BURST_SECONDS / pace))
    offered, best, best_at = 0, 1.0, 1000

    def offer() -> None:
        nonlocal offered
        if regret.iterations > offered:
            offered = regret.iterations
            incumbent.offer(regret.effort(), regret.policy())

    try:
        while not incumbent.done:
            goal = regret.iterations + max(40, regret.iterations // 12)
            while regret.iterations < goal:
                incumbent.check()
                regret.run(min(burst, goal - regret.iterations))
            lower = certify_effort(game, regret.effort()).bound
            gap = relative_gap(lower, regret.estimated_upper_bound())
            due = 1.4 * offered if incumbent.is_watched else offered + 20_000
            if gap <= incumbent.wanted_gap or regret.iterations > due:
                offer()
                gap = incumbent.gap
            if gap < 0.9 * best:
                best, best_at = gap, max(regret.iterations, 1000)
            spent = regret.iterations * pace
            left = spent * ((gap / max(incumbent.wanted_gap, 1e-15)) ** (1 / REGRET_ORDER) - 1)
            if regret.iterations > 6 * best_at or finish.is_sooner(spent, left, gap):
                return
    finally:
        offer()


class _Finish:
    """Plans the interior-point method once it may be worth it, and estimates its time."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._interior: InteriorPoint | None = None
        game = incumbent.scaled
        budget_entries = int((game.useful().sum(axis=1) ** 2).sum())
        self._fits = markov_entries(game) + budget_entries // 4 <= limit("lp_entries")

    def interior(self) -> InteriorPoint | None:
        """Return the planned method, or None if it would take too much memory."""
        if self._fits and self._interior is None:
            self._interior = InteriorPoint(self._incumbent)
            room = min(0.6 * limit("worker_mb"), limit("worker_mb") - WORKER_BASE_MB)
            self._fits = self._interior.plan.megabytes < room
        return self._interior if self._fits else None

    def is_sooner(self, spent: float, left: float, gap: float) -> bool:
        """Tell whether to hand over, given regret matching's seconds so far and still to go."""
        arcs = self._incumbent.game.graph.arcs
        planning = PLAN_SECONDS_PER_ARC * arcs
        if spent < planning or left < 10 * planning or not (interior := self.interior()):
            return False
        steps = 6 + 3 * np.log10(gap / max(self._incumbent.wanted_gap, 1e-15))
        step = interior.plan.work.sum() / OPERATIONS_PER_SECOND + INTERIOR_SECONDS_PER_ARC * arcs
        # A good start saves steps, so regret matching first runs for as long as two of them.
        return bool(spent >= 2 * step and left > steps * step)
