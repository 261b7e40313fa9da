"""The player's data for a revealed round, in which each target belongs to a student."""

from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.analysis._sampling import random_states
from sagmodel.charts._player import acted_data
from sagmodel.classroom._judging import Outcome
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.sides import TARGET
from sagmodel.solution import Solution


def playout_data(outcome: Outcome, solution: Solution) -> dict[str, Any]:
    """Describe a round for the player. Its targets are in the order of the ranking.

    A class of targets meets the sensors that are drawn. In a class of searchers each student gets
    a target that meets their plan alone, while the picture has the class's average plan.
    """
    (verdict, result), game = outcome, solution.game
    cells = _cells(outcome, solution)
    times = np.arange(cells.shape[1])
    if result.side is TARGET:
        effort = verdict.reply
        met: Floats = game.exposure(effort)[times, cells]
    else:
        effort, plans = verdict.mix, (result._answer_of(place) for place in result.ranking)
        exposures = (game.exposure(plan_of(game, marks)) for marks in plans)
        met = np.array([own[times, path] for own, path in zip(exposures, cells, strict=True)])
    return acted_data(solution, effort, cells, met * (cells >= 0))


def _cells(outcome: Outcome, solution: Solution) -> Integers:
    """Return each student's target as cells from 0, with −1 off the map."""
    ranking, graph = outcome.result.ranking, solution.game.graph
    if not solution.scenario._has_chance:
        return np.array([place.standing.path for place in ranking]) - 1
    # A plan's safest path is then only a lucky one, so these move as they do in best play.
    states = random_states(graph, solution.target.policy, len(ranking), outcome.result.number)
    return graph.cell_of(np.column_stack(list(states)))
