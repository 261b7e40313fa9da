"""A solved game with more or less budget or efficiency has the same strategies, scaled."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from sagmodel.game import Game
from sagmodel.game._proportion import budget_factor
from sagmodel.game.certificate import certify_effort, certify_target, relative_gap
from sagmodel.game.sensors import Sensor
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers import solve

__all__ = ["RESCALED", "budget_factor", "rescale"]

RESCALED = "rescaled"


def rescale(solved: Solution, scenario: Scenario, gap: float, **options: Any) -> Solution:
    """Certify an answer on a game that has a `budget_factor`. If that fails, solve the game."""
    began, factor = time.perf_counter(), budget_factor(solved.scenario, scenario) or 0.0
    game = Game.of(solved.game.graph, [Sensor.from_scenario(scenario)])
    with np.errstate(all="ignore"):
        searcher = certify_effort(game, factor * solved.searcher.effort)
        target = certify_target(game, solved.target.policy)
    if not relative_gap(searcher.bound, target.bound) <= gap:
        return solve(scenario, gap=gap, **options)
    return replace(
        solved,
        scenario=scenario,
        game=game,
        searcher=searcher,
        target=target,
        status=Status.OPTIMAL,
        method=f"{solved.method.removesuffix(f'+{RESCALED}')}+{RESCALED}",
        seconds=time.perf_counter() - began,
        history=(),
        _whole=None,
    )
