"""The Solve page's result: a sentence, what it rests on, its numbers, and both strategies."""

from functools import partial
from html import escape

import streamlit as st

from sagmodel.charts._player import still_time
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import shown_layers
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.solve.last_change import last_change
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.mending import offer_more_time
from sagmodel.dashboard.widgets.whole_sensors import map_of_drops
from sagmodel.scenario import Scenario
from sagmodel.scenario._story import story_of
from sagmodel.scenario.presets import named_preset
from sagmodel.solution import Solution, Status
from sagmodel.solution._proof import (
    OF_THE_CEILING,
    assumption,
    favourite,
    is_proved,
    proof_mark,
    proof_text,
)
from sagmodel.solution.summary import (
    _CEILING,
    _HELD_OUT,
    _WHOLE,
    STOPPED,
    _led_summary,
    headline,
    summary,
)

HINTS = {
    _HELD_OUT: (
        "Tracks are a sample, and a plan does best on those that it was fitted to. So a plan is "
        "fitted to each half of them, and judged on the other half. On new tracks, expect this "
        "much or a little more."
    ),
    _WHOLE: "The chance of detection that a list of real drops guarantees. Plan has the list.",
    _CEILING: (
        "The game's own figure, for sensors that can be split between cells. The pictures show "
        "that game. No plan in whole sensors passes it."
    ),
    "Detection probability": (
        "The chance that the target is detected at some time in the search, when both sides play "
        "their best. The searcher wants it high, and the target wants it low."
    ),
    "Value η": (
        "The paper's score, G: the working sensors that the target meets along its path, weighted "
        "by their efficiency. The detection probability is 1 − exp(−η), also where chance moves it."
    ),
}

MAP_PIXELS = 520

NEXT_QUESTIONS = {
    "Use whole sensors": "Whole sensors",
    "What helps most?": "What helps most",
    "Plan a real search": "Real search",
}
"""By a button's label, the Plan page's tab that answers it."""


def lead(visit: Visit, solution: Solution, is_old: bool) -> None:
    """Say the result in a sentence, with what it rests on, and what the last change did."""
    scenario = solution.scenario if is_old else visit.scenario
    with st.container(key="lead", gap=None):
        st.subheader(headline(solution), anchor=False)
        is_sure, assumed = is_proved(solution) or bool(solution._whole), assumption(solution)
        mark = f'<b class="{"proved" * is_sure}">{proof_mark(solution)}:</b>'
        st.html(
            f'<p class="proof"><b>{favourite(solution)}</b> {escape(assumed, False)}</p>'
            f'<p class="proof">{mark} {proof_text(solution)}</p>'
        )
    with st.container(key="story", gap=None):
        change = "" if is_old else last_change(solution)
        st.html(f'<p class="change" role="status">{escape(change)}</p>')
        has_own_words = (scenario.name or scenario.notes) and not named_preset(scenario)
        if visit.view.present is None and (has_own_words or not change):
            st.text(_story(scenario))
        else:
            st.empty()  # Otherwise the story would stay until the run ends.
    map_cautions()
    with st.container():
        if solution.status in STOPPED:
            bounds = summary(solution)
            st.warning(
                f"{STOPPED[solution.status]} A better plan may exist, but the figures hold: the "
                f"value η lies between {bounds['Lower bound']} and {bounds['Upper bound']}."
            )
        if solution.status == Status.TIME_LIMIT:
            offer_more_time(visit)


def _story(scenario: Scenario) -> str:
    original = named_preset(scenario)
    if original and original.digest() == scenario.digest():
        scenario = original  # A link from an earlier release has that release's words.
    return ". ".join(filter(None, [scenario.name, scenario.notes or story_of(scenario)]))


def real_search(visit: Visit, solution: Solution) -> None:
    """For a real search, draw its drops first. The game's own pictures are of the ceiling."""
    if not (solution.scenario.search and solution._whole):
        if solution.scenario._counts_sensors:
            with st.container(key="of-the-ceiling", horizontal=True, vertical_alignment="center"):
                st.caption(OF_THE_CEILING, width="content")
                opens = partial(visit.go_to, "Plan", "Whole sensors")
                button("List the whole sensors' drops", opens, type="tertiary")
        return
    if not solution._whole.is_empty:
        map_of_drops(visit, solution._whole, width=MAP_PIXELS)
    opens = partial(visit.go_to, "Plan", "Real search")
    button("Get the list, or change the search", opens, type="primary")
    st.subheader("The ceiling: the same game with sensors that can be split", anchor=False)


def figures(solution: Solution) -> None:
    """Give the result as numbers."""
    texts = _led_summary(solution)
    for name, hint in HINTS.items():
        if name in texts:
            st.metric(name, texts[name], help=hint, width="content")


def next_questions(visit: Visit) -> None:
    """Lead on to what a reader asks next."""
    st.space("stretch")
    for label, tab in NEXT_QUESTIONS.items() if visit.view.present is None else ():
        if not (tab == "Whole sensors" and visit.scenario._counts_sensors):  # It has them already.
            button(label, partial(visit.go_to, "Plan", tab), type="tertiary")


@once_per_solution
def _heatmaps(_: Solution) -> dict[object, Figure]:
    return {}


def strategies(solution: Solution) -> None:
    """Draw where the target goes, and where each kind of sensor is dropped."""
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    layers = shown_layers(solution)[:-1]
    time = still_time(solution) if is_map(scenario) else None
    show.layers("solution", scenario, reachable, layers, drawn=_heatmaps(solution), time=time)
