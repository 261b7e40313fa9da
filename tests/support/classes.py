"""Classes and homework for the tests to start from."""

from functools import cache

import sagmodel
from sagmodel.classroom import _lesson
from sagmodel.classroom.marks import from_path, painted
from sagmodel.classroom.rounds import Classroom
from sagmodel.classroom.sides import SEARCHER, TARGET
from sagmodel.io.view import View

LEFT, RIGHT, STILL = (3, 2, 1, 1, 1), (3, 4, 5, 5, 5), (3,) * 5
WIDE, NARROW = [(2, 2), (3, 5), (4, 1), (5, 1)], [(2, 3)]
"""Three paths in the lesson's game, and the taps of two plans."""


@cache
def lesson():
    return sagmodel.solve(_lesson.GAME, even=None)


def marks_of(answer, game=None):
    """Turn a path, or a list of taps, into marks."""
    game = game or lesson().game
    if isinstance(answer, tuple):
        return from_path(game, answer)
    marks = SEARCHER.blank(game)
    for site in answer:
        marks = painted(game, marks, [site], erase=False)
    return marks


def key_of(nickname):
    return f"the key of {nickname}"


def send(classroom, **answers):
    for nickname, answer in answers.items():
        classroom.join(key_of(nickname), nickname)
        classroom.keep_draft(key_of(nickname), classroom.round.serial, marks_of(answer))
        classroom.send(key_of(nickname), classroom.round.serial)


def play(classroom, **answers):
    """Send some answers and reveal the round. Return its places by nickname."""
    send(classroom, **answers)
    classroom.reveal(classroom.round.serial)
    rankings = (outcome.result.ranking for outcome in classroom.round._outcomes)
    return {place.player.nickname: place for ranking in rankings for place in ranking}


def new_class(side=TARGET):
    return Classroom("12345", side, lesson(), "")


def homework_link(answer, student="", scenario=_lesson.GAME, **settings):
    """Return the link that a student hands in."""
    side = TARGET if isinstance(answer, tuple) else SEARCHER
    marks = marks_of(answer, sagmodel.game.Game.from_scenario(scenario)).tolist()
    fields = {"challenge": side.name, "marks": marks, "answered": True, "student": student}
    view = View().replace(**fields | settings)
    return sagmodel.to_link(scenario, "https://example.org/challenge", view)
