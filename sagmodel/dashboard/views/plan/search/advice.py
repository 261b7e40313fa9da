"""What would help a search, how many sensors it needs, and how the usual patterns do."""

from functools import partial
from html import escape

import streamlit as st

from sagmodel._search.advice import buoys_needed, changes, gain_text
from sagmodel._search.patterns import usual_patterns
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.plan.search import form
from sagmodel.dashboard.widgets.controls import wanted_percent
from sagmodel.dashboard.widgets.text import plain
from sagmodel.deployment.model import Deployment
from sagmodel.errors import ScenarioError
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.scenario._search import Search
from sagmodel.solution import digits
from sagmodel.workers.jobs import Task

WORKING = "Working it out…"


def applies(scenario: Scenario) -> bool:
    """Tell whether a game is just what its search gives. Advice comes from planning others."""
    return scenario._is_true_to_search and not scenario.no_drop and scenario.cap is None


def draw(visit: Visit, search: Search, plan: Deployment) -> None:
    """Draw all three. Each figure comes as soon as a worker has it."""
    gains, patterns = st.columns(2, gap="large")
    with gains:
        st.markdown("#### What would help?")
        _gains(visit, search)
    with patterns:
        st.markdown("#### Would a usual pattern do?")
        _patterns(visit, plan)
    st.markdown("#### How many sensors are needed?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted_percent()
        sensors_needed(visit, search)


def _gains(visit: Visit, search: Search) -> None:
    others = changes(search)
    tasks = [form.planning_task(each, background=True) for each in (search, *others.values())]
    present, *outcomes = solving.outcomes(tasks, patience=0)
    for (name, other), outcome in zip(others.items(), outcomes, strict=True):
        if errors := [each for each in (present, outcome) if isinstance(each, ScenarioError)]:
            said = in_words(errors[0])
        elif isinstance(present, tuple) and isinstance(outcome, tuple):
            said = gain_text(outcome[1], present[1])
        else:
            said = WORKING
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{name}:** {plain(said)}", width="stretch")
            button("Use", partial(_plan, visit, other), key=f"use {name}", type="tertiary")


def _plan(visit: Visit, search: Search) -> None:
    form.fill(visit.settings.plan.search, search)
    visit.settings.plan.search.asked = search
    visit.go_to("Plan", "Real search")


def _patterns(visit: Visit, plan: Deployment) -> None:
    call = partial(usual_patterns, plan.scenario)
    task = Task(("patterns", visit.scenario.digest()), call, form.SECONDS, background=True)
    (patterns,) = solving.outcomes([task], patience=0)
    if not isinstance(patterns, list):
        st.markdown(plain(in_words(patterns)) if patterns else WORKING)
        return
    rows = {"This plan": ("", digits.percent_at_least(plan.exposure))}
    if not plan._is_secret:
        rows = {"This plan": (rows["This plan"][1], "")}
    rows |= {pattern.name: pattern.texts() for pattern in patterns}
    head = '<th scope="col">Evenly spaced</th><th scope="col">Places drawn by lot</th>'
    lines = "".join(
        f'<tr><th scope="row">{escape(name)}</th><td>{known}</td><td>{by_lot}</td></tr>'
        for name, (known, by_lot) in rows.items()
    )
    st.html(f'<table class="guesses"><thead><tr><td></td>{head}</tr></thead><tbody>{lines}</table>')
    st.caption(
        "What each guarantees with the same sensors, at the best of several sizes."
        + (
            " Each meets the evader that is best against it: one that knows the places slips "
            "between them, and one that expects a ring keeps off it."
        )
        * (plan.scenario.evades > 0)
    )


def sensors_needed(visit: Visit, search: Search) -> None:
    """Say how many sensors guarantee the wanted probability, and offer to plan with those."""
    if not 0 < (wanted := visit.view.wanted / 100) < 1:
        st.markdown("Ask for more than 0% and less than 100%.")
        return
    call, seconds = partial(buoys_needed, search.replace(), wanted), solving.time_limit()
    key = ("sensors needed", search, wanted, seconds)
    task = Task(key, partial(call, seconds=seconds), seconds + form.SECONDS, True, background=True)
    (need,) = solving.outcomes([task], patience=0)
    if need is None or isinstance(need, ScenarioError):
        st.markdown(plain(in_words(need)) if need else WORKING)
        return
    st.markdown(f"**{need.sentence}**", width="stretch")
    if need.sensors and need.sensors != search.sensors:
        button("Use that many", partial(_plan, visit, search.replace(sensors=need.sensors)))
