"""A planner's questions: how much is needed, and what is worth most."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sagmodel.analysis._hindrances import why_undetected
from sagmodel.analysis.capped import factors_under_caps
from sagmodel.errors import ScenarioError, require
from sagmodel.game._proportion import factor_for, is_proportional_to_budget
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.draft import edit
from sagmodel.scenario.fields import amount, argument
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution
from sagmodel.solution.tables import by_search_time


@dataclass(frozen=True)
class BudgetNeed:
    """The budget for a wanted detection probability, in multiples of the present one.

    Attributes
    ----------
    factor
        This multiple is proved to be enough.
    least_factor
        No smaller multiple can be.
    scenario
        The game with `factor` times every budget and total budget. Caps stay as they are.
    """

    factor: float
    least_factor: float
    scenario: Scenario


def budget_needed(
    solution: Solution, probability: float, *, time_limit: float | None = None
) -> BudgetNeed:
    """Scale the budgets of all kinds of sensor together, to guarantee a detection probability.

    Without a cap, η is proportional to the budget, and the solution alone gives the answer. With
    one, or with a prior, a drift or earlier drops, the game is solved again for a few budgets.

    Parameters
    ----------
    solution
        The solved game.
    probability
        The detection probability that is wanted, between 0 and 1.
    time_limit
        Seconds for those solves. If they run out, both factors are true but further apart.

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
    seconds = math.inf if time_limit is None else argument("time_limit", amount, time_limit)
    efforts = solution.game.efforts
    if not (efforts.budget * (efforts.by_row(efforts.total_budget) > 0)).any():
        raise ScenarioError("budget: is 0, so no multiple of it detects anything. Set it above 0.")
    if solution.lower_bound == 0:
        raise ScenarioError(f"More sensors cannot guarantee that. {why_undetected(solution)}")
    wanted = -math.log1p(-probability)
    if is_proportional_to_budget(scenario):
        factor, least = (
            factor_for(wanted, bound) for bound in (solution.lower_bound, solution.upper_bound)
        )
    else:
        factor, least = factors_under_caps(solution, wanted, seconds)
    return BudgetNeed(factor, least, scenario.replace(**scaled_budgets(scenario, factor)))


def scaled_budgets(scenario: Scenario, factor: float) -> dict[str, Any]:
    """Return every kind's budget and total budget, times a factor, as changes to a scenario."""
    changes = {}
    for number, kind in enumerate(scenario.kinds):
        total = None if kind.total_budget is None else kind.total_budget * factor
        changes[kind_field(number, "budget")] = (np.array(kind.budget) * factor).tolist()
        changes[kind_field(number, "total_budget")] = total
    return changes


def marginal_prices(solution: Solution, kind: int = 0) -> tuple[pd.Series, float]:
    """Return the most that one more unit of a kind adds to η at each time, and in its total budget.

    Without a total budget the first are the prices ν, and the second is 0.
    """
    game = solution.game
    prices = game.efforts.prices(game.worth(solution.target.priced))
    return by_search_time(solution.scenario, prices.budget)[kind], float(prices.total[kind])


def improvements(scenario: Scenario) -> dict[str, Scenario | str]:
    """Return the game after each single improvement, or why that one does not apply."""
    games: dict[str, Scenario | str] = {}
    for number, (kind, label) in enumerate(zip(scenario.kinds, scenario.kind_labels, strict=True)):

        def changed(name: str, value: float, number: int = number) -> Scenario:
            return edit(scenario, **{kind_field(number, name): value})[0]

        whose = f" ({label})" if scenario.extra_sensors else ""
        games[f"One more step of durability{whose}"] = changed("durability", kind.durability + 1)
        games[f"Start one step earlier{whose}"] = (
            changed("search_start", kind.search_start - 1)
            if kind.search_start > 1
            else "The search already starts at time 1."
        )
        if kind.cap is not None:
            games[f"No cap{whose}"] = scenario.replace(**{kind_field(number, "cap"): None})
    if scenario.evades == 0:
        return games
    games["One less unit of target energy"] = (
        scenario.replace(energy=scenario.energy - 1)
        if scenario.energy
        else f"The target's energy is {'unlimited' if scenario.energy is None else 'already 0'}."
    )
    return games
