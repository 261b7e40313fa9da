"""A round in a student's words: a submarine, buoys and percentages, and none of the paper's terms.

A percentage has one decimal. Detection is rounded down and escape up, so that neither flatters the
searcher; a ceiling on detection is rounded up.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.charts.layers import is_sea
from sagmodel.classroom import _lesson
from sagmodel.classroom._halves import winning_half
from sagmodel.classroom._judging import Outcome
from sagmodel.classroom._optimality import is_optimal_for_target
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.results import Place, Result
from sagmodel.classroom.rules import rules
from sagmodel.classroom.sides import SEARCHER, TARGET, Side
from sagmodel.game.certificate import detection_probability
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits

TEAMS = {TARGET: "submarines", SEARCHER: "searchers"}
CHANCE_NAMES = {TARGET: "chance to escape", SEARCHER: "chance to catch"}

LUCK = "Who is caught here is luck. Ranks and points come from the exact chances, never from this."

_TASKS = {
    (
        TARGET,
        False,
    ): "You are a submarine. Pick your path. Buoys will fall where they hear most of you.",
    (SEARCHER, False): "Drop your buoys. The submarine will see them, and take the safest path.",
    (TARGET, True): "You are a submarine. Pick your path. The other half is dropping the buoys.",
    (SEARCHER, True): "Drop your buoys. The other half are the submarines: where will they go?",
}

_ROUNDING_ERROR = 1e-9


def task(side: Side, is_halves: bool, scenario: Scenario) -> str:
    """Say what a student is to do."""
    if scenario.evades == 0:
        return "Drop your buoys where the target is likely to drift. It does not evade them."
    if scenario.evades < 1:
        return "Drop your buoys. The target may be drifting, or may see them and evade."
    return _TASKS[side, is_halves]


def fitted(words: str, scenario: Scenario) -> str:
    """Make some words fit a game: a target that may drift could be a raft, and is no submarine."""
    return words if scenario.evades == 1 else words.replace("submarine", "target")


def student_rules(scenario: Scenario) -> list[str]:
    """Return a game's rules. Where there are several kinds of sensor, they are not all buoys."""
    if scenario == _lesson.GAME:
        return list(_lesson.RULES)
    said = [fitted(re.sub(r"\btarget", "submarine", rule), scenario) for rule in rules(scenario)]
    if scenario.extra_sensors:
        return said
    return [rule.replace("sensor", "buoy").replace("Sensor", "Buoy") for rule in said]


def _tenths(exposure: float) -> int:
    return min(math.floor(1000 * detection_probability(exposure) + _ROUNDING_ERROR), 999)


def caught(exposure: float) -> str:
    """Write the chance of detection that goes with an η."""
    return f"{_tenths(exposure) / 10:.1f}%"


def caught_at_most(exposure: float) -> str:
    """Write a ceiling on that chance."""
    return f"{math.ceil(1000 * detection_probability(exposure) - _ROUNDING_ERROR) / 10:.1f}%"


def chance_to_win(side: Side, exposure: float) -> str:
    """Write a submarine's chance to escape, or a searcher's chance to catch it."""
    return f"{(1000 - _tenths(exposure)) / 10:.1f}%" if side is TARGET else caught(exposure)


def best_play(solution: Solution) -> str:
    """Write the chance of detection when both sides play their best, as a range if need be."""
    lower, upper = solution.lower_bound, solution.upper_bound
    is_close = _tenths(upper) - _tenths(lower) <= 1
    return caught(lower) if is_close else f"{caught(lower)} to {caught_at_most(upper)}"


def class_figure(result: Result) -> str:
    """Write the chance of detection when the class's strategy is played."""
    # A class of targets has a mean η, and the probability that goes with that is a ceiling.
    is_ceiling = result.side is TARGET and not result._is_halves
    return f"up to {caught_at_most(result.exposure)}" if is_ceiling else caught(result.exposure)


def beside_best_play(result: Result, solution: Solution) -> str:
    """Say how the class has done, and how best play does."""
    own, best = class_figure(result), best_play(solution)
    if result._is_halves:
        winner = winning_half(result.exposure, solution)
        ending = f"The {TEAMS[winner]} win" if winner else "It is a draw"
        return f"{ending}: pooled, the buoys catch {own}. Best play would give {best}."
    if result.side is TARGET:
        is_best = is_optimal_for_target(solution, result.exposure)
        ending = "No class could do better" if is_best else f"The best mix holds that to {best}"
        return f"A searcher who knows your paths could catch {own}. {ending}."
    is_best = digits._reaches(result.exposure, solution.upper_bound)
    ending = "No plan does better" if is_best else f"The best plan catches {best}"
    return f"Your average plan catches at least {own}. {ending}."


def as_played(result: Result) -> str:
    """Say why a class of targets was caught less often than `beside_best_play` allows."""
    mean = np.mean([math.exp(-place.standing.score) for place in result.ranking])
    share = caught(-math.log(mean) if mean else math.inf)
    return (
        f"That is a ceiling. This round's buoys went only for the crowd, and catch {share} of you."
    )


def own_result(result: Result, place: Place) -> str:
    """Say what a student's chance is, and against whom."""
    chance = chance_to_win(result.side, place.standing.score)
    if result.side is TARGET:
        whose = "the other half's buoys" if result._is_halves else "the buoys"
        return f"Your submarine escapes {whose} {chance} of the time."
    if result._is_halves:
        return f"Your buoys catch {chance} of the other half's submarines."
    return f"Your buoys catch the submarine at least {chance} of the time."


class Hint(NamedTuple):
    """One thing to think about, and the time that it names, if any."""

    words: str
    time: int | None = None


def hint(outcome: Outcome, place: Place, solution: Solution) -> Hint:
    """Give a student one thing to think about for the next round."""
    game, scenario = solution.game, solution.scenario
    verdict, result = outcome
    cells = np.array(place.standing.path) - 1
    times = np.arange(len(cells))

    def site(time: int, cell: int) -> str:
        return f"at time {time + 1}" + ("" if is_sea(scenario) else f" in cell {cell + 1}")

    if result.side is TARGET:
        met = game.exposure(verdict.reply)[times, cells]
        if not met.any():
            return Hint("No buoy came near you. Would this path be as safe if others copied it?")
        time = int(met.argmax())
        share = verdict.mix[time, cells[time]]
        crowd = f", where {share:.0%} of the submarines were" * (len(result.ranking) > 1)
        return Hint(f"Your riskiest moment was {site(time, cells[time])}{crowd}.", time + 1)
    if not result._is_halves and digits._reaches(place.standing.score, solution.upper_bound):
        return Hint("No plan guarantees more than yours.")
    effort = plan_of(game, result._answer_of(place))
    if idle := idle_times(solution, effort):
        return Hint(f"You dropped nothing at time {idle[0]}, so those buoys were wasted.", idle[0])
    is_on_map = (cells >= 0) & (game.by_kind(game.useful()).sum(axis=0)[times, cells] > 0)
    if not is_on_map.any():
        return Hint("The submarine found a path that no buoy can reach.")
    time = int(np.where(is_on_map, game.exposure(effort)[times, cells], np.inf).argmin())
    gap = site(time, cells[time])
    return Hint(
        f"The submarine slipped through {gap}, where your buoys hear least of it.", time + 1
    )


def idle_times(solution: Solution, effort: Floats) -> list[int]:
    """Return the times, from 1, at which a plan wastes its buoys. A total stock is not wasted."""
    game = solution.game
    useful, own = (game.by_kind(table).any(axis=(0, 2)) for table in (game.useful(), effort))
    is_wasted = useful & ~own & (solution.scenario.total_budget is None)
    return [int(time) + 1 for time in np.flatnonzero(is_wasted)]
