"""An answered challenge: the answer beside the optimum, and the link to hand in."""

from functools import partial

import streamlit as st

from sagmodel.charts.layers import shown_layers
from sagmodel.classroom._optimality import (
    beside_best_plan,
    is_optimal_for_target,
    own_exposure_text,
)
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.server.startup import base_address
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import components, show
from sagmodel.dashboard.widgets.answers import answering, briefing
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.solution import Solution, digits


def draw(visit: Visit, draft: DraftAnswer) -> None:
    """Judge a complete answer, and show the equilibrium."""
    solution, marks = draft.solution, draft.read()
    (standing,) = draft.side.judge(solution, [marks]).standings
    if visit.view.task:
        st.text(visit.view.task)
    if draft.side is TARGET:
        exposure, effort = standing.against_equilibrium, solution.searcher.effort
        lead = f"Your path is detected {digits.percent_at_least(exposure)} of the time."
        comparison = _beside_safest_path(solution, exposure)
        title, whose = "Where the best plan's sensors are working", "your path"
    else:
        exposure, effort = standing.score, plan_of(solution.game, marks)
        lead = f"Your plan guarantees {digits.percent_at_least(exposure)} detection."
        comparison = beside_best_plan(solution, exposure)
        title, whose = "Where your sensors are working", "the safest path past your plan"
    st.subheader(lead, anchor=False)
    st.markdown(comparison)
    link = link_to_state(visit)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(link.warning or "To hand it in, send this link. It holds your answer.")
        components.copy_button(f"{base_address('challenge')}challenge?s={link.token}", "", None)
    answering.own_outcome(solution, title, effort, standing.path, whose)
    _figures(solution, exposure)
    st.subheader("Best play", anchor=False)
    layers = shown_layers(solution)
    show.layers("optimum", solution.scenario, solution.game.graph.reachable, layers)
    leave = partial(visit.set_view, challenge="", task="", marks=(), answered=False)
    button("Explore this game in the dashboard", leave, icon=":material/tune:")


def _beside_safest_path(solution: Solution, exposure: float) -> str:
    if is_optimal_for_target(solution, exposure):
        return "Yours is a best path: none is safer against the searcher's plan."
    safest = digits.percent_at_least(solution.lower_bound)
    return f"There is a safer path, which is detected {safest} of the time."


def _figures(solution: Solution, exposure: float) -> None:
    show.metrics_row(
        {
            "Your η": own_exposure_text(solution, exposure),
            "Best play's η": digits.between(solution.lower_bound, solution.upper_bound),
        },
        {"Your η": briefing.EXPOSURE},
    )
