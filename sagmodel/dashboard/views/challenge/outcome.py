"""An answered challenge: the answer beside the optimum, and the link to hand in."""

from functools import partial

import streamlit as st

from sagmodel.charts.layers import shown_layers
from sagmodel.classroom._homework import LONGEST_NAME, judged, name_in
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
from sagmodel.dashboard.widgets.text import plain
from sagmodel.solution import Solution, digits


def draw(visit: Visit, draft: DraftAnswer) -> None:
    """Judge a complete answer, and show the equilibrium."""
    solution, marks = draft.solution, draft.read()
    exposure, path = judged(draft.side, solution, marks)
    if visit.view.task:
        st.text(visit.view.task)
    if draft.side is TARGET:
        effort = solution.searcher.effort
        lead = f"Your path is detected {digits.percent_at_least(exposure)} of the time."
        comparison = _beside_safest_path(solution, exposure)
        title, whose = "Where the best plan's sensors are working", "your path"
    else:
        effort = plan_of(solution.game, marks)
        lead = f"Your plan guarantees {digits.percent_at_least(exposure)} detection."
        comparison = beside_best_plan(solution, exposure)
        title, whose = "Where your sensors are working", "the safest path past your plan"
    st.subheader(lead, anchor=False)
    st.markdown(comparison)
    with st.container(border=True):
        _hand_in(visit)
    answering.own_outcome(solution, title, effort, path, whose)
    _figures(solution, exposure)
    st.subheader("Best play", anchor=False)
    layers = shown_layers(solution)
    show.layers("optimum", solution.scenario, solution.game.graph.reachable, layers)
    leave = partial(visit.set_view, challenge="", task="", marks=(), answered=False, student="")
    button("Explore this game in the dashboard", leave, icon=":material/tune:")


def _hand_in(visit: Visit) -> None:
    """Ask for the student's name, and then give the one link that holds it and the answer."""
    if not (name := name_in(visit.view)):
        with st.form("student", border=False):
            entered = st.text_input("Your name", max_chars=LONGEST_NAME, autocomplete="name")
            if st.form_submit_button("Make my link to hand in", type="primary"):
                if name_in(visit.view.replace(student=entered)):
                    visit.set_view(student=entered.strip())
                    st.rerun()
                st.error("Your name is empty. Type it as your lecturer knows it.")
        return
    if (link := link_to_state(visit)).warning:
        st.warning(f"This cannot be handed in as a link. {link.warning}")
        return
    address = f"{base_address('challenge')}challenge?s={link.token}"
    st.markdown(f"**Hand in this link.** It holds your answer, and your name: {plain(name)}")
    components.reachable_scrollers()
    st.code(address, language=None)
    with st.container(horizontal=True, vertical_alignment="center"):
        components.copy_button(address, "", None)
        button("Change the name", partial(visit.set_view, student=""), type="tertiary")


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
