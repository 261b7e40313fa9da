"""The projector while a round is open: the task, how to join, and who has answered."""

from html import escape

import streamlit as st

from sagmodel.classroom import _story
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.dashboard.server.startup import SHARE_ADVICE, is_local
from sagmodel.dashboard.views.round.frame import (
    join_address,
    lesson_step,
    names_html,
    question_html,
    without_scheme,
)
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.answers.briefing import rules_html

MOST_NAMED = 10

LONG_RULES = 420
"""Rules with more characters are set in smaller type."""

HALVES_TASK = "Half of you hide, and half of you drop the buoys. Your phone says which."


def draw(classroom: Classroom, now: Round) -> None:
    """Draw the slide. It shows nothing of the solution."""
    words, joining = st.columns([5, 2.7], gap="medium")
    with words:
        rules = rules_html(now.solution)
        size = ' class="long"' if len(rules) + len(now.note) > LONG_RULES else ""
        note = f"<p><bdi>{escape(now.note)}</bdi></p>" if now.note else ""
        st.html(
            f'<div class="task">{_lead(now)}{note}<ul{size} tabindex="0">{rules}</ul>'
            f"{question_html(now)}{_progress(classroom, now)}</div>"
        )
    address = f"{join_address()}?code={classroom.code}"
    with joining, st.container(key="address", horizontal_alignment="center"):
        show.qr_code(address, None, 380)
        st.text(without_scheme(address))
        if is_local(address):
            st.warning(f"No phone can reach this address; rehearse in another tab. {SHARE_ADVICE}")


def _lead(now: Round) -> str:
    if step := lesson_step(now):
        return f'<h2 class="cue"><b>Say</b>{step.say}</h2>'
    task = HALVES_TASK if now._is_halves else _story.task(now.side, False, now.solution.scenario)
    return f"<h2>{task}</h2>"


def _progress(classroom: Classroom, now: Round) -> str:
    present = [player for player in classroom.players if not player._is_away or player._has_answer]
    silent = [player for player in present if player.answer is None]
    counts = {
        "simulated": sum(player.is_simulated for player in present),
        "keeping an earlier answer, which counts": sum(player._has_answer for player in silent),
        "not back yet": len(classroom.players) - len(present),
    }
    remarks = "; ".join(f"{count} {words}" for words, count in counts.items() if count)
    is_open = now.stage == Stage.OPEN
    names = names_html(sorted(silent, key=lambda player: player._has_answer), MOST_NAMED)
    who = f"{'Waiting for' if is_open else 'Nothing came from'} {names}" if silent else ""
    closed = "" if is_open else ". The round is closed."
    return (
        f'<div class="progress"><h2>{len(present) - len(silent)} of {len(present)} have answered'
        f"{closed} <span>{remarks}</span></h2><p>{who}</p></div>"
    )
