"""The Learn page's Class tab: start the lesson or a round, or make a challenge for homework."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.classroom._halves import HALVES
from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.rounds import check_playable
from sagmodel.classroom.sides import SEARCHER, SIDES, TARGET, Side
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.server.startup import SHARE_ADVICE, base_address, is_local, reach_warning
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.views.round.beginning import lesson_button
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.components import browser_key, reachable_scrollers
from sagmodel.io.links import to_link
from sagmodel.io.view import View
from sagmodel.solution import Solution, Status

LONGEST_NOTE = 300


def draw(solution: Solution) -> None:
    """Draw the tab. It shows nothing of the solution, since it may be on the projector."""
    visit, key = current(), browser_key()
    st.subheader("Let a class play on their phones.", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        lesson_button(visit)
        st.markdown("Hide, search, and play again: 15 minutes, with nothing to prepare.")
        to_projector = partial(visit.go_to, "round", "Class")
        classroom = CLASSES.led_by(key)
        button(
            f"Back to class {classroom.code}" if classroom else "Resume a saved class", to_projector
        )
    if is_local(base_address(visit.page)):
        st.info(f"No phone can reach this server, but you can rehearse. {SHARE_ADVICE}")
    st.subheader("Or use the game in the sidebar.", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        name = controls.setting(
            st.segmented_control,
            "side",
            visit.settings.learn.class_side,
            "The students play the",
            [*SIDES, HALVES],
            format_func=lambda name: "two halves" if name == HALVES else name,
            required=True,
        )
    with right:
        controls.bound(
            st.text_input,
            "task",
            visit.view.task,
            lambda text: visit.set_view(task=text),
            "A note for the students, if you like",
            max_chars=LONGEST_NOTE,
        )
    side = SIDES.get(name)
    for each in [side] if side else SIDES.values():
        check_playable(each, solution)
    in_class, at_home = st.columns(2, gap="medium")
    with in_class:
        _round(visit, key, side, solution)
    with at_home:
        _challenge(visit, side or SEARCHER)


def _round(visit: Visit, key: str, side: Side | None, solution: Solution) -> None:
    def start() -> None:
        """Start with what is chosen by now, which a change just before the click may have set."""
        if visit.scenario.digest() != solution.scenario.digest():
            visit.remarks.append("The game had just changed. Press the button again.")
            return
        solved = replace(solution, scenario=visit.scenario)
        chosen = SIDES.get(visit.settings.learn.class_side.value)
        CLASSES._start_round(key, chosen, solved, visit.view.task)
        visit.go_to("round", "Class")

    st.markdown("**A round in class**")
    sent = f"Each student sends a {side.answer}" if side else "Half send a path, and half a plan,"
    st.markdown(
        f"{sent} for this game from a phone. The projector shows an address to join, and hides "
        "best play until you reveal it."
    )
    is_ready = bool(key) and solution.status != Status.RUNNING
    label = "Start the next round" if CLASSES.led_by(key) else "Start a round"
    button(label, start, icon=":material/groups:", disabled=not is_ready)
    st.caption(f"Only this browser can close or reveal it. {lifetime_text()}")


def _challenge(visit: Visit, side: Side) -> None:
    st.markdown("**A challenge for homework**")
    st.markdown(
        "This link states the task, and hides best play until the student has given a "
        f"{side.answer}. Each student hands in a link with their name in it."
    )
    if side is TARGET:
        st.caption("Many paths tie against the best plan, so playing the searcher is harder.")
    kept = {name: getattr(visit.view, name) for name in ("gap", "time_limit", "even", "task")}
    address = to_link(
        visit.scenario, f"{base_address(visit.page)}challenge", View(challenge=side.name, **kept)
    )
    reachable_scrollers()
    st.code(address, language=None, wrap_lines=len(address) < 600)
    if limited := reach_warning(address):
        st.caption(f"{limited} Students at home need a hosted server.")
    button("Mark the homework", partial(visit.set_view, tab="Marks"), icon=":material/checklist:")
