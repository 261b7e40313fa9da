"""The lesson's game, points, kept answers, halves, the countdown, and what students are told."""

import base64
import csv
import io
import itertools
import math
import re
from types import SimpleNamespace

import numpy as np
import pytest

import sagmodel
from sagmodel import ScenarioError
from sagmodel.analysis.walk import feasible_start
from sagmodel.classroom import _lesson, _story
from sagmodel.classroom._halves import winning_half
from sagmodel.classroom._playout import playout_data
from sagmodel.classroom.marks import even_spread
from sagmodel.classroom.results import results_csv
from sagmodel.classroom.rounds import Classroom, Stage
from sagmodel.classroom.sides import SEARCHER, TARGET
from tests.support.cases import solved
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

HEARING = [0.2, 0.5, 0.8, 0.6, 0.3]


def exposure_by_hand(path, drops):
    """Follow the lesson's three rules, for drops of a time, a cell and an amount."""
    return sum(
        amount * HEARING[cell - 1] * {0: 1, 1: 0.5}.get(abs(cell - at), 0)
        for time, cell in enumerate(path, 1)
        for dropped, at, amount in drops
        if dropped <= time
    )


def every_path():
    walks = (
        tuple(itertools.accumulate(s, initial=3)) for s in itertools.product((-1, 0, 1), repeat=4)
    )
    return [path for path in walks if min(path) >= 1 and max(path) <= 5]


def test_the_lessons_short_rules_are_those_of_its_game():
    assert all(feasible_start(lesson(), path)[0] == path for path in every_path())
    (standing,) = SEARCHER.judge(lesson(), [marks_of(WIDE)]).standings
    drops = [(time, cell, 1) for time, cell in WIDE]
    assert standing.score == pytest.approx(min(exposure_by_hand(p, drops) for p in every_path()))


def test_thinking_pays_in_the_lesson():
    (even,) = SEARCHER.judge(lesson(), [even_spread(lesson().game)]).standings
    (thoughtful,) = SEARCHER.judge(lesson(), [marks_of(WIDE)]).standings
    figures = [_story.caught(each.score) for each in (even, thoughtful)]
    assert [*figures, _story.best_play(lesson())] == ["50.8%", "59.3%", "69.7%"]
    random, paths, winners = np.random.default_rng(0), every_path(), set()
    for _ in range(10):
        chosen = {f"s{n}": paths[n] for n in random.choice(len(paths), 20, replace=False)}
        places = play(new_class(), **chosen).values()
        assert len({place.rank for place in places}) >= 19
        winners |= {place.standing.path for place in places if place.rank == 1}
    assert len(winners) >= 4


def test_points_follow_the_chances_and_add_up_over_rounds():
    classroom = new_class()
    first = play(classroom, a=LEFT, b=STILL, c=STILL)
    escapes = {name: math.exp(-place.standing.score) for name, place in first.items()}
    assert first["a"]._points == 100
    assert first["b"]._points == first["c"]._points == round(100 * escapes["b"] / escapes["a"]) < 10
    classroom.next_round(SEARCHER, lesson(), "")
    second = play(classroom, a=NARROW, b=WIDE)
    totals = [first[name]._points + second[name]._points for name in "ab"] + [first["c"]._points]
    assert [player._points for player in classroom.players] == totals
    assert [classroom._rank_of(player) for player in classroom.players] == [1, 2, 3]
    classroom.remove([classroom.player(key_of("b"))])
    assert classroom.player(key_of("a"))._points == 200


def test_an_answer_that_is_kept_counts_even_after_a_round_on_the_other_side():
    classroom = new_class()
    play(classroom, a=LEFT, b=STILL)
    classroom.next_round(SEARCHER, lesson(), "")
    assert list(play(classroom, a=WIDE)) == ["a"]
    classroom.next_round(TARGET, lesson(), "")
    assert np.array_equal(classroom.player(key_of("a")).draft, marks_of(LEFT))
    classroom.keep_draft(key_of("a"), classroom.round.serial, marks_of(STILL))  # It is not sent.
    places = play(classroom, b=RIGHT)
    found = {name: (place.standing.path, place._was_kept) for name, place in places.items()}
    assert found == {"a": (LEFT, True), "b": (RIGHT, False)}
    classroom.next_round(TARGET, solved("paper-4.1-tc0"), "")
    with pytest.raises(ScenarioError, match="Nobody has answered"):
        classroom.reveal(classroom.round.serial)


def halves(*nicknames):
    classroom = new_class()
    classroom._open_round(None, lesson(), "")
    for nickname in nicknames:
        classroom.join(key_of(nickname), nickname)
    return classroom


def sides(classroom):
    return [classroom.round._side_of(player) for player in classroom.players]


def test_half_against_half_has_exact_chances():
    classroom = halves(*"abcd")
    assert sides(classroom) == [TARGET, SEARCHER] * 2
    with pytest.raises(ScenarioError, match="None of the searchers"):
        play(classroom, a=LEFT, c=STILL)
    places = play(classroom, b=WIDE, d=NARROW)
    plans = {"b": [(*site, 1) for site in WIDE], "d": [(*site, 1) for site in NARROW]}
    pooled = [(time, cell, 0.5) for drops in plans.values() for time, cell, _ in drops]

    def caught(drops):
        return np.mean([1 - math.exp(-exposure_by_hand(path, drops)) for path in (LEFT, STILL)])

    assert places["a"].standing.score == pytest.approx(exposure_by_hand(LEFT, pooled))
    for name, drops in plans.items():
        assert 1 - math.exp(-places[name].standing.score) == pytest.approx(caught(drops))
    together = classroom.round.result.exposure
    assert 1 - math.exp(-together) == pytest.approx(caught(pooled))
    assert caught(pooled) > lesson().detection_probability
    assert winning_half(together, lesson()) is SEARCHER
    assert [winning_half(eta, lesson()) for eta in (1.0, lesson().value)] == [TARGET, None]
    classroom._open_round(None, lesson(), "")
    assert sides(classroom) == [SEARCHER, TARGET] * 2


def test_a_countdown_closes_the_round_after_a_moment_of_grace(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("sagmodel.classroom.rounds.time", SimpleNamespace(monotonic=lambda: now[0]))
    classroom = new_class()
    classroom._count_down(0, 30)
    now[0] = 31
    assert classroom.round._seconds_left() == 0
    send(classroom, a=LEFT)
    now[0] = 32
    with pytest.raises(ScenarioError, match="closed before"):
        send(classroom, b=LEFT)
    assert (classroom.round.stage, classroom.round._seconds_left()) == (Stage.CLOSED, None)
    classroom._count_down(0, 30)
    classroom._count_down(0, None)
    now[0] = 1000
    assert set(play(classroom, b=RIGHT)) == {"a", "b"}


def test_the_csv_has_each_plan_and_a_link_to_each_game():
    classroom = new_class(SEARCHER)
    play(classroom, a=[(2, 2), (2, 2), (2, 4), (4, 1)])
    text = results_csv(classroom.results, "https://example.org/").decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert row["plan"] == "t2c2=0.666666666667 t2c4=0.333333333333 t4c1=1"
    assert row["link"].startswith("https://example.org/?s=")
    assert sagmodel.from_link(row["link"]) == _lesson.GAME


@pytest.mark.parametrize("exposure", [0, 1e-9, 0.3, -math.log(0.5), 1.19, 7, 50])
def test_no_percentage_flatters_the_searcher(exposure):
    chance = 100 * -math.expm1(-exposure)
    caught, escape = (float(_story.chance_to_win(s, exposure)[:-1]) for s in (SEARCHER, TARGET))
    assert chance - 0.1001 < caught <= min(chance + 1e-9, 99.9)
    assert caught + escape == pytest.approx(100)
    assert chance - 1e-6 <= float(_story.caught_at_most(exposure)[:-1]) <= chance + 0.1


def test_the_hints():
    classroom = new_class()
    place = play(classroom, a=STILL, b=STILL, c=LEFT)["a"]
    said = _story.hint(classroom.round._outcomes[0], place, lesson()).words
    assert said == "Your riskiest moment was at time 5 in cell 3, where 67% of the submarines were."
    classroom.next_round(SEARCHER, lesson(), "")
    places = play(classroom, a=NARROW, b=[(time, 4) for time in range(2, 6)])
    said = [
        _story.hint(classroom.round._outcomes[0], places[name], lesson()).words for name in "ab"
    ]
    assert "nothing at time 3" in said[0]
    assert "at time 2 in cell 2" in said[1]


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "flares", "ferry", "stock", "hex", "either"])
@pytest.mark.parametrize("side", [TARGET, SEARCHER, None], ids=["hide", "search", "halves"])
def test_any_game_is_told_in_plain_words_and_played_out_with_its_exact_chances(name, side):
    solution = sagmodel.solve(sagmodel.preset(name), gap=1e-4)
    classroom = Classroom("12345", SEARCHER, solution, "")
    if solution.scenario._has_chance and side is not SEARCHER:
        with pytest.raises(ScenarioError, match="nobody can play the target"):
            classroom._open_round(side, solution, "")
        return
    classroom._open_round(side, solution, "")
    classroom.add_simulated(4)
    classroom.reveal(classroom.round.serial)
    said = _story.student_rules(solution.scenario)
    for outcome in classroom.round._outcomes:
        said.append(_story.beside_best_play(outcome.result, solution))
        for place in outcome.result.ranking:
            said += [
                _story.own_result(outcome.result, place),
                _story.hint(outcome, place, solution).words,
            ]
    assert not re.search("η|exposure|best reply", " ".join(said), re.IGNORECASE)
    first = classroom.round._outcomes[0]
    packed = playout_data(first, solution)["chances"]
    chances = np.frombuffer(base64.b64decode(packed), "<f4").reshape(-1, solution.scenario.horizon)
    scores = np.array([place.standing.score for place in first.result.ranking])
    assert len(chances) == len(scores)
    if not solution.scenario._has_chance:
        assert (1 - chances).prod(axis=1) == pytest.approx(np.exp(-scores), abs=1e-5)


def test_a_class_is_told_both_the_ceiling_and_its_mean_chance():
    classroom = new_class()
    places = play(classroom, a=LEFT, b=RIGHT)
    mean = np.mean([1 - math.exp(-place.standing.score) for place in places.values()])
    assert f"catch {math.floor(1000 * mean) / 10}% of you" in _story.as_played(
        classroom.round.result
    )
    assert mean < lesson().detection_probability < 1 - math.exp(-classroom.round.result.exposure)


def test_a_raft_is_no_submarine_and_takes_no_safest_path():
    raft = sagmodel.preset("adrift")
    said = " ".join([_story.task(SEARCHER, False, raft), *_story.student_rules(raft)])
    assert "does not evade" in said and not re.search("submarine|safest", said)
