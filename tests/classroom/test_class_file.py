import base64
import json
import random
import zlib

import pytest

import sagmodel
from sagmodel import LimitError, ScenarioError
from sagmodel.classroom._class_file import _checksum, class_file, read_class, resumed
from sagmodel.classroom.registry import Registry
from sagmodel.classroom.results import results_csv
from sagmodel.classroom.rounds import Stage
from sagmodel.classroom.sides import SEARCHER, TARGET
from tests.support.cases import ROOT
from tests.support.classes import (
    LEFT,
    NARROW,
    RIGHT,
    STILL,
    WIDE,
    key_of,
    lesson,
    marks_of,
    new_class,
    play,
    send,
)


def stages():
    """Yield a class at many moments of four rounds."""
    classroom = new_class()
    yield classroom
    classroom.add_simulated(2)
    play(classroom, Ada=LEFT, Zoë=STILL, rude=RIGHT)
    yield classroom
    classroom._open_round(SEARCHER, lesson(), "A <b>note</b>", 1)
    classroom.remove([classroom.player(key_of("rude"))])
    send(classroom, Ada=WIDE)
    classroom.set_open(1, False)
    yield classroom
    classroom.set_open(1, True)
    play(classroom, Zoë=NARROW)
    classroom._open_round(None, lesson(), "")
    play(classroom)
    yield classroom
    classroom.next_round(TARGET, lesson(), "")
    send(classroom, Ada=RIGHT)
    yield classroom


def saved():
    *_, classroom = stages()
    return class_file(classroom)


def resume(data):
    read = read_class(data)
    return resumed(read, [sagmodel.solve(game, even=None) for game in read.games])


def points(classroom):
    return {player.nickname: player._points for player in classroom.players}


def test_a_class_comes_back_whole_from_any_moment():
    for classroom in stages():
        again = resume(class_file(classroom))
        assert class_file(again) == class_file(classroom)
        assert results_csv(again.results) == results_csv(classroom.results)
        assert points(again) == points(classroom)


def test_a_file_of_version_1_still_opens():
    classroom = resume(ROOT / "tests" / "data" / "class-1.json")
    assert points(classroom) == {"Simulated 1": 182, "Simulated 2": 177, "Ada": 257, "Zoë": 88}
    assert (classroom.round.number, classroom.round.stage) == (4, Stage.OPEN)
    assert classroom.player(key_of("Ada")).nickname == "Ada"


def test_a_browser_is_recognised_and_its_kept_answer_counts_once_it_is_back():
    assert "Zoë" not in play(resume(saved()))
    classroom = resume(saved())
    classroom._welcome_back(classroom.player(key_of("Zoë")))
    places = play(classroom)
    assert [places[name].standing.path for name in ("Ada", "Zoë")] == [RIGHT, STILL]


def test_nothing_in_the_file_lets_its_reader_act_as_a_student():
    data = saved()
    fields, classroom = json.loads(data), resume(data)
    assert b"the key of" not in data
    texts = [fields["salt"], *(text for player in fields["players"] for text in player.values())]
    assert [text for text in texts if text and classroom.player(text)] == []
    classroom.join("the reader's key", "ada")
    assert classroom.player("the reader's key") is None
    with pytest.raises(ScenarioError, match="Another phone"):
        classroom.join("a third key", "Ada")
    seen = dict(classroom._roster.claims)
    classroom._welcome_back(classroom.player(key_of("Ada")))
    classroom._settle_claims(seen, True)
    assert classroom.player("the reader's key") is None
    with pytest.raises(ScenarioError, match="Someone in this class"):
        classroom.join("the reader's key", "Ada")


@pytest.mark.parametrize("is_granted", [True, False])
def test_at_a_new_address_the_lecturer_gives_a_name_back(is_granted):
    classroom = resume(saved())
    ada = classroom.player(key_of("Ada"))
    classroom.join("her new key", "Ada")
    classroom._settle_claims(dict(classroom._roster.claims), is_granted)
    owners = [classroom.player(key) is ada for key in ("her new key", key_of("Ada"))]
    assert owners == [is_granted, not is_granted]
    assert classroom._roster.claims == {}


def test_a_resumed_class_keeps_its_code_unless_that_is_taken():
    registry = Registry()
    for lecturer in "ab":
        registry._book(lecturer, resume(saved()))
    assert registry.led_by("a").code == "12345" != registry.led_by("b").code
    with pytest.raises(ScenarioError, match="leads class 12345"):
        registry._book("a", resume(saved()))
    registry.led_by("a").add_simulated(1)
    assert list(points(registry.led_by("a")))[-1] == "Simulated 3"


def packed(raw):
    return base64.b64encode(zlib.compress(bytes(raw))).decode()


def edited(path, value, has_checksum=True):
    fields = inner = json.loads(saved())
    for step in path[:-1]:
        inner = inner[step]
    inner[path[-1]] = value
    if has_checksum:
        del fields["checksum"]
        fields["checksum"] = _checksum(fields)
    return json.dumps(fields).encode()


FIRST = ("rounds", 0, "answers", 0)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["sagmodel_class"], 2, "version 2"),
        (["code"], "<b>", "not five digits"),
        (["stage"], "over", "stage"),
        (["lesson_step"], 9, "no step 9"),
        (["rounds"], [], "no round"),
        (["rounds", 0, "game"], 7, "games do not match"),
        (["rounds", 0, "side"], "searcher", "round 1 are not for its side"),
        (["rounds", 1, "answers"], [], "round 2 are not for its side"),
        (["games", 0, "horizon"], -1, "game 1 cannot be opened. horizon"),
        (["players", 2, "nickname"], "x" * 99, "player 3 has a wrong"),
        (["players", 2, "nickname"], "zoë", "the same nickname"),
        (["players", 2, "fingerprint"], None, "player 3 has a wrong"),
        ([*FIRST, "player"], 99, "not in the class"),
        ([*FIRST, "points"], 101, "more than 100 points"),
        ([*FIRST, "marks"], "?", "answer 1 of round 1 is no path"),
        ([*FIRST, "marks"], packed(marks_of((3, 1, 1, 1, 1))), "answer 1 of round 1 is no path"),
        ([*FIRST, "marks"], packed(10**8), "answer 1 of round 1 is no path"),
        (["rounds", 1, "answers", 0, "marks"], packed(marks_of(LEFT)), "round 2 is no plan"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_wrong_field_is_refused_by_its_cause(path, value, cause):
    with pytest.raises(ScenarioError, match=f"^class file: .*{cause}"):
        resume(edited(path, value))


def test_a_file_that_is_cut_changed_or_of_another_kind_is_refused():
    for data, cause in [
        (saved()[:-40], "its end is cut off"),
        (b"", "is empty"),
        (json.dumps(lesson().scenario.to_dict()).encode(), "not a saved class"),
        (edited([*FIRST, "points"], 7, has_checksum=False), "checksum"),
    ]:
        with pytest.raises(ScenarioError, match=f"^class file: .*{cause}"):
            read_class(data)


def test_no_changed_byte_goes_unnoticed():
    data, dice = saved(), random.Random(0)
    for _ in range(200):
        at = dice.randrange(len(data))
        with pytest.raises(ScenarioError, match=r"^class file: "):
            read_class(data[:at] + bytes([data[at] ^ dice.choice([1, 2, 4])]) + data[at + 1 :])


def test_a_file_that_an_editor_has_laid_out_anew_opens():
    text = json.dumps(json.loads(saved()), indent=2, sort_keys=True).replace("\n", "\r\n")
    assert points(resume(text.encode("utf-16"))) == points(resume(saved()))


@pytest.mark.parametrize(
    ("name", "cause"), [("PLAYERS", "4 players"), ("ROUNDS", "4 rounds"), ("FILE_BYTES", "bytes")]
)
def test_an_oversized_file_is_refused(monkeypatch, name, cause):
    data = saved()
    monkeypatch.setenv(f"SAGMODEL_MAX_{name}", "3")
    with pytest.raises(LimitError, match=f"^class file: .*{cause}, over the limit of 3"):
        read_class(data)
