import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

import sagmodel
from sagmodel import LimitError, ScenarioError
from sagmodel.classroom.marks import even_spread, from_path
from sagmodel.classroom.registry import Registry
from sagmodel.classroom.results import movement, results_csv
from sagmodel.classroom.rounds import Classroom, Stage
from sagmodel.classroom.sides import SEARCHER, TARGET
from tests.support.cases import solved

PAPER = solved("paper-4.1-tc0")
STAY, STEP, RUN = (1,) * 8, (1, *(2,) * 7), tuple(range(1, 9))


def answer(classroom, nickname, path):
    classroom.join(nickname, nickname)
    classroom.keep_draft(nickname, classroom.round.serial, from_path(PAPER.game, path))
    classroom.send(nickname, classroom.round.serial)


def played(**paths):
    classroom = Classroom("12345", TARGET, PAPER, "")
    for nickname, path in paths.items():
        answer(classroom, nickname, path)
    return classroom


def ranks(classroom):
    classroom.reveal(classroom.round.serial)
    return {place.player.nickname: place.rank for place in classroom.round.result.ranking}


def rows(classroom):
    return list(csv.DictReader(io.StringIO(results_csv(classroom.results).decode("utf-8-sig"))))


def test_the_crowd_ranks_last_and_equal_figures_share_a_rank():
    assert ranks(played(a=STAY, b=STAY, c=STEP, d=RUN)) == {"c": 1, "d": 1, "a": 3, "b": 3}


def test_the_last_answer_sent_counts_and_a_draft_does_not():
    classroom = played(a=STAY)
    answer(classroom, "a", STEP)
    classroom.keep_draft("a", 0, from_path(PAPER.game, RUN[:3]))
    with pytest.raises(ScenarioError, match="path: Your path is not finished"):
        classroom.send("a", 0)
    classroom.reveal(0)
    assert [row["path"] for row in rows(classroom)] == ["1 2 2 2 2 2 2 2"]


def test_a_late_answer_reaches_neither_its_round_nor_the_next():
    classroom = played(a=STAY)
    classroom.set_open(0, False)
    with pytest.raises(ScenarioError, match="closed before"):
        answer(classroom, "b", RUN)
    classroom.set_open(0, True)
    answer(classroom, "b", RUN)
    classroom.reveal(0)
    classroom.set_open(0, True)
    assert classroom.round.stage == Stage.REVEALED
    classroom.next_round(TARGET, PAPER, "")
    with pytest.raises(ScenarioError, match="closed before"):
        classroom.send("a", 0)
    classroom.reveal(0)
    assert classroom.round.stage == Stage.OPEN
    assert classroom.answered == []


def test_answers_are_not_thrown_away_for_a_new_round():
    classroom = played()
    with pytest.raises(ScenarioError, match="Nobody has answered"):
        classroom.reveal(0)
    classroom.next_round(TARGET, PAPER, "")
    assert classroom.round.number == 1
    answer(classroom, "a", STAY)
    with pytest.raises(ScenarioError, match="Reveal it first"):
        classroom.next_round(SEARCHER, PAPER, "")


def test_further_rounds_tell_which_way_the_class_moves():
    classroom = played(a=STAY, b=STAY)
    classroom.reveal(0)
    assert movement(classroom.results) == ""
    for second, said in ((RUN, "towards"), (RUN, "as far"), (STAY, "away from")):
        classroom.next_round(TARGET, PAPER, "")
        classroom.send("a", classroom.round.serial)  # The last work is still there.
        answer(classroom, "b", second)
        classroom.reveal(classroom.round.serial)
        assert said in movement(classroom.results)
    classroom.next_round(SEARCHER, PAPER, "")
    assert classroom.player("a").draft is None
    classroom.keep_draft("a", classroom.round.serial, even_spread(PAPER.game))
    classroom.send("a", classroom.round.serial)
    classroom.reveal(classroom.round.serial)
    assert movement(classroom.results) == ""
    assert [result.exposure for result in classroom.results] == pytest.approx(
        [6, 3, 3, 6, 341 / 280]
    )


def test_a_removed_entry_leaves_the_present_round_and_its_name_leaves_all():
    classroom = played(rude=STAY, b=RUN)
    classroom.reveal(0)
    classroom.next_round(TARGET, PAPER, "")
    for nickname in ("rude", "b"):
        classroom.send(nickname, 1)
    classroom.reveal(1)
    classroom.remove([classroom.player("rude")])
    assert classroom.round.result.exposure == 6
    assert sorted(row["nickname"] for row in rows(classroom)) == ["'(removed)", "b", "b"]
    assert classroom.was_removed("rude")
    classroom.remove(classroom.players)
    assert classroom.round.stage == Stage.CLOSED


def test_simulated_players_answer_every_round_and_are_labelled():
    classroom = played(a=STAY)
    classroom.add_simulated(3)
    classroom.reveal(0)
    classroom.next_round(SEARCHER, PAPER, "")
    classroom.reveal(1)
    labels = {(row["nickname"][:9], row["simulated"], row["round"]) for row in rows(classroom)}
    assert labels == {("a", "no", "1"), ("Simulated", "yes", "1"), ("Simulated", "yes", "2")}


@pytest.mark.parametrize(
    ("nickname", "cause"),
    [
        (" \u200b\u202e\u3164 ", "Type a nickname"),
        ("x" * 25, "25 characters"),
        ("ＡＤＡ  l", "Someone in this class"),
        ("simulated 7", "may not start with Simulated"),
    ],
)
def test_a_nickname_is_refused_with_its_cause(nickname, cause):
    classroom = played(**{"Ada L": STAY})
    with pytest.raises(ScenarioError, match=f"^nickname: .*{cause}"):
        classroom.join("another key", nickname)


@pytest.mark.parametrize("separator", ",;")
def test_nicknames_stay_text_in_a_spreadsheet(separator):
    nicknames = ["=1+1", "+1", "-1", "@a", "007", 'a;=1,"b"', "Zoë 李"]
    classroom = played(**dict.fromkeys(nicknames, STAY))
    classroom.reveal(0)
    assert [row["nickname"].removeprefix("'") for row in rows(classroom)] == nicknames
    text = results_csv(classroom.results).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "007"))] == []


def test_students_who_act_at_once_are_each_counted_once():
    classroom = played()
    with ThreadPoolExecutor(16) as threads:
        list(threads.map(lambda n: answer(classroom, f"s{n % 100}", RUN), range(400)))
    assert sorted(ranks(classroom)) == sorted(f"s{n}" for n in range(100))


def test_a_class_belongs_to_one_browser_and_expires():
    now = [0.0]
    registry = Registry(lambda: now[0])
    registry.start_round("lecturer", TARGET, PAPER)
    classroom = registry.led_by("lecturer")
    assert registry.find(classroom.code) is classroom
    assert registry.led_by(classroom.code) is None
    registry.end("student")
    now[0] = 179 * 60
    registry.start_round("lecturer", SEARCHER, PAPER)
    now[0] = 358 * 60
    assert registry.led_by("lecturer") is classroom
    now[0] = 360 * 60
    assert registry.find(classroom.code) is None


def test_every_limit_refuses_and_ends_no_class(monkeypatch):
    for name, value in {"CLASSES": 2, "PLAYERS": 2, "ROUNDS": 1}.items():
        monkeypatch.setenv(f"SAGMODEL_MAX_{name}", str(value))
    registry = Registry()
    for lecturer in "ab":
        registry.start_round(lecturer, TARGET, PAPER)
    with pytest.raises(LimitError, match="3 classes"):
        registry.start_round("c", TARGET, PAPER)
    classroom = registry.led_by("a")
    classroom.add_simulated(2)
    with pytest.raises(LimitError, match="3 players"):
        classroom.join("key", "late")
    classroom.reveal(0)
    with pytest.raises(LimitError, match="number 2"):
        registry.start_round("a", TARGET, PAPER)
    monkeypatch.setenv("SAGMODEL_MAX_CLASSES_MB", "1")
    monkeypatch.setenv("SAGMODEL_MAX_PLAYERS", "9000")
    with pytest.raises(LimitError, match="smaller game"):
        registry.start_round("b", TARGET, PAPER)
    assert registry.led_by("b")


def test_a_searcher_needs_a_budget():
    penniless = sagmodel.solve(PAPER.scenario.replace(budget=0))
    with pytest.raises(ScenarioError, match=r"^budget"):
        Registry().start_round("a", SEARCHER, penniless)
