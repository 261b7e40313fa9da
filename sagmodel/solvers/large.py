"""Large games: regret matching first, then interior point where that finishes sooner.

In best play most paths tie, so the linear program is degenerate, and a general solver's factors
fill in. These methods use the game's structure instead. A symmetric game is folded first. Starting
with fewer energy levels is no short cut, since it leaves the target's bound open, and nor are
Newton steps on the effort alone.

The choice rests on a model of the work, fitted to the benchmark, and not on the clock. So a game
takes the same course on a busy machine as on an idle one.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sagmodel.game import Game, Sensor
from sagmodel.game._chains import pairs_of_cells
from sagmodel.game.folding import fold
from sagmodel.solvers.blas import quiet_blas
from sagmodel.solvers.compiling import checking
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.interior.choice import Choice
from sagmodel.solvers.interior.method import InteriorPoint
from sagmodel.solvers.interior.normal import SparseSystem
from sagmodel.solvers.interior.problem import Problem
from sagmodel.solvers.regret.matching import RegretMatching
from sagmodel.solvers.regret.with_chance import RegretMatchingWithChance

# The model of regret matching.
SECONDS_PER_BUNDLE = 7e-9
OVERHEAD_BUNDLES = 600
"""What an iteration costs besides its bundles and sites."""
SECONDS_PER_PAIR = 1.5e-9
"""What a footprint adds for each pair of cells, at each time."""
NUMPY_SECONDS, NUMPY_SECONDS_PER_DROP = 4e-5, 1e-8
"""What it costs more if the exposure map is not compiled."""
CONVERGENCE_ORDER = 1.6
"""The gap falls about as the iterations to the minus this power."""

# The model of the interior-point method, whose steps `Choice` knows the cost of.
FIRST_STEPS, STEPS_PER_DECADE = 8, 4
WARM_UP_STEPS = 3
"""A good start saves steps, so regret matching first runs for as long as so many of them."""

NEWTON_SECONDS, NEWTON_ARCS, NEWTON_ORDER = 0.06, 1000, 1.5
"""Newton's method takes so long on so many arcs, and longer by this power of more."""

# When regret matching looks up from its work.
BURST_SECONDS, LEAST_BURST = 0.05, 5
"""It checks for a stop so often, but not within so many iterations."""
DRAFT_GROWTH, UNWATCHED_ITERATIONS = 1.4, 20_000
"""It certifies a draft when the iterations have grown so, or after so many if nobody watches."""
ROUGH_GAP, ROUGH_SECONDS = 1e-2, 0.3
"""A draft is certified as soon as it is within this gap, and a rougher one only after so long."""
PROGRESS, PATIENCE, LEAST_PATIENT_ITERATIONS = 0.9, 6, 1000
"""It gives up if the gap has not fallen to this share while the iterations grew so many times."""

SMALLEST_GAP = 1e-15
"""Stands in for a wanted gap of 0."""


def solve_large(incumbent: Incumbent) -> None:
    """Tighten the incumbent until its gap is certified, or no method can tighten it further."""
    incumbent.begin("regret-matching")
    with checking(incumbent.check), quiet_blas(), _with_nothing_dropped(incumbent) as incumbent:
        folding = fold(incumbent.scaled, incumbent.scenario.space)
        if folding is None:
            _tighten(incumbent)
        elif incumbent.scaled.efforts.has_caps:  # A folded game would need a cap for each cell.
            try:
                _tighten(incumbent)
            finally:
                incumbent.offer(*folding.evened(incumbent.scaled_effort(), incumbent.target.policy))
        else:
            with incumbent.by_way_of(folding.game, folding.lift) as smaller:
                _tighten(smaller)


def match_regrets_with_chance(incumbent: Incumbent, can_hand_over: bool) -> None:
    """Tighten a game with chance. With `can_hand_over`, stop if Newton's method would be sooner."""
    incumbent.begin("regret-matching")
    newton = NEWTON_SECONDS * (incumbent.game.graph.arcs / NEWTON_ARCS) ** NEWTON_ORDER

    def is_newton_sooner(_: RegretMatching, spent: float, still_to_close: float) -> bool:
        return (
            can_hand_over and spent > newton / 2 and _seconds_left(spent, still_to_close) > newton
        )

    with checking(incumbent.check), quiet_blas(), _with_nothing_dropped(incumbent) as incumbent:
        _match_regrets(incumbent, RegretMatchingWithChance, is_newton_sooner)


@contextmanager
def _with_nothing_dropped(incumbent: Incumbent) -> Iterator[Incumbent]:
    """Give an incumbent for the same game, in which what is dropped is one more kind of sensor.

    That kind has the dropped exposure as its efficiency, a cap of 1, and enough to fill every cap.
    So the compiled loops need no constant term.
    """
    game, rows = incumbent.scaled, len(incumbent.searcher.effort)
    if game.dropped is None:
        yield incumbent
        return
    budget = np.count_nonzero(game.dropped, axis=1) * 2.0
    in_place = Sensor(game.dropped, budget, None, np.eye(len(budget)), cap=1.0)
    restated = Game.of(game.graph, [*game.sensors, in_place])
    with incumbent.by_way_of(restated, lambda effort, policy: (effort[:rows], policy)) as other:
        yield other


def warm_up_sparse(incumbent: Incumbent) -> None:
    """Run the sparse factor, which no small game would choose, so that it is compiled."""
    problem = Problem(incumbent.scaled)
    InteriorPoint(incumbent, problem, SparseSystem(problem, 1)).run()


def _tighten(incumbent: Incumbent) -> None:
    choice = Choice(incumbent.scaled)

    def is_interior_sooner(matching: RegretMatching, spent: float, still_to_close: float) -> bool:
        step = choice.step_seconds(matching.effort(), spent)
        steps = FIRST_STEPS + STEPS_PER_DECADE * np.log10(still_to_close)
        left = _seconds_left(spent, still_to_close)
        return bool(spent >= WARM_UP_STEPS * step and left > steps * step)

    _match_regrets(incumbent, RegretMatching, is_interior_sooner)
    if not incumbent.done and (system := choice.system(incumbent.scaled_effort())):
        incumbent.begin("interior-point")
        InteriorPoint(incumbent, choice.problem, system).run()


def _seconds_per_iteration(matching: RegretMatching) -> float:
    game, drops = matching.game, matching.game.useful().size
    pairs = pairs_of_cells(game.exposure_map.chains)
    seconds = SECONDS_PER_BUNDLE * (matching.bundles + drops + OVERHEAD_BUNDLES)
    seconds += SECONDS_PER_PAIR * pairs * game.graph.horizon
    if not matching.is_specialised:
        seconds += NUMPY_SECONDS + NUMPY_SECONDS_PER_DROP * drops
    return seconds


def _match_regrets(
    incumbent: Incumbent,
    method: type[RegretMatching],
    is_other_sooner: Callable[[RegretMatching, float, float], bool],
) -> None:
    """Run until the gap is certified, or stalls, or another method would finish sooner.

    `is_other_sooner` gets the modelled seconds so far, and the factor by which the gap must fall.
    """
    matching = method(incumbent.scaled, incumbent.target.priced)
    seconds_each = _seconds_per_iteration(matching)
    burst = max(LEAST_BURST, int(BURST_SECONDS / seconds_each))
    offered_at, best_gap, improved_at = 0, 1.0, LEAST_PATIENT_ITERATIONS

    def offer() -> None:
        nonlocal offered_at
        if matching.iterations > offered_at:
            offered_at = matching.iterations
            incumbent.offer(matching.effort(), matching.policy())

    try:
        while not incumbent.done:
            awaits_picture = incumbent.is_watched and incumbent.gap > ROUGH_GAP
            aim = max(incumbent.wanted_gap, ROUGH_GAP if awaits_picture else SMALLEST_GAP)
            goal = matching.next_review
            while matching.iterations < goal:
                incumbent.check()
                matching.run(min(burst, goal - matching.iterations))
            gap = matching.estimated_gap
            is_watched = incumbent.is_watched
            due = DRAFT_GROWTH * offered_at if is_watched else offered_at + UNWATCHED_ITERATIONS
            is_due = goal >= int(due) and (gap <= ROUGH_GAP or goal * seconds_each > ROUGH_SECONDS)
            if gap <= aim or is_due:
                offer()
                gap = incumbent.gap
            if gap < PROGRESS * best_gap:
                best_gap, improved_at = gap, max(goal, LEAST_PATIENT_ITERATIONS)
            still_to_close = gap / max(incumbent.wanted_gap, SMALLEST_GAP)
            if goal > PATIENCE * improved_at or (
                still_to_close > 1
                and is_other_sooner(matching, goal * seconds_each, still_to_close)
            ):
                return
    finally:
        offer()


def _seconds_left(spent: float, still_to_close: float) -> float:
    """Estimate how much longer regret matching needs, given its seconds so far."""
    return float(spent * (still_to_close ** (1 / CONVERGENCE_ORDER) - 1))
