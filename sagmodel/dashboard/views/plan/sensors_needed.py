"""How many whole sensors a wanted probability needs, in a game that counts real ones."""

import math
from contextlib import AbstractContextManager
from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.plan.search import advice
from sagmodel.deployment._counting import whole_sensors_needed
from sagmodel.deployment.planner import USUAL_SECONDS
from sagmodel.errors import ScenarioError, counted
from sagmodel.scenario import Scenario
from sagmodel.solution import digits
from sagmodel.workers.jobs import Task

Place = AbstractContextManager[object]


def draw(visit: Visit, headline: Place, controls: Place) -> None:
    """Answer in `headline`, and offer the answer among the `controls`."""
    scenario, percent = visit.scenario, visit.view.wanted
    if scenario.search and advice.applies(scenario):
        with headline:
            advice.sensors_needed(visit, scenario.search)
        return
    seconds = solving.time_limit()
    call = partial(whole_sensors_needed, scenario, percent / 100, seconds=seconds)
    key = ("whole sensors needed", scenario.digest(), percent, seconds)
    with headline:
        task = Task(key, call, seconds + USUAL_SECONDS, stoppable=True)
        need = solving.awaited(task, "Trying other numbers of whole sensors…")
        these, gets = (
            _in_words(scenario.replace(**need.changes)),
            digits.percent_at_least(need.exposure),
        )
        if need.exposure < -math.log1p(-percent / 100):
            st.subheader(f"No number of whole sensors was found for {percent:.12g}%.", anchor=False)
            st.markdown(f"The best that was tried is {these}, which guarantees {gets}.")
            return
        st.subheader(f"For {percent:.12g}%, use {these}: that guarantees {gets}.", anchor=False)
    with controls:
        button(
            "Use that many", partial(_use, visit, scenario, percent, need.changes), type="primary"
        )


def _in_words(scenario: Scenario) -> str:
    if scenario.extra_sensors or isinstance(scenario.budget, tuple) or scenario.total_budget:
        return f"{counted(round(sum(scenario._stocks())), 'whole sensor')} in all"
    return f"{counted(round(scenario.budget), 'whole sensor')} at each time"


def _use(visit: Visit, scenario: Scenario, percent: float, changes: dict[str, object]) -> None:
    if (visit.scenario, visit.view.wanted) != (scenario, percent):
        raise ScenarioError("budget: The question has just changed. Press the button again.")
    visit.change(**changes)
