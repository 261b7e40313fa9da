"""Replanning: nothing has been found up to some time, so what is the best plan for the rest?"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import _effort_of, check_effort
from sagmodel.errors import ScenarioError, quoted, require
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import argument, whole
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution, digits
from sagmodel.solution._course import course_of

TRACE = 1e-6
"""A smaller share of the largest drop is a solver's noise, and is left out."""


def replan(scenario: Scenario, after: int, plan: Any) -> Scenario:
    """Return the game that is left once a plan has been carried out up to some time, in vain.

    The drops so far become `dropped`, the search starts at the next time, and each total budget
    loses what was spent. The value still counts the whole search. If the best plan was followed
    exactly, its rest is still best: it always assumed that nothing had been found.

    Parameters
    ----------
    scenario
        The game.
    after
        The last time at which drops were made, and nothing was found.
    plan
        What was dropped: a `Solution`, a list of drops such as `Deployment.drops` gives, or any
        table that `score` takes. It need not keep the limits. Its later times are ignored. For
        a time before the search start, it replaces what the game has as dropped then, so one
        growing log can be used again and again.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> rest = sagmodel.replan(scenario, 4, sagmodel.solve(scenario))
    >>> rest.search_start, round(sagmodel.solve(rest).value, 3)
    (5, 2.671)
    """
    require("scenario", scenario, Scenario)
    after = argument("after", whole, after)
    if isinstance(plan, pd.DataFrame) and {"time", "cell"} <= set(plan.columns):
        listed = _listed(scenario, plan)
        drops = [drop.model_dump() for drop in listed.dropped if drop.time <= after]
    else:
        if isinstance(plan, Solution):
            plan = plan.game.by_kind(plan.searcher.effort)
        drops = drops_until(scenario, _effort_of(scenario, plan), after)
    return with_drops(scenario, after, joined_drops(scenario, drops))


def _listed(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """Have the scenario check a list of drops, whose kinds are numbers or labels."""
    table = table.rename(columns={"count": "amount"}).filter(["time", "cell", "amount", "sensor"])
    numbers = {label: number for number, label in enumerate(scenario.kind_labels, start=1)}
    if "sensor" in table:
        table["sensor"] = [numbers.get(kind, kind) for kind in table["sensor"]]
    return scenario.replace(dropped=table)


def earlier_drops(scenario: Scenario) -> list[dict[str, Any]]:
    """List what the game has in place already."""
    return [drop.model_dump() for drop in scenario.dropped]


def joined_drops(scenario: Scenario, drops: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Add drops to those in place. One from before its kind's search start is told, and not made.

    So it replaces whatever the game has for that time and kind.
    """
    retold = {
        (drop["time"], drop["sensor"])
        for drop in drops
        if drop["time"] < scenario.kinds[drop["sensor"] - 1].search_start
    }
    kept = [
        drop for drop in earlier_drops(scenario) if (drop["time"], drop["sensor"]) not in retold
    ]
    return sorted([*kept, *drops], key=lambda drop: drop["time"])


def drops_until(scenario: Scenario, effort: Floats, after: int) -> list[dict[str, Any]]:
    """List an effort's drops up to a time, in the order of time, each rounded down."""
    by_kind = effort.reshape(len(scenario.kinds), scenario.horizon, scenario.cells)
    for own in by_kind:
        check_effort(own)
    is_made = by_kind[:, :after] > TRACE * by_kind.max(axis=(1, 2), keepdims=True)
    return [
        {
            "time": time + 1,
            "cell": cell + 1,
            "amount": float(digits.at_least(by_kind[kind, time, cell], 7)),
            "sensor": kind + 1,
        }
        for time, cell, kind in np.argwhere(is_made.transpose(1, 2, 0)).tolist()
    ]


def with_drops(scenario: Scenario, after: int, drops: Iterable[Mapping[str, Any]]) -> Scenario:
    """Return the rest of a game, given all that is in place. New drops come off the totals."""
    if not 1 <= after < scenario.horizon:
        raise ScenarioError(
            f"after: must be a time before the horizon, {scenario.horizon}, so that some of the "
            f"search is left, and at least 1; not {quoted(after)}"
        )
    rest, changes = scenario.replace(dropped=list(drops)), dict[str, Any]()
    for number, kind in enumerate(scenario.kinds):
        start = max(kind.search_start, after + 1)
        changes[kind_field(number, "search_start")] = start
        if isinstance(kind.budget, tuple):
            changes[kind_field(number, "budget")] = kind.budget[start - kind.search_start :]
        if kind.total_budget is not None:
            spent = _in_place(rest, number) - _in_place(scenario, number)
            left = float(f"{max(kind.total_budget - spent, 0):.12g}")
            changes[kind_field(number, "total_budget")] = left
    return rest.replace(**changes)


def _in_place(scenario: Scenario, kind: int) -> float:
    return sum(drop.amount for drop in scenario.dropped if drop.sensor == kind + 1)


def exposure_after(solution: Solution, after: int) -> float:
    """Return η for the rest of the search, given that nothing was found up to a time.

    It is that of the solution's two strategies. Against a target that only drifts, it is exact.
    """
    exposure = solution.game.exposure(solution.searcher.effort)
    met = course_of(solution.game.graph, solution.target.policy, exposure).exposure
    return max(solution.lower_bound - float(met[after - 1]), 0.0)
