"""A student's phone: join a class, answer its round, and see the result."""

from functools import partial

import streamlit as st

from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.players import LONGEST_NICKNAME, Player
from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.results import standing_texts
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.classroom.sides import TARGET, value_text
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.state import live
from sagmodel.dashboard.state.outbox import Outbox, SendBar
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.views.join import handing_in
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.answers import answering, briefing
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.dashboard.widgets.components import browser_key
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError, quoted
from sagmodel.scenario._messages import in_words
from sagmodel.solution import digits

ASKING_SECONDS = 10


def draw() -> None:
    """Draw the page for the code in the address."""
    key, code = browser_key(), "".join(st.query_params.get("code", "").split())
    if key:
        live.live_part(partial(_present_step, key, code), ASKING_SECONDS)


def _present_step(key: str, code: str) -> live.IsOutdated:
    """Draw whichever step the student is at."""
    if not (classroom := CLASSES.find(code)):
        _ask_for_code(code)
        return lambda: False
    current().settings.joined_class = code
    now, player = classroom.round, classroom.player(key)
    if player is None:
        _ask_for_nickname(classroom, key)
        return lambda: CLASSES.find(code) is not classroom or classroom.player(key) is not None
    draft = handing_in.draft_of(classroom, key, player, now)
    outbox = draft.outbox(f"class {code}", outlasts_tab=True)
    st.title(f"Round {now.number}", anchor=False)
    st.text(f"{player.nickname}, in class {code}")
    refusal, bar = handing_in.refusal(player, now), None
    with st.container():
        if refusal:
            st.warning(refusal, icon=":material/timer_off:")
    with st.container():
        if now.stage == Stage.OPEN:
            bar = _answer(player, now, draft, outbox)
        elif now.stage == Stage.CLOSED:
            sent = "The last answer that arrived from you counts."
            sent = "" if refusal else "You sent no answer." if player.answer is None else sent
            st.info(f"The round is closed. {sent} The result will show here.")
        else:
            _result(player, now, bool(refusal))
    outbox.deliver(draft.history.receipt, partial(handing_in.take, classroom, key, player), bar)
    return lambda: (
        CLASSES.find(code) is not classroom
        or classroom.player(key) is not player
        or classroom.round is not now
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
            f"No class has the code {plain(quoted(tried))}. Check it against the projector; the "
            "class may also have ended."
        )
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
            st.error(plain(in_words(error)))
        else:
            st.rerun()
    elif classroom.was_removed(key):
        st.info("The lecturer removed your entry. You may join again.")
    st.caption(lifetime_text())


def _answer(player: Player, now: Round, draft: DraftAnswer, outbox: Outbox) -> SendBar:
    """Draw the task and the editor, and return what the bar beneath them should say."""
    briefing.statement(now.side.task, now.note, now.solution)
    answering.editor(draft, outbox)
    st.caption(now.side.rule)
    is_complete, is_sent = now.side.is_complete(draft.read()), handing_in.is_sent(player)
    if player.answer is not None:
        unsent = "Your change is not sent.", "Until it is, your earlier answer counts."
    elif is_complete:
        unsent = f"Your {now.side.answer} is not sent yet.", ""
    else:
        unsent = "", answering.what_is_missing(draft)
    sent = "Your answer is in.", "You can change it until the round closes."
    return SendBar("Send my answer", sent if is_sent else unsent, unsent, is_complete, is_sent)


def _result(player: Player, now: Round, was_late: bool) -> None:
    place, answer = now.result and now.result.place_of(player), player.answer
    if not (now.result and now.verdict and place and answer is not None):
        why = "" if was_late else "You sent no answer in this round."
        st.info(f"{why} The next round will show here.")
        if now.verdict:
            st.markdown(now.side.cost(now.verdict.exposure, now.solution))
        return
    solution, standing = now.solution, place.standing
    st.subheader(f"You rank {place.rank} of {len(now.result.ranking)}.", anchor=False)
    detected = digits.percent_at_least(standing.score)
    if now.side is TARGET:
        st.markdown(f"The searcher detects you **{detected}** of the time.")
        title, effort, whose = "Where sensors are working", now.verdict.reply, "your path"
    else:
        st.markdown(f"Your plan guarantees **{detected}** detection.")
        title, whose = "Where your sensors are working", "the safest path past your plan"
        effort = plan_of(solution.game, answer)
    answering.own_outcome(solution, title, effort, standing.path, whose)
    st.markdown(now.side.cost(now.verdict.exposure, solution))
    score, against_best_play = standing_texts(now.side, standing)
    show.metrics_row(
        {
            now.side.score_title: score,
            "Your η against best play": against_best_play,
            "Best play's η": value_text(solution),
        },
        {now.side.score_title: briefing.EXPOSURE},
    )
    st.caption(f"{now.side.rule} The next round will show here.")
