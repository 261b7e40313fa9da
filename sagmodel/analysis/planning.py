"""A planner's questions: how much is needed, and what is worth most."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sagmodel.errors import ScenarioError, require
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.solution import Solution
from sagmodel.solution.paths import path_text


@dataclass(frozen=True)
class BudgetNeed:
    """The budget for a wanted detection probability, in multiples of the present one.

    Attributes
    ----------
    factor
        This multiple is certified to be enough.
    least_factor
        No smaller multiple can be.
    scenario
        The game with `factor` times the budget, and times the total budget.
    """

    factor: float
    least_factor: float
    scenario: Scenario


def budget_needed(solution: Solution, probability: float) -> BudgetNeed:
    """Scale the budget to guarantee a detection probability; η is proportional to the budget.

    Parameters
    ----------
    solution
        The solved game.
    probability
        The detection probability that is wanted, between 0 and 1.

    Returns
    -------
    BudgetNeed

    Raises
    ------
    ScenarioError
        If no multiple of the budget can; the message says why.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> round(sagmodel.budget_needed(solution, 0.99).factor, 2)
    1.72
    """
    require("solution", solution, Solution)
    scenario, probability = solution.scenario, argument("probability", amount, probability)
    if not 0 < probability < 1:
        raise ScenarioError(
            "probability: must be above 0 and below 1; no budget makes detection certain"
        )
    if not solution.game.efforts.budget.any() or scenario.total_budget == 0:
        raise ScenarioError("budget: is 0, so no multiple of it detects anything. Set it above 0.")
    if solution.lower_bound == 0:
        route = path_text(solution.paths(1)[0].cells)
        raise ScenarioError(
            f"No multiple of this budget can: the path {route} is never exposed. It keeps to "
            "shelters, cells of efficiency 0, or times at which no effort works."
        )
    wanted = -math.log1p(-probability)
    factor = wanted / solution.lower_bound
    total = None if scenario.total_budget is None else scenario.total_budget * factor
    budget = (np.array(scenario.budget) * factor).tolist()
    return BudgetNeed(
        factor, wanted / solution.upper_bound, scenario.replace(budget=budget, total_budget=total)
    )


def marginal_prices(solution: Solution) -> tuple[pd.Series, float]:
    """Return the most that one more unit adds to η at each time, and in the total budget.

    Without a total budget the first are the prices ν, and the second is 0.
    """
    game, times = solution.game, pd.Index(solution.scenario.search_times, name="time")
    prices = game.efforts.prices(game.worth(solution.target.occupancy))
    return pd.Series(prices.budget[times - 1], times, name="price"), float(prices.total[0])


def improvements(scenario: Scenario) -> dict[str, Scenario | str]:
    """Return the game after each single improvement, or why that one does not apply."""
    fade, budget = scenario.fade, scenario.budget
    return {
        "One more step of durability": scenario.replace(
            durability=scenario.durability + 1, fade=fade and (*fade, fade[-1])
        ),
        "Start one step earlier": scenario.replace(
            search_start=scenario.search_start - 1,
            budget=(budget[0], *budget) if isinstance(budget, tuple) else budget,
        )
        if scenario.search_start > 1
        else "The search already starts at time 1.",
        "One less unit of target energy": scenario.replace(energy=scenario.energy - 1)
        if scenario.energy
        else f"The target's energy is {'unlimited' if scenario.energy is None else 'already 0'}.",
    }
