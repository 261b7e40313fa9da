"""When η is proportional to effort and to efficiency: the one place that says so.

Every path's exposure is linear in the effort. If the target picks its whole path, twice the effort
guarantees twice the η, and so does twice the efficiency. With chance, or with effort that is
already dropped, it guarantees less. Whatever scales a game or an answer, and does not solve again,
goes through here.
"""

from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.model import Game
from sagmodel.scenario import Scenario


def factor_for(wanted: float, guarantee: float) -> float:
    """Return the multiple of an effort that guarantees `wanted`, if η is proportional to it."""
    return wanted / guarantee


def is_proportional_to_effort(scenario: Scenario) -> bool:
    """Tell whether what a plan guarantees grows in proportion to the plan."""
    return not (scenario._has_chance or scenario.dropped)


def is_proportional_to_budget(scenario: Scenario) -> bool:
    """Tell whether η grows in proportion when all budgets do. A cap does not grow with them."""
    return is_proportional_to_effort(scenario) and all(kind.cap is None for kind in scenario.kinds)


def in_units_near_one(game: Game, value: float) -> tuple[Game, float | Floats]:
    """Return a game with the same strategies, in which `value` and the budgets are about 1.

    An effort for that game, times the second result, is an effort for this one. With chance, other
    exposures would make another game, so only the budgets change their units.
    """
    return game.normalised(1.0 if isinstance(game.graph, ChanceGraph) else value)


def with_value_near_one(game: Game, value: float) -> Game:
    """Return a game with the same strategies, in the same units of effort, where `value` is 1.

    The game must have no chance.
    """
    sensors = [replace(sensor, efficiency=sensor.efficiency / value) for sensor in game.sensors]
    return Game.of(game.graph, sensors, None if game.dropped is None else game.dropped / value)


def budget_factor(old: Scenario, new: Scenario) -> float | None:
    """Return the factor on the budget, if the new game is the old one in other units."""
    aside = {"name": "", "notes": "", "budget": 1.0, "efficiency": 1.0}
    if old.extra_sensors or not is_proportional_to_effort(old):
        return None
    if old.model_copy(update=aside) != new.model_copy(update=aside):
        return None
    factor = _factor(old.budget, new.budget)
    has_other_limits = not is_proportional_to_budget(old) or old.total_budget is not None
    if _factor(old.efficiency, new.efficiency) is None or (has_other_limits and factor != 1):
        return None
    return factor


def _factor(old: object, new: object) -> float | None:
    before, after = np.asarray(old), np.asarray(new)
    if before.shape != after.shape or not (before.any() and after.any()):
        return None
    factor = float(after.max() / before.max())
    return factor if np.allclose(after, factor * before, rtol=1e-12, atol=0) else None
