"""What the server makes of the entries that a phone sends, in whatever order and however often."""

from functools import partial

import pytest

from sagmodel import ScenarioError
from sagmodel.classroom.marks import path_of
from sagmodel.classroom.rounds import Classroom
from sagmodel.classroom.sides import SEARCHER, TARGET
from sagmodel.dashboard.views.join import handing_in
from tests.support.cases import solved

PAPER = solved("paper-4.1-tc0")
STROKE, SEND = ["paint", 0, [[3, 1]]], ["send"]


class Phone:
    """It numbers its commands for the round that it last saw, and sends them all each time."""

    def __init__(self, side):
        self.classroom, self.entries = Classroom("12345", side, PAPER, ""), []
        self.classroom.join("key", "Ada")
        self.player = self.classroom.player("key")
        self.look()

    def look(self):
        self.draft = handing_in.draft_of(self.classroom, "key", self.player, self.classroom.round)

    def send(self, *commands):
        for command in commands:
            self.entries.append(
                {"id": len(self.entries) + 1, "task": self.draft.task, "deed": command}
            )
        take = partial(handing_in.take, self.classroom, "key", self.player)
        self.draft.history.receipt.take_new(self.entries, take)

    @property
    def refusal(self):
        return handing_in.refusal(self.player, self.classroom.round)


def test_an_entry_that_is_sent_again_counts_once():
    phone = Phone(SEARCHER)
    phone.send(STROKE, SEND)
    phone.send(STROKE)
    phone.send()
    assert (phone.player.answer.sum(), phone.player.draft.sum()) == (1, 2)
    assert not handing_in.is_sent(phone.player)


def test_undo_reaches_back_to_an_earlier_session():
    phone = Phone(SEARCHER)
    phone.send(STROKE, ["spread"], ["clear"])
    phone.look()
    phone.send(["undo"], ["undo"])
    assert phone.player.draft.sum() == phone.player.draft[2, 0] == 1


def test_a_late_change_is_kept_but_the_earlier_answer_counts():
    phone = Phone(SEARCHER)
    phone.send(STROKE, SEND)
    phone.classroom.reveal(0)
    phone.send(STROKE, SEND)
    assert (phone.player.answer.sum(), phone.player.draft.sum()) == (1, 2)
    assert phone.refusal == handing_in.CHANGE_TOO_LATE
    phone.classroom.next_round(SEARCHER, PAPER, "")
    assert phone.refusal == ""


@pytest.mark.parametrize(
    ("side", "solution"), [(TARGET, PAPER), (SEARCHER, solved("paper-4.1-tc2"))]
)
def test_late_work_reaches_no_round_on_another_side_or_game(side, solution):
    phone = Phone(SEARCHER)
    phone.classroom.next_round(side, solution, "")
    phone.send(STROKE, ["go", 1, 1], SEND)
    assert phone.player.draft is phone.player.answer is None
    assert phone.refusal == handing_in.ROUND_MISSED


def test_a_path_takes_only_feasible_steps_and_is_sent_only_whole():
    phone = Phone(TARGET)
    phone.send(["go", 1, 1], ["go", 2, 2], ["go", 2, 1], ["go", 3, 99], ["go", 3, 3], ["back"])
    assert path_of(phone.player.draft) == (1, 2)
    with pytest.raises(ScenarioError, match="not finished"):
        phone.send(SEND)
    assert (phone.player.answer, phone.refusal) == (None, "")


@pytest.mark.parametrize(
    "command", [[], "clear", ["paint"], ["paint", 5, [[3, 1]]], ["erase", 0, [[3, -7], "a", [3]]]]
)
def test_a_damaged_entry_changes_nothing_and_holds_up_no_other(command):
    phone = Phone(SEARCHER)
    phone.send(STROKE, command, SEND)
    assert phone.player.answer.sum() == phone.player.answer[2, 0] == 1
