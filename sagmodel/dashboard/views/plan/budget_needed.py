"""The Plan page's tab for the budget that a wanted detection probability needs."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis._hindrances import why_undetected
from sagmodel.analysis.planning import (
    BudgetNeed,
    budget_needed,
    scaled_budgets,
)
from sagmodel.charts._planning import budget_curve
from sagmodel.charts.figure import Figure
from sagmodel.charts.layers import kind_titles
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.plan import sensors_needed
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import folding_section, wanted_percent
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.game._proportion import is_proportional_to_budget
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution._proof import condition
from sagmodel.workers.jobs import Task

CURVE_POINTS, CURVE_MARGIN = 60, 1.5


def draw(visit: Visit) -> None:
    """Answer how many sensors are needed."""
    headline, percent = st.container(), visit.view.wanted
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        wanted_percent()
    if not 0 < percent < 100:
        headline.subheader("Ask for more than 0% and less than 100%.", anchor=False)
        st.markdown("No number of sensors makes detection certain, and 0% needs none.")
        return
    if not visit.scenario._counts_sensors:
        _with_split_sensors(visit, headline, controls)
        return
    with messages_here():
        sensors_needed.draw(visit, headline, controls)
    map_cautions()
    if section := folding_section("How few would do if sensors could be split?"):
        with section:
            _with_split_sensors(visit, st.container(), st.container())


def _with_split_sensors(visit: Visit, headline: Any, controls: Any) -> None:
    solution, percent = solving.solution(), visit.view.wanted
    if solution.lower_bound == 0:
        if solution.status == Status.RUNNING:
            raise solving.Pending
        headline.subheader("As the game stands, no detection is guaranteed.", anchor=False)
        st.info(plain(why_undetected(solution)))
        return
    need = _need(visit, solution)
    if need.factor == 0:
        headline.subheader(f"The earlier drops already guarantee {percent:.12g}%.", anchor=False)
        return
    said = f"{_amount(need)} guarantee {percent:.12g}% detection, if they can be split."
    headline.subheader(said, anchor=False)
    with controls:
        use = partial(_use_budget, visit, solution, percent, need)
        button("Use this budget", use, type="primary")
    if not visit.scenario._counts_sensors:
        map_cautions()
    show.figure(_curve(solution, need, percent), "The detection that each budget guarantees")
    show.metrics_row(_figures(solution, need))
    st.caption(_assumptions(need))


def _has_one_budget(scenario: Scenario) -> bool:
    """Tell whether a single number, the same at each time, is all that limits the sensors."""
    return not (
        scenario.extra_sensors
        or isinstance(scenario.budget, tuple)
        or scenario.total_budget is not None
    )


def _amount(need: BudgetNeed) -> str:
    """Say how many sensors are enough."""
    scaled = need.scenario
    if scaled.extra_sensors:
        return f"{_short(need.factor)} times as many sensors of each kind"
    if _has_one_budget(scaled):
        return f"{_short(float(np.max(scaled.budget)))} sensors at each time"
    return f"{_short(scaled._stocks()[0])} sensors in all"


def _short(number: float) -> str:
    """Round up to three figures, or to a whole number if that has more."""
    return f"{math.ceil(number):,}" if 100 < number < 1e9 else digits.at_most(number, 3)


def _curve(solution: Solution, need: BudgetNeed, percent: float) -> Figure:
    """Draw what is proved. η is concave in the budget, so it lies above the chords drawn here."""
    scenario, eta = solution.scenario, solution.lower_bound
    marks = {"now": (1.0, eta), "needed": (need.factor, -math.log1p(-percent / 100))}
    known = sorted([(0.0, 0.0), *marks.values()])
    known[-1] = known[-1][0], max(value for _, value in known)  # More budget never gives less.
    end = CURVE_MARGIN * known[-1][0]
    known.append((end, eta * end if is_proportional_to_budget(scenario) else known[-1][1]))
    factors = np.linspace(0, end, CURVE_POINTS)
    etas = np.interp(factors, *np.transpose(known))
    rows = [(factor, value, "") for factor, value in zip(factors, etas, strict=True)]
    rows += [(*mark, label) for label, mark in marks.items()]
    table = pd.DataFrame(rows, columns=["budget", "detection", "label"])
    table["detection"] = -np.expm1(-table["detection"])
    table["is_above"] = table["label"] == ("now" if need.factor > 1 else "needed")
    if not _has_one_budget(scenario):
        return budget_curve(table, "Times the present budget")
    table["budget"] *= scenario.budget
    return budget_curve(table, "Sensors at each time (Budget)")


def _figures(solution: Solution, need: BudgetNeed) -> dict[str, str]:
    scaled = need.scenario
    figures = {
        "Detection now": digits.percent_between(solution.lower_bound, solution.upper_bound),
        "Times the present budget": digits.at_most(need.factor, 5),
    }
    titles = kind_titles(scaled, "Sensors needed in all")
    for title, total in zip(titles, scaled._stocks(), strict=True):
        figures[plain(title)] = digits.at_most(total, 5)
    return figures


def _assumptions(need: BudgetNeed) -> str:
    said = [
        f"{_condition(need.scenario)} The game may split a sensor between cells; Whole "
        "sensors says what whole ones guarantee. It is also proved that less than "
        f"{digits.at_least(need.least_factor, 5)} times the present budget is not enough."
    ]
    if any(kind.total_budget is not None for kind in need.scenario.kinds):
        said.append("Budget and Total budget are scaled together.")
    if any(kind.cap is not None for kind in need.scenario.kinds):
        said.append("Cap stays as it is.")
    if not is_proportional_to_budget(need.scenario):
        said.append("Away from its two marks, the curve may be too low.")
    if isinstance(need.scenario.drift, Tracks) and need.scenario.evades < 1:
        said.append(
            "It is for the tracks that the plan is fitted to; others are likely to need more."
        )
    return " ".join(said)


def _condition(scenario: Scenario) -> str:
    said = condition(scenario)
    return f"This holds {said[0].lower()}{said[1:]}."


def _need(visit: Visit, solution: Solution) -> BudgetNeed:
    """Work out the budget: at once, or else by further solves in a worker."""
    wanted = visit.view.wanted / 100
    if is_proportional_to_budget(visit.scenario):
        return budget_needed(solution, wanted)
    if solution.status == Status.RUNNING:
        raise solving.Pending
    seconds = solving.time_limit()
    key = ("budget needed", solving.solve_task(visit.scenario).key, wanted)
    call = partial(budget_needed, solution, wanted, time_limit=seconds)
    return solving.awaited(Task(key, call, seconds), "Trying other budgets…")


def _use_budget(visit: Visit, solution: Solution, percent: float, need: BudgetNeed) -> None:
    """Take the budget. The wanted probability may have been typed just before the click."""
    is_outdated = visit.view.wanted != percent
    if solution.scenario.digest() != visit.scenario.digest() or (
        is_outdated and not is_proportional_to_budget(visit.scenario)
    ):
        raise ScenarioError("budget: The game has just changed. Press the button again.")
    need = budget_needed(solution, visit.view.wanted / 100) if is_outdated else need
    changes = scaled_budgets(visit.scenario, need.factor)
    visit.change(**{name: _rounded_up(value) for name, value in changes.items()})


def _rounded_up(budget: float | list[float] | None) -> object:
    """Return a budget as the page writes it, which is never less than is needed."""
    if isinstance(budget, list):
        return [_rounded_up(each) for each in budget]
    return budget and float(digits.at_most(budget, 5))
