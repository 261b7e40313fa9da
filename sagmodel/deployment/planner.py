"""`deploy`: find a fixed plan and a random one, and keep whichever guarantees more."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sagmodel.deployment._local_search import one_after_another
from sagmodel.deployment._positions import at_real_positions
from sagmodel.deployment.fixed import FixedPlan
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.model import NEGLIGIBLE, Deployment
from sagmodel.deployment.rounding import Odds, whole_game
from sagmodel.errors import ScenarioError, require
from sagmodel.game import Game
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.solution import Solution, Status
from sagmodel.solvers import is_small, solve, tighten
from sagmodel.solvers.incumbent import Incumbent, StopSolving
from sagmodel.solvers.interrupts import CtrlC
from sagmodel.solvers.lp.even import make_even

USUAL_SECONDS = 20.0
"""An integer program can run for days, so there is always a time limit."""

SOLVE_SHARE, SEARCH_SHARE, QUICK_SHARE = 0.35, 0.4, 0.7
"""Of the time that is left, a solve may take the first share, and the local search the second,
unless the game is too large for an integer program to follow. A quick search's solve may take the
third.
"""

GAP, ODDS_GAP = 1e-4, 1e-3
"""The gap of the divisible game, and of a game that only suggests odds."""

CEILING_GAP = 1e-2
"""That of a real search's divisible game, whose figure is far above what whole sensors get."""

QUICK_GAP, QUICK_WORK, MOST_QUICK_MOVES = 5e-3, 10_000_000, 200
"""A quick search's gap for odds, and the arcs that its local search visits and its most moves."""


def deploy(
    scenario: Scenario,
    time_limit: float | None = None,
    *,
    solution: Solution | None = None,
    stop: Callable[[], bool] | None = None,
) -> Deployment:
    """Turn a game into a plan in whole sensors, with effort counted in sensors.

    Parameters
    ----------
    scenario
        The game. A budget or a cap that is not whole is rounded down, with a note.
    time_limit
        Seconds after which the best plan so far is returned; by default 20. Ctrl-C returns it too.
        A game from `plan_search` takes less, and gets the plan by which its cells were chosen.
    solution
        The game's solution, if you have it. That saves time.
    stop
        Polled often; when it returns true, the best plan so far is returned.

    Returns
    -------
    Deployment
        Its `guarantee` and `upper_bound` are probabilities of detection. ``draw(seed)`` gives
        counts by kind, time and cell, and ``drops(seed)`` lists them.

    Examples
    --------
    >>> import sagmodel
    >>> plan = sagmodel.deploy(sagmodel.preset("paper-4.1-tc0"))
    >>> print(plan.is_random, round(plan.guarantee, 3), round(plan.upper_bound, 3))
    True 0.565 0.704
    >>> plan.draw(seed=1).sum(axis=2).tolist()  # One sensor at each time of the search.
    [[0, 0, 1, 1, 1, 1, 1, 1]]
    """
    require("scenario", scenario, Scenario)
    seconds = USUAL_SECONDS if time_limit is None else argument("time_limit", amount, time_limit)
    if stop is not None:
        require("stop", stop, Callable)
    if solution is not None:
        require("solution", solution, Solution)
        if solution.scenario.digest() != scenario.digest():
            raise ScenarioError("solution: it is that of another game")
    with CtrlC() as ctrl_c, np.errstate(all="ignore"):
        clock = _Clock(time.monotonic() + seconds, lambda: ctrl_c.pressed or bool(stop and stop()))
        plan = _search(scenario, solution, clock, is_quick=False)
        ctrl_c.answer()
        return plan


@dataclass(frozen=True)
class _Clock:
    """When the search must end, and whether it has been asked to stop."""

    deadline: float
    stopped: Callable[[], bool]

    def left(self) -> float:
        return self.deadline - time.monotonic()


def _optima(
    scenario: Scenario, game: Game, gap: float, clock: _Clock, share: float = SOLVE_SHARE
) -> list[Solution]:
    """Solve a game. A small one gives a corner, which is more nearly whole, and the most even."""
    incumbent = Incumbent(scenario, gap, share * clock.left(), stop=clock.stopped, game=game)
    optima = [tighten(incumbent)]
    if incumbent.done and is_small(game) and not scenario._has_chance:
        with suppress(StopSolving):
            make_even(incumbent)
            optima.append(incumbent.solution(Status.OPTIMAL))
    return optima


def _search(
    scenario: Scenario, solution: Solution | None, clock: _Clock, is_quick: bool
) -> Deployment:
    given = solution.game if solution else Game.from_scenario(scenario)
    if is_quick or scenario.search:
        # The plan comes first, so that the ceiling takes none of its time.
        plan = _best_plan(scenario, given, None, clock, is_quick=True)
        divisible = solution or _optima(scenario, given, CEILING_GAP, clock)[0]
    else:
        divisible = solution or _optima(scenario, given, GAP, clock)[0]
        plan = _best_plan(scenario, given, divisible, clock, is_quick=False)
    return replace(plan, divisible=(divisible.lower_bound, divisible.upper_bound))


def _best_plan(
    scenario: Scenario, given: Game, divisible: Solution | None, clock: _Clock, is_quick: bool
) -> Deployment:
    """Return the better plan, with no bounds on the divisible game.

    A quick search does a set amount of work, so that it finds the same plan every time.
    """
    placed = at_real_positions(scenario, given)
    game, notes = whole_game(scenario, placed)
    has_buoys = scenario._has_buoys
    judge = Judge(game, has_buoys)
    if is_quick and (has_buoys or not is_small(game)):
        optima = []
    elif divisible and placed is given and not notes and not is_small(game):
        optima = [divisible]
    else:
        optima = _optima(scenario, game, ODDS_GAP, clock)
    fixed = FixedPlan(judge, optima[0].upper_bound if optima else math.inf)
    for cautious in judge._cautious_games:
        gap, share = (QUICK_GAP, QUICK_SHARE) if is_quick else (ODDS_GAP, SOLVE_SHARE)
        optima += _optima(scenario, cautious, gap, clock, share)
    odds = [Odds.of(game, optimum.searcher.effort) for optimum in optima]
    random_exposure, best_odds = max(((judge.random(o), o) for o in odds), key=lambda pair: pair[0])
    if (
        has_buoys
        and isinstance(game.graph, ChanceGraph)
        and sum(scenario._stocks()) <= MOST_QUICK_MOVES
    ):
        fixed.offer(one_after_another(game, game.graph))
    if is_quick:
        moves = iter(range(_quick_moves(game) * (scenario.evades < 1 or not has_buoys)))
        fixed.search(odds, lambda: next(moves, None) is None or clock.stopped() or clock.left() < 0)
    else:
        search_ends = time.monotonic() + (SEARCH_SHARE if fixed.suits_engine else 1) * clock.left()
        fixed.search(odds, lambda: clock.stopped() or time.monotonic() > search_ends)
        fixed.branch_and_cut(clock.left(), clock.stopped)
    if fixed.exposure >= (1 - NEGLIGIBLE) * random_exposure:  # A tie goes to the simpler plan.
        best_odds = Odds.of(game, fixed.counts)
    exposures = fixed.exposure, random_exposure
    return Deployment(
        scenario, best_odds, *exposures, (0, math.inf), fixed.is_finished, tuple(notes)
    )


def _quick_moves(game: Game) -> int:
    """Return the moves of a quick local search. Each passes over the arcs and the sites."""
    return min(QUICK_WORK // (game.graph.arcs + 10 * game.useful().size), MOST_QUICK_MOVES)


def _quick_plan(scenario: Scenario, stop: Callable[[], bool] | None = None) -> Deployment:
    """Return the plan that `_with_whole_sensors` finds, without solving the divisible game."""
    clock = _Clock(time.monotonic() + USUAL_SECONDS, stop or bool)
    with np.errstate(all="ignore"):
        return _best_plan(scenario, Game.from_scenario(scenario), None, clock, True)


def _with_whole_sensors(solution: Solution, stop: Callable[[], bool] | None = None) -> Solution:
    """Add a quickly found plan in whole sensors, if the game counts real ones. It then leads.

    After a solve that was cut short, this gets little time too.
    """
    if solution._whole or not solution.scenario._counts_sensors:
        return solution
    seconds = {Status.INTERRUPTED: 1.0, Status.TIME_LIMIT: max(solution.seconds, 1.0)}
    with np.errstate(all="ignore"):
        allowed = min(seconds.get(solution.status, USUAL_SECONDS), USUAL_SECONDS)
        clock = _Clock(time.monotonic() + allowed, stop or bool)
        return replace(solution, _whole=_search(solution.scenario, solution, clock, True))


def _solve_with_whole_sensors(scenario: Scenario, **options: Any) -> Solution:
    """Solve a game with `solve`'s options, and add its plan in whole sensors."""
    return _with_whole_sensors(solve(scenario, **options), options.get("stop"))
