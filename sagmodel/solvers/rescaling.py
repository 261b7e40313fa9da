"""A solved game with more or less budget or efficiency has the same strategies, scaled."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from sagmodel.game import Game
from sagmodel.game.certificate import certify_effort, certify_target, relative_gap
from sagmodel.game.sensors import Sensor
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers import solve

RESCALED = "rescaled"


def budget_factor(old: Scenario, new: Scenario) -> float | None:
    """Return the factor on the budget, if the new game is the old one in other units."""
    aside = {"name": "", "notes": "", "budget": 1.0, "efficiency": 1.0}
    if old.extra_sensors or old.model_copy(update=aside) != new.model_copy(update=aside):
        return None
    factor = _factor(old.budget, new.budget)
    has_other_limits = old.cap is not None or old.total_budget is not None
    if _factor(old.efficiency, new.efficiency) is None or (has_other_limits and factor != 1):
        return None
    return factor


def _factor(old: object, new: object) -> float | None:
    before, after = np.asarray(old), np.asarray(new)
    if before.shape != after.shape or not (before.any() and after.any()):
        return None
    factor = float(after.max() / before.max())
    return factor if np.allclose(after, factor * before, rtol=1e-12, atol=0) else None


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
    )
