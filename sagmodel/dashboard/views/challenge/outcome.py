"""An answered challenge: the answer beside the optimum, and the link to hand in."""

from functools import partial

import streamlit as st

from sagmodel.charts.layers import shown_layers
from sagmodel.classroom._optimality import is_optimal_for_target, own_exposure_text
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.sides import TARGET, Standing
from sagmodel.dashboard.server.startup import base_address
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import components, show
from sagmodel.dashboard.widgets.answers import answering
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.solution import Solution, digits
from sagmodel.solution.summary import summary


def draw(visit: Visit, draft: DraftAnswer) -> None:
    """Judge a complete answer, and show the equilibrium."""
    solution, marks = draft.solution, draft.read()
    (standing,) = draft.side.judge(solution, [marks]).standings
    if visit.view.task:
        st.text(visit.view.task)
    if draft.side is TARGET:
        _figures(solution, standing.against_equilibrium, _of_path(solution, standing))
        title, effort, whose = "The optimal effective effort", solution.searcher.effort, "your path"
    else:
        share = digits.share_of(standing.score, solution.upper_bound)
        _figures(solution, standing.score, f"Your plan guarantees {share} of the optimum.")
        title, whose = "Your effective effort", "the path that is best against your plan"
        effort = plan_of(solution.game, marks)
    answering.own_outcome(solution, title, effort, standing.path, whose)
    link = link_to_state(visit)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(link.warning or "To hand it in, send this link. It holds your answer.")
        components.copy_button(f"{base_address('challenge')}challenge?s={link.token}", "", None)
    st.subheader("The equilibrium", anchor=False)
    layers = shown_layers(solution)
    show.layers("optimum", solution.scenario, solution.game.graph.reachable, layers)
    leave = partial(visit.set_view, challenge="", task="", marks=(), answered=False)
    button("Explore this game in the dashboard", leave, icon=":material/tune:")


def _of_path(solution: Solution, standing: Standing) -> str:
    if is_optimal_for_target(solution, standing.against_equilibrium):
        return "Yours is a best path: none does better against the optimal plan."
    return "Other paths are less exposed to the optimal plan than yours."


def _figures(solution: Solution, exposure: float, sentence: str) -> None:
    st.subheader(sentence, anchor=False)
    figures = summary(solution)
    show.metrics_row(
        {
            "Your η": own_exposure_text(solution, exposure),
            "The optimal η": figures["Value η"],
            "Your chance of detection": digits.percent_at_least(exposure),
            "At the optimum": figures["Detection probability"],
        }
    )
