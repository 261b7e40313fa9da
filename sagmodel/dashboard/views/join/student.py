"""A student's phone: join a class, answer its round, and see the result."""

from functools import partial

import streamlit as st

from sagmodel.classroom.players import LONGEST_NICKNAME
from sagmodel.classroom.rounds import Classroom, Stage
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.state import live
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.views.join import handing_in, playing
from sagmodel.dashboard.views.join.rush import is_in_a_rush
from sagmodel.dashboard.widgets.components import browser_key, style
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError, quoted
from sagmodel.scenario._messages import in_words

ASKING_SECONDS = 30
"""A phone is woken when there is news, so it asks only in case that has failed."""


def draw() -> None:
    """Draw the page for the code in the address."""
    style("phone.css")
    key, code = browser_key(), "".join(st.query_params.get("code", "").split())
    if key:
        live.live_part(partial(_present_step, key, code), ASKING_SECONDS)


def _present_step(key: str, code: str) -> live.IsOutdated:
    """Draw whichever step the student is at."""
    if not (classroom := CLASSES.find(code)):
        _ask_for_code(code)
        return lambda: CLASSES.find(code) is not None  # It may be resumed.
    current().settings.joined_class = code
    if not (player := classroom.player(key)):
        claimed = classroom._roster.claimed_by(key)
        _ask_for_nickname(classroom, key)
        return lambda: (
            CLASSES.find(code) is not classroom
            or classroom.player(key) is not None
            or classroom._roster.claimed_by(key) is not claimed
        )
    classroom._welcome_back(player)
    classroom._close_if_due()
    with classroom._lock:
        now = classroom.round
        draft = handing_in.draft_of(classroom, key, player, now)
    outbox = draft.outbox(f"class {code}", outlasts_tab=True)
    refusal, bar = handing_in.refusal(player, now), None
    is_rushed = is_in_a_rush(classroom, now)
    if refusal:
        st.warning(refusal, icon=":material/timer_off:")
    else:
        st.empty()  # The editor keeps its place, and so its state.
    with st.container():
        if now.stage == Stage.OPEN:
            bar = playing.answer(player, now, draft, outbox)
        elif now.stage == Stage.CLOSED:
            playing.closed(player, now, bool(refusal))
        else:
            playing.result(classroom, player, now, bool(refusal), not is_rushed)
    if not is_rushed:
        take = partial(handing_in.take, classroom, key, player)
        outbox.deliver(draft.history.receipt, take, bar)
    return lambda: (
        CLASSES.find(code) is not classroom
        or classroom.player(key) is not player
        or classroom.round is not now
        or (is_rushed and not is_in_a_rush(classroom, now))
        or draft.history.receipt.last_taken() != outbox.taken  # Another tab has sent something.
    )


def _ask_for_code(tried: str) -> None:
    st.title("Join a class", anchor=False)
    with st.form("code", border=False):
        code = st.text_input("The code on the projector", tried[:20], autocomplete="off")
        if st.form_submit_button("Go on", type="primary"):
            st.query_params.from_dict({"code": code})
            st.rerun()
    if tried and tried == current().settings.joined_class:
        st.info("The class has ended. Thank you for playing.")
    elif tried:
        st.error(
            f"No class has the code {plain(quoted(tried))}. Check it against the projector. If "
            "the server has restarted, wait: this page goes on when the lecturer resumes the class."
        )


def _ask_for_nickname(classroom: Classroom, key: str) -> None:
    st.title(f"Join class {classroom.code}", anchor=False)
    with st.form("nickname", border=False):
        hint = f"Up to {LONGEST_NICKNAME} characters. It will show on the projector."
        nickname = st.text_input("Your nickname", placeholder=hint, autocomplete="off")
        is_sent = st.form_submit_button("Join", type="primary")
    if is_sent:
        try:
            classroom.join(key, nickname)
        except ScenarioError as error:
            st.error(plain(in_words(error)))
        else:
            live.redraw_part()
    elif claimed := classroom._roster.claimed_by(key):
        name = plain(claimed.nickname)
        st.info(f"Welcome back, {name}. Wait a moment: the lecturer has to let you in.")
    elif classroom.was_removed(key):
        st.info("The lecturer removed your entry. You may join again.")
    elif any(player._is_away for player in classroom.players):
        st.info("Played in this class before? Type the same nickname to get your points back.")
