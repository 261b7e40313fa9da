"""A challenge: one task in a link, whose optimum stays hidden until it is answered."""

import streamlit as st

from sagmodel.classroom import _story
from sagmodel.classroom._homework import answer_in
from sagmodel.classroom.marks import Marks
from sagmodel.classroom.rounds import check_playable
from sagmodel.classroom.sides import SIDES
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.outbox import SEND, Command, SendBar
from sagmodel.dashboard.state.visit import Visit, per_visitor
from sagmodel.dashboard.views.challenge import outcome
from sagmodel.dashboard.widgets.answers import answering, briefing
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer, EditHistory, game_name


def draw(visit: Visit) -> None:
    """Draw the task, or once it is answered, the answer beside the optimum."""
    side = SIDES[visit.view.challenge]
    st.title(f"A challenge: play the {side.name}", anchor=False)
    # `solving.solution` would show the bounds as they close.
    solution = solving.awaited(solving.solve_task(visit.scenario), "Preparing the task…")
    check_playable(side, solution)

    def read() -> Marks:
        return answer_in(visit.view, solution)

    def store(marks: Marks) -> None:
        if not visit.view.answered:
            visit.set_view(marks=marks.tolist())

    def take(task: str, command: Command) -> None:
        if task != draft.task or visit.scenario.digest() != solution.scenario.digest():
            return
        if list(command) == [SEND]:
            visit.set_view(answered=True)
        else:
            draft.apply(command)

    # A new session starts from the link, which holds just what the browser knows to be taken.
    history, task = per_visitor("edit history", EditHistory), f"{side.name} {game_name(solution)}"
    draft = DraftAnswer(task, side, solution, read, store, history)
    outbox = draft.outbox("challenge", outlasts_tab=False)
    is_complete = side.is_complete(read())
    if visit.view.answered and is_complete:
        outcome.draw(visit, draft)
        outbox.deliver(history.receipt, take)
        return
    if visit.view.answered:  # The link had no room for the answer, or was edited.
        visit.set_view(answered=False)
        st.info("The answer in this link is not finished, so the task is still open.")
    may_drift = visit.scenario.evades < 1
    words = _story.task(side, False, visit.scenario) if may_drift else side.lone_task
    briefing.statement(words, visit.view.task, solution)
    answering.editor(draft, outbox)
    if warning := link_to_state(visit).warning:
        st.warning(warning)
    words = "Give your answer to see how it compares with best play."
    status = "", words if is_complete else answering.what_is_missing(draft)
    outbox.deliver(history.receipt, take, SendBar("Give my answer", status, status, is_complete))
