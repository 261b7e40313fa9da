"""How a class begins on the projector's page: with the ready lesson, or from a class file."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.classroom import _lesson
from sagmodel.classroom._class_file import read_class, resumed
from sagmodel.classroom.registry import lifetime_text
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.state.binding import button, no_subject
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.round.reveal import SLIDES
from sagmodel.dashboard.widgets import inputs
from sagmodel.errors import ScenarioError
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution
from sagmodel.workers.jobs import Task


def lesson_button(visit: Visit, kind: str = "primary") -> None:
    """Draw the one button that starts the lesson."""

    def ask() -> None:
        visit.settings.learn.wants_lesson = True
        visit.settings.learn.is_at_desk.set(False)
        visit.destination = "round"

    button("Start a lesson for a class", ask, type=kind, icon=":material/groups:")


def begin_if_asked(visit: Visit, key: str) -> None:
    """Start the lesson or resume a class, once its games are solved."""
    settings = visit.settings.learn
    if settings.wants_lesson:
        solution = solving.awaited(_task(_lesson.GAME), "Preparing the lesson…")
        settings.wants_lesson = False
        side = _lesson.STEPS[0].side
        visit.act(partial(CLASSES._start_round, key, side, _named(solution, _lesson.GAME), "", 0))
        st.rerun()  # A refusal is drawn above this part.
    if saved := settings.class_to_resume:
        try:
            meanwhile = "Solving the class's games…"
            solved = [_named(solving.awaited(_task(g), meanwhile), g) for g in saved.games]
            CLASSES._check_room_for(key, max(solved, key=lambda each: each.game.graph.arcs))
            CLASSES._book(key, resumed(saved, solved))
            settings.slide = saved.contents.serial, len(SLIDES) - 1
        except ScenarioError as error:
            visit.refuse(error)
        settings.class_to_resume = None
        st.rerun()


def _task(game: Scenario) -> Task[Solution]:
    """Describe a solve that owes nothing to the visitor's own settings."""
    return solving.task_for(View(), limit("seconds"), game)


def _named(solution: Solution, game: Scenario) -> Solution:
    return replace(solution, scenario=game)


def draw(visit: Visit) -> None:
    """Draw the page of a browser that leads no class."""

    def take(data: bytes) -> None:
        visit.settings.learn.class_to_resume = read_class(data)

    st.title("This browser leads no class", anchor=False)
    st.markdown(f"It may have ended, or been started in another browser. {lifetime_text()}")
    inputs.upload("class file", "Resume a class from its file", take, no_subject, ["json"])
    with st.container(horizontal=True, vertical_alignment="center"):
        lesson_button(visit, "secondary")
        button("Play a game of your own", partial(visit.go_to, "Learn", "Class"))
        st.page_link("pages/join.py", label="Join a class", icon=":material/login:")
