"""From a round's answers to its verdicts, rankings and points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sagmodel.classroom._halves import judge_halves
from sagmodel.classroom.marks import Marks, _compressed
from sagmodel.classroom.players import Player
from sagmodel.classroom.results import Result
from sagmodel.classroom.sides import SEARCHER, TARGET, Side, Verdict
from sagmodel.game.certificate import detection_probability
from sagmodel.solution import Solution

MOST_POINTS = 100
POINTS_RULE = f"The best chance earns {MOST_POINTS} points, and the others earn in proportion."


class Entry(NamedTuple):
    """An answer that counts in a round. `points` are given if it has been awarded them before."""

    player: Player
    side: Side
    marks: Marks
    was_kept: bool
    points: int | None = None


class Outcome(NamedTuple):
    """How those on one side of a round have played."""

    verdict: Verdict
    result: Result


def judge_round(number: int, solution: Solution, entries: Sequence[Entry]) -> tuple[Outcome, ...]:
    """Return an outcome for each side that has entries. If both have, they play each other."""
    by_side = {side: [e for e in entries if e.side is side] for side in (TARGET, SEARCHER)}
    by_side = {side: own for side, own in by_side.items() if own}
    answers = [[entry.marks for entry in own] for own in by_side.values()]
    is_halves = len(by_side) == 2
    verdicts = (
        judge_halves(solution, *answers)
        if is_halves
        else [entries[0].side.judge(solution, answers[0])]
    )
    return tuple(
        Outcome(verdict, _ranked(number, solution, own, verdict, is_halves))
        for own, verdict in zip(by_side.values(), verdicts, strict=True)
    )


def _ranked(
    number: int, solution: Solution, entries: Sequence[Entry], verdict: Verdict, is_halves: bool
) -> Result:
    side, by_player = entries[0].side, {entry.player: entry for entry in entries}
    result = Result.of(number, side, solution, list(by_player), verdict)
    # Scores that read the same share a rank, and so must share their points.
    chances = [
        _chance_to_win(side, float(side.exposure_text(place.standing.score)))
        for place in result.ranking
    ]
    best, ranking = max(chances), []
    for place, chance in zip(result.ranking, chances, strict=True):
        entry = by_player[place.player]
        earned = round(MOST_POINTS * (chance / best)) if best else 0
        points = earned if entry.points is None else entry.points
        marks = _compressed(entry.marks)
        ranking.append(replace(place, _points=points, _marks=marks, _was_kept=entry.was_kept))
    return replace(result, ranking=ranking, _scenario=solution.scenario, _is_halves=is_halves)


def _chance_to_win(side: Side, exposure: float) -> float:
    return math.exp(-exposure) if side is TARGET else detection_probability(exposure)
