"""The Plan page's tab for the budget that a wanted detection probability needs."""

from functools import partial

import streamlit as st

from sagmodel.analysis.planning import (
    BudgetNeed,
    budget_needed,
    scaled_budgets,
)
from sagmodel.charts.layers import kind_titles
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.game._proportion import is_proportional_to_budget
from sagmodel.solution import Solution, Status, digits
from sagmodel.workers.jobs import Task


def draw(visit: Visit) -> None:
    """Answer how much is needed."""
    label = "Wanted detection probability, in percent"
    percent = visit.view.wanted
    bound(
        st.number_input,
        "wanted",
        percent,
        lambda entered: visit.set_view(wanted=entered),
        label,
        min_value=0.0,
        max_value=100.0,
        step=1.0,
        format="%g",
        width=320,
    )
    solution = solving.solution()
    need = _need(visit, solution)
    scaled, factor = need.scenario, digits.at_most(need.factor, 5)
    if scaled.extra_sensors:
        lead = f"{factor} times every kind's budget"
    elif isinstance(scaled.budget, tuple):
        lead = f"{factor} times each time's budget"
    else:
        lead = f"A budget of {digits.at_most(scaled.budget, 5)} at each time"
    st.subheader(f"{lead} guarantees {percent:g}%.", anchor=False)
    figures = {"Times the present budget": factor}
    for kind, title in zip(scaled.kinds, kind_titles(scaled, "Effort in all"), strict=True):
        total = kind.budget_by_time(scaled.horizon).sum()
        limited = total if kind.total_budget is None else min(kind.total_budget, total)
        figures[plain(title)] = digits.at_most(limited, 5)
    show.metrics_row(figures)
    map_cautions()
    if not is_proportional_to_budget(scaled):
        proof = (
            "The cap stays as it is, so η grows more slowly than the budget. A plan for this "
            "budget was found and certified."
        )
    else:
        proof = (
            "η is proportional to the budget, so the present plan, scaled up or down, proves this."
        )
    has_total = any(kind.total_budget is not None for kind in scaled.kinds)
    st.caption(
        f"{proof} The target's strategy proves that less than "
        f"{digits.at_least(need.least_factor, 5)} times cannot do."
        + (" The total budget is scaled too." if has_total else "")
    )
    button("Use this budget", partial(_use_budget, visit, solution, percent, need))


def _need(visit: Visit, solution: Solution) -> BudgetNeed:
    """Work out the budget: at once, or under a cap by further solves in a worker."""
    wanted = visit.view.wanted / 100
    if is_proportional_to_budget(visit.scenario):
        return budget_needed(solution, wanted)
    if solution.status == Status.RUNNING:
        raise solving.Pending
    seconds = solving.time_limit()
    key = ("budget needed", solving.solve_task(visit.scenario).key, wanted)
    call = partial(budget_needed, solution, wanted, time_limit=seconds)
    return solving.awaited(Task(key, call, seconds), "Solving for other budgets…")


def _use_budget(visit: Visit, solution: Solution, percent: float, need: BudgetNeed) -> None:
    """Take the budget. The wanted probability may have been typed just before the click."""
    is_outdated = visit.view.wanted != percent
    if solution.scenario.digest() != visit.scenario.digest() or (
        is_outdated and not is_proportional_to_budget(visit.scenario)
    ):
        raise ScenarioError("budget: it was worked out for the game before; press the button again")
    need = budget_needed(solution, visit.view.wanted / 100) if is_outdated else need
    changes = scaled_budgets(visit.scenario, need.factor)
    visit.change(**{name: _rounded_up(value) for name, value in changes.items()})


def _rounded_up(budget: float | list[float] | None) -> object:
    """Return a budget as the page writes it, which is never less than is needed."""
    if isinstance(budget, list):
        return [_rounded_up(each) for each in budget]
    return budget and float(digits.at_most(budget, 5))
