"""Take what a student's phone has sent into their class, however late it comes."""

from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from sagmodel.classroom.marks import Marks
from sagmodel.classroom.players import Player
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.dashboard.state.outbox import SEND, Command
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer, EditHistory, game_name
from sagmodel.errors import ScenarioError

TOO_LATE = "The round closed before your answer arrived, so it was not counted."
CHANGE_TOO_LATE = "The round closed before your change arrived. Your earlier answer counts."
ROUND_MISSED = "An earlier round closed before what you last sent arrived, so that was not counted."


@dataclass
class _PlayerHistory(EditHistory):
    """A player's edits and last Send. It outlasts their sessions.

    Attributes
    ----------
    refusal
        Why their last Send did not count, and the serial of the round in which to say so.
    """

    refusal: tuple[str, int] | None = None


_HISTORIES: WeakKeyDictionary[Player, _PlayerHistory] = WeakKeyDictionary()


def _history(player: Player) -> _PlayerHistory:
    return _HISTORIES.setdefault(player, _PlayerHistory())


def draft_of(classroom: Classroom, key: str, player: Player, now: Round) -> DraftAnswer:
    """Return a player's draft in a round. Its task names the round's serial, side and game."""

    def read() -> Marks:
        with classroom._lock:  # A new round changes both.
            marks, is_current = player.draft, classroom.round.serial == now.serial
        return marks if is_current and marks is not None else side.blank(now.solution.game)

    side = now._side_of(player)
    task = f"{now.serial} {side.name} {game_name(now.solution)}"
    store = partial(classroom._keep_work, key, now.serial)
    return DraftAnswer(task, side, now.solution, read, store, _history(player))


def take(classroom: Classroom, key: str, player: Player, task: str, command: Command) -> None:
    """Carry out a command that was meant for a task.

    A Send counts only in its own round, while that is open. Other work is kept whenever the side
    and the game are the same, since a round may be opened or played again.
    """
    now, history = classroom.round, _history(player)
    draft = draft_of(classroom, key, player, now)
    if list(command) != [SEND]:
        if task.partition(" ")[2] == draft.task.partition(" ")[2]:
            draft.apply(command)
    elif task != draft.task:
        history.refusal = ROUND_MISSED, now.serial
    else:
        try:
            classroom.send(key, now.serial)
            history.refusal = None
        except ScenarioError:
            if classroom.round is now and now.stage == Stage.OPEN:
                raise
            if not is_sent(player):
                history.refusal = CHANGE_TOO_LATE if player._has_answer else TOO_LATE, now.serial


def is_sent(player: Player) -> bool:
    """Tell whether the answer that counts for a player is their work as it now stands."""
    answer, draft = player._latest, player.draft
    return answer is not None and draft is not None and np.array_equal(answer, draft)


def refusal(player: Player, now: Round) -> str:
    """Say so if the player's last Send came too late."""
    words, serial = _history(player).refusal or ("", now.serial)
    return words if serial == now.serial else ""
