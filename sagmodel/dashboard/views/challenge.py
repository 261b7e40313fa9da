"""A challenge: one task in a link, whose optimum stays hidden until it is answered."""

from functools import partial

import streamlit as st

from sagmodel.analysis.walk import feasible_start
from sagmodel.charts.layers import shown_layers
from sagmodel.classroom.marks import Marks, from_path, from_table, path_of, plan_of
from sagmodel.classroom.rounds import check_playable
from sagmodel.classroom.sides import SIDES, TARGET, Standing
from sagmodel.dashboard import components, show, solving
from sagmodel.dashboard.address import link_to_state
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.server import base_address
from sagmodel.dashboard.views import answering
from sagmodel.dashboard.visit import Visit
from sagmodel.solution import Solution, digits
from sagmodel.solution.summary import summary


def challenge_page(visit: Visit) -> None:
    """Draw the task, or once it is answered, the answer beside the optimum."""
    side = SIDES[visit.view.challenge]
    st.title(f"A challenge: play the {side.name}", anchor=False)
    # `solving.solution` would show the bounds as they close.
    solution = solving.awaited(solving.solve_task(visit.scenario), "Preparing the task…")
    check_playable(side, solution)

    def read() -> Marks:
        marks = from_table(side.blank(solution.game), visit.view.marks)
        if side is TARGET:
            return from_path(solution.game, feasible_start(solution, path_of(marks))[0])
        return marks * solution.game.efforts.possible()

    def store(marks: Marks) -> None:
        if not visit.view.answered:
            visit.set_view(marks=marks.tolist())

    sheet = answering.Sheet("challenge", side, solution, read, store)
    is_complete = side.is_complete(read())
    if visit.view.answered and is_complete:
        _outcome(visit, sheet)
        return
    if visit.view.answered:  # The link had no room for the answer, or was edited.
        visit.set_view(answered=False)
        st.info("This link's answer is not a whole one, so the task is still open.")
    answering.statement(side.lone_task, visit.view.task, solution)
    answering.editor(sheet)
    if warning := link_to_state(visit).warning:
        st.warning(warning)
    status = "Giving your answer shows the optimum."
    give = partial(visit.set_view, answered=True)
    answering.send_bar(
        status if is_complete else answering.what_is_missing(sheet),
        "Give my answer",
        give,
        is_complete,
    )


def _outcome(visit: Visit, sheet: answering.Sheet) -> None:
    solution, marks = sheet.solution, sheet.read()
    (standing,) = sheet.side.judge(solution, [marks]).standings
    if visit.view.task:
        st.text(visit.view.task)
    if sheet.side is TARGET:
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
    if standing.against_equilibrium <= solution.upper_bound * (1 + 1e-6):
        return "Yours is a best path: none does better against the optimal plan."
    return "Other paths are less exposed to the optimal plan than yours."


def _figures(solution: Solution, exposure: float, sentence: str) -> None:
    st.subheader(sentence, anchor=False)
    figures = summary(solution)
    is_optimal = (
        solution.lower_bound * (1 - 1e-12) <= exposure <= solution.upper_bound * (1 + 1e-12)
    )
    show.figures_row(
        {
            "Your η": figures["Value η"] if is_optimal else digits.at_least(exposure, 5),
            "The optimal η": figures["Value η"],
            "Your chance of detection": digits.percent_at_least(exposure),
            "At the optimum": figures["Detection probability"],
        }
    )
