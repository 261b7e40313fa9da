"""The Learn page's Class tab: start a round, or make a challenge for homework."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.rounds import check_playable
from sagmodel.classroom.sides import SIDES, TARGET, Side
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.server.startup import SHARE_ADVICE, base_address, is_local, reach_warning
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.components import browser_key, reachable_scrollers
from sagmodel.io.links import to_link
from sagmodel.io.view import View
from sagmodel.solution import Solution, Status

LONGEST_NOTE = 300


def draw(solution: Solution) -> None:
    """Draw the tab. It shows nothing of the solution, since it may be on the projector."""
    visit, key = current(), browser_key()
    st.subheader("Let a class play this game on their phones.", anchor=False)
    left, right = st.columns([1, 2], gap="medium")
    with left:
        name = controls.setting(
            st.segmented_control,
            "side",
            visit.settings.learn.class_side,
            "The students play the",
            list(SIDES),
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
    check_playable(SIDES[name], solution)
    in_class, at_home = st.columns(2, gap="medium")
    with in_class:
        _round(visit, key, SIDES[name], solution)
    with at_home:
        _challenge(visit, SIDES[name])


def _round(visit: Visit, key: str, side: Side, solution: Solution) -> None:
    def start() -> None:
        """Start with what is chosen by now, which a change just before the click may have set."""
        if visit.scenario.digest() != solution.scenario.digest():
            visit.remarks.append("The game had just changed. Press the button again.")
            return
        solved = replace(solution, scenario=visit.scenario)
        chosen = SIDES[visit.settings.learn.class_side.value]
        CLASSES.start_round(key, chosen, solved, visit.view.task)
        visit.go_to("round", "Class")

    st.markdown("**A round in class**")
    st.markdown(
        f"Each student sends a {side.answer} for this game from a phone. The projector shows an "
        "address to join, and hides best play until you reveal it."
    )
    classroom = CLASSES.led_by(key)
    with st.container(horizontal=True):
        is_ready = bool(key) and solution.status != Status.RUNNING
        label = "Start the next round" if classroom else "Start a round"
        button(label, start, type="primary", icon=":material/groups:", disabled=not is_ready)
        if classroom:
            button(f"Back to class {classroom.code}", partial(visit.go_to, "round", "Class"))
    st.caption(f"Only this browser can close or reveal it. {lifetime_text()}")
    if is_local(base_address(visit.page)):
        st.info(f"No phone can reach this server, but you can rehearse. {SHARE_ADVICE}")


def _challenge(visit: Visit, side: Side) -> None:
    st.markdown("**A challenge for homework**")
    st.markdown(
        "This link states the task, and hides best play until the student has given a "
        f"{side.answer}. It needs no round, and does not expire."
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
