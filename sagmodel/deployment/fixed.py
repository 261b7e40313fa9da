"""The best fixed plan: a local search, and then P̃^S with whole φ as a mixed-integer program."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.deployment._local_search import PHASES, local_search
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.rounding import Odds
from sagmodel.engines import optimise_whole
from sagmodel.game._proportion import with_value_near_one
from sagmodel.solution import Status
from sagmodel.solvers.incumbent import StopSolving
from sagmodel.solvers.lp.formulations import (
    effort_constraints,
    is_within_limits,
    markov_entries,
    markov_searcher,
)
from sagmodel.solvers.lp.simplex import as_problem
from sagmodel.workers.helpers import call_in_helper

FIRST_DRAWS = 4
"""The search starts from the best of so many draws from each set of odds."""

MOVES_PER_SENSOR, LONGEST_PHASE = 20, 600
"""The length of a phase of the search, which ends once all its phases have found nothing."""

MOST_ENTRIES = 100_000
"""With more coefficients, branch and cut finds nothing in the usual time."""

GRACE_SECONDS = 1.0
"""CBC overruns its time limit. It is killed so much later."""

REACHED = 1 - 1e-9
"""A plan with this share of the divisible game's value cannot be bettered."""


class FixedPlan:
    """The best plan so far, by time and cell for each kind in turn, and what it guarantees.

    Parameters
    ----------
    ceiling
        An exposure that no plan can pass.
    """

    def __init__(self, judge: Judge, ceiling: float) -> None:
        self._judge, self._game, self._ceiling = judge, judge.game, ceiling
        self.counts, self.exposure = np.zeros(self._game.useful().shape), -1.0
        self.is_finished = False
        is_small = markov_entries(self._game) <= MOST_ENTRIES
        self.suits_engine = is_small and is_within_limits(self._game, "markov-searcher")

    def offer(self, counts: Floats) -> bool:
        """Keep a plan if it is feasible and better than the best."""
        counts = counts.reshape(self.counts.shape)
        if any((excess > 0).any() for excess in self._game.efforts.excess(counts).values()):
            return False
        if (exposure := self._judge.fixed(counts)) <= self.exposure:
            return False
        self.counts, self.exposure = counts.astype(float), exposure
        self.is_finished = exposure >= REACHED * self._ceiling
        return True

    def search(self, odds: list[Odds], is_over: Callable[[], bool]) -> None:
        """Search locally, from the best of some draws."""
        random = np.random.default_rng(0)
        for each in odds * FIRST_DRAWS:
            self.offer(each.draw(random).astype(float))
        phase_length = int(min(MOVES_PER_SENSOR * self.counts.sum(), LONGEST_PHASE))
        plans, idle = local_search(self._game, self.counts.copy(), phase_length), 0
        while idle < len(PHASES) * phase_length and not (self.is_finished or is_over()):
            idle = 0 if self.offer(next(plans)) else idle + 1

    def branch_and_cut(self, seconds: float, stop: Callable[[], bool]) -> None:
        """Give the integer program to the engine, starting from the best plan."""
        game = self._game
        if self.is_finished or seconds <= 0 or not self.suits_engine:
            return
        program = markov_searcher(with_value_near_one(game, self._ceiling))
        whole = program.selector("phi").sum(axis=0) > 0
        deadline = time.monotonic() + seconds + GRACE_SECONDS

        def check() -> None:
            if stop() or time.monotonic() > deadline:
                raise StopSolving(Status.TIME_LIMIT)

        start = self.counts[game.useful()]
        try:
            answer = call_in_helper(
                partial(optimise_whole, as_problem(program), whole, start, seconds), check
            )
        except StopSolving:
            return
        if answer:
            self.offer(effort_constraints(game).table(answer.primal[whole].round()))
            self.is_finished |= not answer.truncated
