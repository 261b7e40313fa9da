"""The two sides that a class can play: the task, how answers are judged, and simulated answers.

Exposure is linear in both strategies. So a class in which one student is picked at random plays the
mean of its answers, and a best reply to that mean is a certificate like those of a solution.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import score_effort
from sagmodel.charts.layers import drawn_effort
from sagmodel.classroom._optimality import beside_best_plan, is_optimal_for_target
from sagmodel.classroom.marks import Marks, even_spread, from_path, path_of, plan_of
from sagmodel.game import Game
from sagmodel.game.certificate import conceded
from sagmodel.game.routes import cells_of
from sagmodel.solution import Solution, digits
from sagmodel.solution._course import course_of
from sagmodel.solution._proof import percent_at_most

FIGURES = 4

TIED = 1e-12
"""The best reply to a class treats drops alike if their worth differs by a smaller share. That
allows for rounding only, since the reply must remain a best one."""

SIMULATED_SHARE = 0.7
"""A simulated searcher paints about this share of the cells that the target can be in."""


class Standing(NamedTuple):
    """One answer's exposures η.

    Attributes
    ----------
    score
        For a path, against the best reply to the class. For a plan, what it guarantees.
    against_equilibrium
        Against the other side's optimal strategy.
    path
        The student's path, or the one that beats the student's plan, as cells from 1.
    """

    score: float
    against_equilibrium: float
    path: tuple[int, ...]


@dataclass(frozen=True)
class Verdict:
    """How a class has played. Tables are by time and cell, and shaped like their side's marks.

    Attributes
    ----------
    mix, reply
        The class's strategy and the best reply to it. One is a distribution and one an effort.
    exposure
        η when those two meet.
    standings
        For each answer, in their order.
    """

    mix: Floats
    reply: Floats
    exposure: float
    standings: list[Standing]


class Side(ABC):
    """One of the two players, as a class plays it.

    Attributes
    ----------
    sign
        1 if more exposure is better for this side, and −1 if less is.
    answer
        What an answer is called.
    task, lone_task
        What a student is asked in a round, and in a challenge.
    score_title
        The name of `Standing.score`.
    rule
        How answers are ranked.
    """

    name: str
    sign: int
    answer: str
    task: str
    lone_task: str
    score_title: str
    rule: str

    @abstractmethod
    def blank(self, game: Game) -> Marks:
        """Return an empty answer."""

    @abstractmethod
    def exposure_text(self, exposure: float) -> str:
        """Write the η of an answer or a class to `FIGURES` figures; a guarantee is rounded down."""

    @abstractmethod
    def is_complete(self, marks: Marks) -> bool:
        """Tell whether an answer can be sent."""

    @abstractmethod
    def judge(self, solution: Solution, answers: Sequence[Marks]) -> Verdict:
        """Find the best reply to the mean of some answers, and each one's standing.

        There must be at least one answer. Each is complete, shaped like `blank`, and if it is a
        path, feasible in the solution's game; none of that is checked.
        """

    @abstractmethod
    def cost(self, exposure: float, solution: Solution) -> str:
        """Compare a class's η, the `exposure` of its `Verdict`, with best play, in words."""

    @abstractmethod
    def simulate(self, game: Game, reply: Floats | None, random: np.random.Generator) -> Marks:
        """Return a complete answer at random, leaning against an earlier `Verdict.reply` if any."""


class _Target(Side):
    name, sign, answer = "target", -1, "path"
    task = (
        "You are the target. Pick a path. The searcher will see all the class's paths together, "
        "and drop sensors where they are most crowded."
    )
    lone_task = (
        "You are the target. The searcher has the best plan, which you cannot see. Pick the path "
        "on which you are least likely to be detected."
    )
    score_title = "Exposure η"
    rule = (
        "The target that is hardest to detect wins. A tie goes to the path that is safer against "
        "the searcher's best plan."
    )

    def blank(self, game: Game) -> Marks:
        return from_path(game, ())

    def exposure_text(self, exposure: float) -> str:
        return digits.between(exposure, exposure, FIGURES)

    def is_complete(self, marks: Marks) -> bool:
        return len(path_of(marks)) == len(marks)

    def judge(self, solution: Solution, answers: Sequence[Marks]) -> Verdict:
        game = solution.game
        mix = sum((marks.astype(float) for marks in answers), start=np.zeros(1)) / len(answers)
        reply = _even_best_reply(game, game.worth(mix))
        met = [game.exposure(effort) for effort in (reply, drawn_effort(solution))]
        standings = [
            Standing(float(met[0][marks > 0].sum()), float(met[1][marks > 0].sum()), path_of(marks))
            for marks in answers
        ]
        return Verdict(mix, reply, conceded(game, mix), standings)

    def cost(self, exposure: float, solution: Solution) -> str:
        # The class's η is a mean over its paths, so the probability that goes with it is a ceiling.
        got = (
            f"A searcher who knows the class's paths detects at most {percent_at_most(exposure)} "
            f"(η = {self.exposure_text(exposure)})."
        )
        best = digits.percent_between(solution.lower_bound, solution.upper_bound)
        if is_optimal_for_target(solution, exposure):
            return f"{got} No class could do better."
        if exposure <= solution.upper_bound:
            return f"{got} That is within the bounds on best play, {best}."
        return f"{got} Best play holds that to {best}."

    def simulate(self, game: Game, reply: Floats | None, random: np.random.Generator) -> Marks:
        feared = random.random(game.graph.reachable.shape)
        if reply is not None:
            feared += random.random() * (game.exposure_map(reply) > 0)
        return from_path(
            game, cells_of(game.graph, game.graph.descend(game.graph.cost_to_go(feared)))
        )


class _Searcher(Side):
    name, sign, answer = "searcher", 1, "plan"
    task = lone_task = (
        "You are the searcher. Paint where to drop your sensors. The target will see your plan, "
        "and take the safest path past it."
    )
    score_title = "Guaranteed η"
    rule = (
        "The plan that guarantees the most detection wins. A tie goes to the plan that does better "
        "against the target's best play."
    )

    def blank(self, game: Game) -> Marks:
        return np.zeros(game.efforts.allowed.shape, np.uint8)

    def exposure_text(self, exposure: float) -> str:
        return digits.at_least(exposure, FIGURES)

    def is_complete(self, marks: Marks) -> bool:
        return bool(marks.any())

    def judge(self, solution: Solution, answers: Sequence[Marks]) -> Verdict:
        game, target, worth = (
            solution.game,
            solution.target,
            solution.game.worth(solution.target.priced),
        )
        mix, standings = np.zeros(worth.shape), []
        for marks in answers:
            score = score_effort(game, plan_of(game, marks))
            mix += score.effort / len(answers)
            against_equilibrium = float((worth * score.effort).sum()) + target.settled
            if solution.scenario._has_chance:  # That sum is then only a ceiling.
                course = course_of(game.graph, target.policy, game.exposure(score.effort))
                against_equilibrium = float(course.exposure[-1])
            standings.append(Standing(score.lower_bound, against_equilibrium, score.path))
        whole = score_effort(game, mix)
        return Verdict(mix, from_path(game, whole.path).astype(float), whole.lower_bound, standings)

    def cost(self, exposure: float, solution: Solution) -> str:
        got = (
            f"The class's average plan guarantees {digits.percent_at_least(exposure)} detection "
            f"(η = {self.exposure_text(exposure)})."
        )
        return f"{got} {beside_best_plan(solution, exposure)}"

    def simulate(self, game: Game, reply: Floats | None, random: np.random.Generator) -> Marks:
        marks = even_spread(game) * (random.random(game.useful().shape) < SIMULATED_SHARE)
        if reply is not None and random.random() < 0.5:
            marks += np.tile(reply > 0, (len(game.sensors), 1))
        possible = game.efforts.possible().astype(np.uint8)
        return marks * possible if (marks * possible).any() else possible


def _even_best_reply(game: Game, worth: Floats) -> Floats:
    """Return a best reply that treats equally good cells alike, so that no student is unlucky."""
    reply = game.efforts.best_reply(worth)
    for row, amounts, possible in zip(worth, reply, game.efforts.possible(), strict=True):
        for level in np.unique(row[amounts > 0]):
            tied = possible & np.isclose(row, level, rtol=TIED, atol=0)
            amounts[tied] = amounts[tied].mean() if level > 0 else 0.0
    return reply


def value_text(solution: Solution) -> str:
    """Write the game's value with as many figures as the scores beside it."""
    return digits.between(solution.lower_bound, solution.upper_bound, FIGURES)


TARGET, SEARCHER = _Target(), _Searcher()
SIDES = {side.name: side for side in (TARGET, SEARCHER)}
