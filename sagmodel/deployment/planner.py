"""`deploy`: find a fixed plan and a random one, and keep whichever guarantees more."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from sagmodel.deployment._positions import at_real_positions
from sagmodel.deployment.fixed import FixedPlan
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.model import NEGLIGIBLE, Deployment
from sagmodel.deployment.rounding import Odds, whole_game
from sagmodel.errors import ScenarioError, require
from sagmodel.game import Game
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.solution import Solution, Status
from sagmodel.solvers import is_small, tighten
from sagmodel.solvers.incumbent import Incumbent, StopSolving
from sagmodel.solvers.interrupts import CtrlC
from sagmodel.solvers.lp.even import make_even

USUAL_SECONDS = 20.0
"""An integer program can run for days, so there is always a time limit."""

SOLVE_SHARE, SEARCH_SHARE = 0.35, 0.4
"""Of the time that is left, a solve may take the first share, and the local search the second,
unless the game is too large for an integer program to follow.
"""

GAP, ODDS_GAP = 1e-4, 1e-3
"""The gap of the divisible game, and of a game that only suggests odds."""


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
        plan = _search(scenario, solution, clock)
        ctrl_c.answer()
        return plan


@dataclass(frozen=True)
class _Clock:
    """When the search must end, and whether it has been asked to stop."""

    deadline: float
    stopped: Callable[[], bool]

    def left(self) -> float:
        return self.deadline - time.monotonic()


def _optima(scenario: Scenario, game: Game, gap: float, clock: _Clock) -> list[Solution]:
    """Solve a game. A small one gives a corner, which is more nearly whole, and the most even."""
    incumbent = Incumbent(scenario, gap, SOLVE_SHARE * clock.left(), stop=clock.stopped, game=game)
    optima = [tighten(incumbent)]
    if incumbent.done and is_small(game) and not scenario._has_chance:
        with suppress(StopSolving):
            make_even(incumbent)
            optima.append(incumbent.solution(Status.OPTIMAL))
    return optima


def _search(scenario: Scenario, solution: Solution | None, clock: _Clock) -> Deployment:
    given = solution.game if solution else Game.from_scenario(scenario)
    placed = at_real_positions(scenario, given)
    game, notes = whole_game(scenario, placed)
    divisible = solution or _optima(scenario, given, GAP, clock)[0]
    judge = Judge(game)
    is_solved = placed is given and not notes and not is_small(game)
    optima = [divisible] if is_solved else _optima(scenario, game, ODDS_GAP, clock)
    fixed = FixedPlan(judge, optima[0].upper_bound)
    for cautious in judge._cautious_games:
        optima += _optima(scenario, cautious, ODDS_GAP, clock)
    odds = [Odds.of(game, optimum.searcher.effort) for optimum in optima]
    random_exposure, best_odds = max(((judge.random(o), o) for o in odds), key=lambda pair: pair[0])
    search_ends = time.monotonic() + (SEARCH_SHARE if fixed.suits_engine else 1) * clock.left()
    fixed.search(odds, lambda: clock.stopped() or time.monotonic() > search_ends)
    fixed.branch_and_cut(clock.left(), clock.stopped)
    if fixed.exposure >= (1 - NEGLIGIBLE) * random_exposure:  # A tie goes to the simpler plan.
        best_odds = Odds.of(game, fixed.counts)
    return Deployment(
        scenario,
        best_odds,
        fixed.exposure,
        random_exposure,
        (divisible.lower_bound, divisible.upper_bound),
        fixed.is_finished,
        tuple(notes),
    )
