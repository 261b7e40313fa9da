"""What each side gets by playing in the obvious way, to set beside best play."""

from dataclasses import dataclass

import numpy as np

from sagmodel.analysis.scoring import uniform_plan
from sagmodel.game.certificate import certify_effort, conceded
from sagmodel.solution import Solution


@dataclass(frozen=True)
class SimplePlay:
    """A simple strategy for each side. Like any such pair, they bound the value η.

    Attributes
    ----------
    lower_bound
        What the searcher guarantees by spreading the sensors evenly.
    path
        The likeliest of the target's paths in the solution, as cells from 1.
    upper_bound
        What a searcher gets who knows that the target takes that path. With chance, it is the most
        that any plan gets in mean exposure, which ignores that a target is only found once.
    """

    lower_bound: float
    path: tuple[int, ...]
    upper_bound: float


def simple_play(solution: Solution) -> SimplePlay:
    """Judge an even spread of sensors, and a target on one path, each by the best reply to it."""
    game = solution.game
    path = solution.paths(1)[0].cells
    occupancy = solution.target.occupancy
    if not solution.scenario._has_chance:
        occupancy = np.zeros(occupancy.shape)
        occupancy[np.arange(len(path)), np.array(path) - 1] = 1
    spread = certify_effort(game, uniform_plan(game))
    return SimplePlay(spread.bound, path, conceded(game, occupancy))
