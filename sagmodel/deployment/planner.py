"""`deploy`: find a fixed plan and a random one, and keep whichever guarantees more."""

import time
from collections.abc import Callable

import numpy as np

from sagmodel.deployment.fixed import FixedPlan
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.model import NEGLIGIBLE, Deployment
from sagmodel.deployment.rounding import Odds, whole_game
from sagmodel.errors import ScenarioError, require
from sagmodel.game import Game
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.solution import Solution
from sagmodel.solvers import tighten
from sagmodel.solvers.incumbent import Incumbent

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
        Seconds after which the best plan so far is returned; by default 20.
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
    deadline, stopped = time.monotonic() + seconds, stop or (lambda: False)

    def left() -> float:
        return deadline - time.monotonic()

    def solved(game: Game, gap: float) -> Solution:
        incumbent = Incumbent(scenario, gap, SOLVE_SHARE * left(), stop=stopped, game=game)
        return tighten(incumbent, even=None)

    given = solution.game if solution else Game.from_scenario(scenario)
    game, notes = whole_game(scenario, given)
    with np.errstate(all="ignore"):
        divisible = solution or solved(given, GAP)
        judge, within_limits = Judge(game), solved(game, ODDS_GAP) if notes else divisible
        odds = [
            Odds.of(game, each.searcher.effort)
            for each in (solved(judge.discounted, ODDS_GAP), within_limits)
        ]
        random_exposure, best_odds = max(((judge.random(o), o) for o in odds), key=lambda p: p[0])
        fixed = FixedPlan(judge, within_limits.upper_bound)
        search_ends = time.monotonic() + (SEARCH_SHARE if fixed.suits_engine else 1) * left()
        fixed.search(odds, lambda: stopped() or time.monotonic() > search_ends)
        fixed.branch_and_cut(left(), stopped)
    if fixed.exposure >= (1 - NEGLIGIBLE) * random_exposure:  # A tie goes to the simpler plan.
        best_odds = Odds.of(game, fixed.counts)
    return Deployment(
        scenario,
        best_odds,
        fixed.exposure,
        random_exposure,
        (divisible.lower_bound, divisible.upper_bound),
        judge.by_paths,
        fixed.is_finished,
        tuple(notes),
    )
