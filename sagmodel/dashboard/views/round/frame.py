"""What every slide of the projector has: the round's title, the code, and safe text."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from sagmodel.classroom._lesson import STEPS, Step
from sagmodel.classroom.players import Player
from sagmodel.classroom.rounds import Classroom, Round
from sagmodel.dashboard.server.startup import base_address
from sagmodel.dashboard.widgets.answers.briefing import round_title
from sagmodel.dashboard.widgets.components import countdown


def join_address() -> str:
    """Return the students' page, without a code."""
    return f"{base_address('round')}join"


def without_scheme(address: str) -> str:
    """Leave out what nobody types."""
    return address.removeprefix("http://").removeprefix("https://")


def head(classroom: Classroom, now: Round) -> None:
    """Draw the top bar. It always has the code, for latecomers."""
    with st.container(key="head", horizontal=True, vertical_alignment="center"):
        st.html(f"<h1>{round_title(now)}</h1>", width="content")
        if (seconds := now._seconds_left()) is not None:
            countdown(seconds)
        address = escape(without_scheme(join_address()))
        st.html(
            f'<p class="join">Join at <b>{address}</b> with the code '
            f'<b class="code">{classroom.code}</b></p>'
        )


def name_html(player: Player) -> str:
    """Write a nickname so that it stays text, and cannot turn the words around it."""
    return f"<bdi>{escape(player.nickname)}</bdi>"


def names_html(players: Sequence[Player], most: int) -> str:
    """List the first few of some players."""
    more = f" and {len(players) - most} more" if players[most:] else ""
    return ", ".join(map(name_html, players[:most])) + more


def lesson_step(now: Round) -> Step | None:
    """Return the lesson's step that a round plays. One that is put in between plays none."""
    step = None if now._lesson_step is None else STEPS[now._lesson_step]
    return step if step and step.side is now.side and not now._is_halves else None


def question_html(now: Round) -> str:
    """Write the question that the lecturer is to ask, if the round is one of the lesson's."""
    step = lesson_step(now)
    return f'<p class="cue"><b>Ask</b>{step.ask}</p>' if step else ""
