"""A student's phone: join a class, answer its round, and see the result."""

from functools import partial

import numpy as np
import streamlit as st

from sagmodel.classroom.marks import Marks, plan_of
from sagmodel.classroom.players import LONGEST_NICKNAME, Player
from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.results import standing_texts
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.classroom.sides import TARGET, value_text
from sagmodel.dashboard import live, show
from sagmodel.dashboard.classes import CLASSES
from sagmodel.dashboard.components import browser_key
from sagmodel.dashboard.text import plain
from sagmodel.dashboard.views import answering
from sagmodel.dashboard.visit import current
from sagmodel.errors import ScenarioError, quoted
from sagmodel.solution import digits

ASKING_SECONDS = 10


def student_page() -> None:
    """Draw the page for the code in the address."""
    key, code = browser_key(), "".join(st.query_params.get("code", "").split())
    if key:
        live.live_part(partial(_present_step, key, code), ASKING_SECONDS)


def _present_step(key: str, code: str) -> live.IsOutdated:
    """Draw whichever step the student is at."""
    if not (classroom := CLASSES.find(code)):
        _ask_for_code(code)
        return lambda: False
    current().settings["class"] = code
    now, player = classroom.round, classroom.player(key)
    if player is None:
        _ask_for_nickname(classroom, key)
    else:
        st.title(f"Round {now.number}", anchor=False)
        st.text(f"{player.nickname}, in class {code}")
        if now.stage == Stage.OPEN:
            _answer(classroom, key, player, now)
        elif now.stage == Stage.CLOSED:
            sent = "You sent no answer." if player.answer is None else "Your answer is in."
            st.info(f"The round is closed. {sent} The result will show here.")
        else:
            _result(player, now)
    return lambda: (
        CLASSES.find(code) is not classroom
        or classroom.player(key) is not player
        or (player is not None and classroom.round is not now)
    )


def _ask_for_code(tried: str) -> None:
    st.title("Join a class", anchor=False)
    with st.form("code", border=False):
        code = st.text_input("The code on the projector", tried[:20], autocomplete="off")
        if st.form_submit_button("Go on", type="primary"):
            st.query_params.from_dict({"code": code})
            st.rerun()
    if tried and tried == current().settings.get("class"):
        st.info("The class has ended. Thank you for playing.")
    elif tried:
        st.error(f"code: no class has the code {plain(quoted(tried))}. It may have ended.")
    st.caption(lifetime_text())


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
            st.error(f"{plain(str(error).rstrip('.'))}.")
        else:
            st.rerun()
    elif classroom.was_removed(key):
        st.info("The lecturer removed your entry. You may join again.")
    st.caption(lifetime_text())


def _answer(classroom: Classroom, key: str, player: Player, now: Round) -> None:
    def read() -> Marks:
        draft = player.draft
        is_current = classroom.round.serial == now.serial
        return draft if is_current and draft is not None else now.side.blank(now.solution.game)

    store = partial(classroom.keep_draft, key, now.serial)
    sheet = answering.Sheet(
        f"round {classroom.code} {now.serial}", now.side, now.solution, read, store
    )
    answering.statement(now.side.task, now.note, now.solution)
    answering.editor(sheet)
    st.caption(now.side.rule)
    is_complete = now.side.is_complete(read())
    is_sent = player.answer is not None and np.array_equal(player.answer, read())
    if is_sent:
        status = "**Your answer is in.** You can change it until the round closes."
    elif player.answer is not None:
        status = "**Your change is not sent.** Until it is, your earlier answer counts."
    elif is_complete:
        status = f"**Your {now.side.answer} is not sent yet.**"
    else:
        status = answering.what_is_missing(sheet)
    send = partial(classroom.send, key, now.serial)
    answering.send_bar(status, "Send my answer", send, is_complete and not is_sent)


def _result(player: Player, now: Round) -> None:
    place, answer = now.result and now.result.place_of(player), player.answer
    if not (now.result and now.verdict and place and answer is not None):
        st.info("You sent no answer in this round. The next one will show here.")
        if now.verdict:
            st.markdown(now.side.cost(now.verdict.exposure, now.solution))
        return
    solution, standing = now.solution, place.standing
    st.subheader(f"You rank {place.rank} of {len(now.result.ranking)}.", anchor=False)
    score, against_equilibrium = standing_texts(now.side, standing)
    show.figures_row(
        {
            now.side.score_title: score,
            "Chance of detection": digits.percent_at_least(standing.score),
            "Exposure against the equilibrium": against_equilibrium,
            "The equilibrium's η": value_text(solution),
        }
    )
    if now.side is TARGET:
        title, effort, whose = "The best reply's effective effort", now.verdict.reply, "your path"
    else:
        title, whose = "Your effective effort", "the path that is best against your plan"
        effort = plan_of(solution.game, answer)
    answering.own_outcome(solution, title, effort, standing.path, whose)
    st.markdown(now.side.cost(now.verdict.exposure, solution))
    st.caption(f"{now.side.rule} The next round will show here.")
