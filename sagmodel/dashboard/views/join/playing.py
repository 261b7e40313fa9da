"""What a phone shows of a round: the task with its editor, and then the student's own result.

Three hundred phones are redrawn at a reveal, so each screen has few elements.
"""

from html import escape
from typing import Any

import streamlit as st

from sagmodel.classroom import _story
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.players import Player
from sagmodel.classroom.rounds import Classroom, Round
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.state.outbox import Outbox, SendBar
from sagmodel.dashboard.views.join import handing_in
from sagmodel.dashboard.widgets.answers import answering, briefing
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.dashboard.widgets.components import board, countdown
from sagmodel.errors import counted


def _screen(player: Player, now: Round, words: str, look: str = "") -> None:
    """Draw some HTML beneath the line that says who and where the student is."""
    st.html(
        f'<div class="phone {look}"><div class="who">'
        f"<h1>{briefing.round_title(now)}</h1><p><bdi>{escape(player.nickname)}</bdi>, "
        f"{counted(player._points, 'point')}</p></div>{words}</div>"
    )


def answer(player: Player, now: Round, draft: DraftAnswer, outbox: Outbox) -> SendBar:
    """Draw the task and the editor, and return what the bar beneath them should say."""
    side = draft.side
    note = f'<p class="note"><bdi>{escape(now.note)}</bdi></p>' if now.note else ""
    task = _story.task(side, now._is_halves, now.solution.scenario)
    words = (
        f'<p class="story">{task}</p>{note}<details>'
        f'<summary>The rules</summary><ul tabindex="0">{briefing.rules_html(now.solution)}</ul>'
        "</details>"
    )
    _screen(player, now, words)
    answering.fitted_editor(draft, outbox)
    if (seconds := now._seconds_left()) is not None:
        countdown(seconds)
    is_complete, is_sent = side.is_complete(draft.read()), handing_in.is_sent(player)
    missing = answering.what_is_missing(draft)
    if player._latest is not None:
        unsent = "Your change is not sent.", missing or "Until it is, your earlier answer counts."
    else:
        unsent = f"Your {side.answer} is not sent yet." * is_complete, missing
    if is_sent and player.answer is None:
        how = "Step back to change it" if side is TARGET else "Tap to change it"
        kept = f"Your last {side.answer} still counts.", f"{how}, or send it again."
        return SendBar("Send", kept, unsent, is_complete)
    sent = "Your answer is in.", missing or "You can change it until the round closes."
    return SendBar("Send", sent if is_sent else unsent, unsent, is_complete, is_sent)


def closed(player: Player, now: Round, was_late: bool) -> None:
    """Say that the round takes no more answers."""
    sent = "Your last answer counts." if player._has_answer else "You sent no answer."
    words = f"The round is closed. {sent * (not was_late)} The result will show here."
    _screen(player, now, f'<p class="story">{words}</p>')


def result(
    classroom: Classroom, player: Player, now: Round, was_late: bool, has_picture: bool
) -> None:
    """Draw a student's chance, rank and points, one hint, and a picture of what happened."""
    solution = now.solution
    found = ((outcome, outcome.result.place_of(player)) for outcome in now._outcomes)
    outcome, place = next((pair for pair in found if pair[1]), (now._outcomes[0], None))
    if not place:
        why = "" if was_late else "You sent no answer in this round."
        _screen(player, now, f'<p class="story">{why} The next round will show here.</p>')
        return
    verdict, own = outcome
    scenario, hint = solution.scenario, _story.hint(outcome, place, solution)
    _screen(
        player,
        now,
        f'<h2>{_story.fitted(_story.own_result(own, place), scenario)}</h2><div class="figures">'
        f"<p>Your rank <b>{place.rank} of {len(own.ranking)}</b></p>"
        f"<p>Points <b>+{place._points}</b></p>"
        f"<p>All rounds <b>{classroom._rank_of(player)} of {len(classroom.players)}</b></p></div>"
        f'<p class="story"><b>Hint.</b> {_story.fitted(hint.words, scenario)}</p>',
        "result",
    )
    if not has_picture:
        return
    if own.side is TARGET:
        effort, whose = verdict.reply, "your submarine"
    else:
        effort, whose = plan_of(solution.game, own._answer_of(place)), "the submarine's best path"
        whose = "a likely way to be missed" if scenario._has_chance else whose
    layer = answering.cover(solution, effort, effort, "buoys dropped")
    options: dict[str, Any] = {"path": place.standing.path, "fitted": True, "pictured": True}
    options["path_label"] = whose
    if hint.time:
        options["time"] = hint.time
    board("outcome", scenario, solution.game.graph.reachable, [layer], **options)
