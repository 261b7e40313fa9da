"""Half the class hides, and the other half searches.

The searchers pool their sensors, so each path meets their average plan. Each plan is judged by the
share of the other half's targets that it would detect alone. Both figures are exact, since the
opponent is known; neither is a guarantee against anyone else.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from sagmodel._util.arrays import Floats
from sagmodel.classroom.marks import Marks, path_of, plan_of
from sagmodel.classroom.sides import SEARCHER, TARGET, Side, Verdict
from sagmodel.solution import Solution, digits

HALVES = "halves"
"""Stands where a side's name would, for a round in which the class plays both."""


def judge_halves(
    solution: Solution, paths: Sequence[Marks], plans: Sequence[Marks]
) -> tuple[Verdict, Verdict]:
    """Return the targets' verdict and the searchers'. The `reply` in each is the other's `mix`."""
    game = solution.game
    hiding, searching = TARGET.judge(solution, paths), SEARCHER.judge(solution, plans)
    cells = np.array([path_of(marks) for marks in paths])

    def met_by_each_path(effort: Floats) -> Floats:
        return np.asarray(game.exposure(effort)[np.arange(cells.shape[1]), cells - 1].sum(axis=1))

    pooled = met_by_each_path(searching.mix)
    targets = [
        standing._replace(score=float(exposure))
        for standing, exposure in zip(hiding.standings, pooled, strict=True)
    ]
    searchers = []
    for standing, marks in zip(searching.standings, plans, strict=True):
        alone = met_by_each_path(plan_of(game, marks))
        safest = tuple(cells[alone.argmin()].tolist())
        searchers.append(standing._replace(score=_as_one_exposure(alone), path=safest))
    together = _as_one_exposure(pooled)
    return (
        replace(hiding, reply=searching.mix, exposure=together, standings=targets),
        replace(searching, reply=hiding.mix, exposure=together, standings=searchers),
    )


def _as_one_exposure(exposures: Floats) -> float:
    """Return the η whose detection probability is the mean of those of some paths."""
    return max(float(np.log(len(exposures)) - logsumexp(-exposures)), 0.0)


def winning_half(exposure: float, solution: Solution) -> Side | None:
    """Return the half that has certainly done better than best play would, if either has."""
    if not digits._reaches(exposure, solution.lower_bound):
        return TARGET
    return None if digits._reaches(solution.upper_bound, exposure) else SEARCHER
