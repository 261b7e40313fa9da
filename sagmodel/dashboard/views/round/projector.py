"""The lecturer's screen during a class: one slide at a time, and the buttons that lead on."""

from functools import partial

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.classroom._class_file import class_file
from sagmodel.classroom._lesson import STEPS
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.classroom.sides import SEARCHER, TARGET, Side
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.state import live
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.round import beginning, desk, frame, task
from sagmodel.dashboard.views.round.reveal import SLIDES, reveal
from sagmodel.dashboard.widgets.components import browser_key, style
from sagmodel.dashboard.widgets.downloads import download

ASKING_SECONDS = 1

DOUBLE_CLICK_SECONDS = 2
"""Kept answers let a new round be revealed at once, so the clicker cannot do that for so long."""

COUNTDOWNS = {"30 s": 30, "1 min": 60, "2 min": 120}
ROUND_NAMES = {TARGET: "All hide", SEARCHER: "All search", None: "Half against half"}


def draw(visit: Visit) -> None:
    """Draw this browser's class. The address holds nothing, so it gives no other browser a say."""
    style("projector.css")
    if not (key := browser_key()):
        return
    beginning.begin_if_asked(visit, key)
    if classroom := CLASSES.led_by(key):
        _lead(visit, key, classroom)
    else:
        beginning.draw(visit)
    live.wake_outdated()  # Only now, so that the phones do not hold up this screen.


def _lead(visit: Visit, key: str, classroom: Classroom) -> None:
    def state() -> object:
        classroom._close_if_due()
        players = [(each, each._is_away, each.answer is None) for each in classroom.players]
        return CLASSES.led_by(key), classroom.round, players, dict(classroom._roster.claims)

    drawn, now = state(), classroom.round
    frame.head(classroom, now)
    if visit.settings.learn.is_at_desk.value:
        desk.draw(visit, key, classroom, now)
    else:
        serial, slide = visit.settings.learn.slide
        slide = slide if serial == now.serial else 0
        with st.container(key="slide"):
            is_revealed = now.stage == Stage.REVEALED
            (list(SLIDES.values())[slide] if is_revealed else task.draw)(classroom, now)
        with st.container(key="foot", horizontal=True, vertical_alignment="center", gap="xsmall"):
            _side_buttons(visit, classroom)
            if is_revealed:
                _slide_buttons(visit, key, classroom, now, slide)
            else:
                _open_round_buttons(visit, classroom, now)
        _listen_to_clicker(now)
    _claims(classroom)
    live.poll(lambda: state() != drawn, ASKING_SECONDS)


def _listen_to_clicker(now: Round) -> None:
    held = max(DOUBLE_CLICK_SECONDS - now._age(), 0) if now.stage == Stage.OPEN else 0
    mount = st.components.v2.component("clicker", js=assets("dashboard", "clicker.js"))
    mount(key="clicker", data={"heldSeconds": held})


def _side_buttons(visit: Visit, classroom: Classroom) -> None:
    to_desk = partial(visit.settings.learn.is_at_desk.set, True)
    button("Players and results", to_desk, type="tertiary", icon=":material/list:")
    download(
        "Save the class",
        partial(class_file, classroom),
        f"sagmodel-class-{classroom.code}.json",
        mime="application/json",
        type="tertiary",
    )
    st.space("stretch")


def _open_round_buttons(visit: Visit, classroom: Classroom, now: Round) -> None:
    def show_result() -> None:
        reveal(classroom, now.serial)
        visit.settings.learn.slide = now.serial, 0

    count_down = partial(classroom._count_down, now.serial)
    if now._deadline is None:
        st.html("<p>Countdown:</p>", width="content")
        for label, seconds in COUNTDOWNS.items():
            button(label, partial(count_down, seconds))
    else:
        button("Stop the countdown", partial(count_down, None))
    is_open = now.stage == Stage.OPEN
    switch = partial(classroom.set_open, now.serial, not is_open)
    button("Close the round" if is_open else "Open it again", switch)
    with st.container(key="next", width="content"):
        is_blocked = bool(classroom._missing_answers()) and not classroom.answered
        button("Reveal", show_result, type="primary", disabled=is_blocked)


def _slide_buttons(visit: Visit, key: str, classroom: Classroom, now: Round, slide: int) -> None:
    def turn_to(number: int) -> None:
        visit.settings.learn.slide = now.serial, number

    def follow_with(side: Side | None, lesson_step: int | None = None) -> None:
        if classroom.round.serial == now.serial:
            note = now.note if side is own else ""
            CLASSES._start_round(key, side, now.solution, note, lesson_step)

    own, titles = None if now._is_halves else now.side, list(SLIDES)
    if slide:
        with st.container(key="previous", width="content"):
            button("Back", partial(turn_to, slide - 1))
    if titles[slide + 1 :]:
        label, lead_on = f"Next: {titles[slide + 1].lower()}", partial(turn_to, slide + 1)
    else:
        step = now._lesson_step
        has_more = step is not None and step + 1 < len(STEPS)
        for side, name in ROUND_NAMES.items():
            is_playable = side is SEARCHER or not now.solution.scenario._has_chance
            if is_playable and (has_more or side is not own):
                button(name, partial(follow_with, side, step if has_more else None))
        if step is not None and has_more:
            following = STEPS[step + 1]
            label = f"Next: {following.title.lower()}"
            lead_on = partial(follow_with, following.side, step + 1)
        else:
            label = "Swap sides" if now._is_halves else "Play again"
            lead_on = partial(follow_with, own)
    is_the_end = not titles[slide + 1 :] and frame.lesson_step(now) is STEPS[-1]
    with st.container(key="encore" if is_the_end else "next", width="content"):
        button(label, lead_on, type="primary")


def _claims(classroom: Classroom) -> None:
    """Ask the lecturer about those who want their names back, after a move to a new address."""
    if not (claims := dict(classroom._roster.claims)):
        return
    with st.container(key="claims", horizontal=True, vertical_alignment="center"):
        names = frame.names_html(list(claims), len(claims))
        st.html(f"<p><b>Asking for their name and points back:</b> {names}</p>")
        button("Let them in", partial(classroom._settle_claims, claims, True), type="primary")
        button("Refuse", partial(classroom._settle_claims, claims, False))
