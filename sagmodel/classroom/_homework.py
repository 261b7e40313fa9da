"""Judge a homework link's answer, and mark all the links in a text."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sagmodel.analysis.walk import feasible_start
from sagmodel.classroom.marks import Marks, from_path, from_table, path_of, plan_of
from sagmodel.classroom.players import _printable
from sagmodel.classroom.results import _as_text
from sagmodel.classroom.rounds import check_playable
from sagmodel.classroom.sides import SIDES, TARGET, Side
from sagmodel.errors import ScenarioError, counted
from sagmodel.game.certificate import detection_probability
from sagmodel.io._links_in_text import FoundLink, links_in
from sagmodel.io.links import read_query
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.solution import Solution

LONGEST_NAME = 80

_COLUMNS = ("name", "score", "optimum", "message", "side", "detection", "best_detection", "game")


def answer_in(view: View, solution: Solution) -> Marks:
    """Return as much of a link's answer as is possible in its game."""
    side = SIDES[view.challenge]
    marks = from_table(side.blank(solution.game), view.marks)
    if side is TARGET:
        return from_path(solution.game, feasible_start(solution, path_of(marks))[0])
    return marks * solution.game.efforts.possible()


def judged(side: Side, solution: Solution, marks: Marks) -> tuple[float, tuple[int, ...]]:
    """Return a complete answer's η, and the path that has it.

    A path is judged against the searcher's best plan, and a plan by its guarantee.
    """
    (standing,) = side.judge(solution, [marks]).standings
    return standing.against_equilibrium if side is TARGET else standing.score, standing.path


def name_in(view: View) -> str:
    """Return the student's name in a link, on one line."""
    return _printable(view.student)[:LONGEST_NAME]


class Problem(NamedTuple):
    """A game, and the settings with which its page solves it."""

    scenario: Scenario
    settings: View


@dataclass
class Homework:
    """One link, and in the end its mark.

    Attributes
    ----------
    problem
        None if the link cannot be marked whatever the solution.
    score, solution
        The answer's η, and the solution against which it was judged.
    game
        Numbers the different games in their order, from 1.
    """

    view: View = field(default_factory=View)
    problem: Problem | None = None
    messages: list[str] = field(default_factory=list)
    score: float | None = None
    solution: Solution | None = None
    game: int | None = None

    @property
    def name(self) -> str:
        """The student's name, if the link has one."""
        return name_in(self.view)


def read_homework(*texts: str) -> list[Homework]:
    """Read each link in some texts. Links to one game with the same settings share a problem."""
    if not (links := [link for text in texts for link in links_in(text)]):
        raise ScenarioError(
            "homework: There is no sagmodel link in this text. Each should hold challenge?s= and "
            "then a long run of letters."
        )
    problems: dict[object, Problem] = {}
    return [_read(link, problems) for link in links]


def _read(link: FoundLink, problems: dict[object, Problem]) -> Homework:
    try:
        scenario, view = read_query(link.query, lambda _: None)
    except ScenarioError as error:
        before = _printable(link.words_before)
        return Homework(messages=[in_words(error), *[f"It follows “{before}”."] * bool(before)])
    if not view.challenge:
        return Homework(view, messages=["This link opens a game, but is not homework."])
    settings = View(method=view.method, gap=view.gap, time_limit=view.time_limit, even=view.even)
    key = scenario.digest(), settings
    if key not in problems and len(problems) >= limit("homework_games"):
        refusal = f"The text has more than {limit('homework_games')} games. Mark this link apart."
        return Homework(view, messages=[refusal])
    return Homework(view, problems.setdefault(key, Problem(scenario, settings)))


def problems_of(homework: Sequence[Homework]) -> list[Problem]:
    """Return what must be solved before some homework can be marked."""
    return list({id(each.problem): each.problem for each in homework if each.problem}.values())


def mark(homework: Sequence[Homework], solved: Sequence[Solution | ScenarioError]) -> None:
    """Fill in the marks and the flags, given the outcome of each of `problems_of`."""
    outcomes = dict(zip(map(id, problems_of(homework)), solved, strict=True))
    games: dict[str, int] = {}
    alike: dict[object, list[int]] = {}
    for row, each in enumerate(homework):
        if not each.problem:
            continue
        each.game = games.setdefault(each.problem.scenario.digest(), len(games) + 1)
        try:
            if isinstance(solution := outcomes[id(each.problem)], ScenarioError):
                raise solution
            answer = _mark_one(each, solution)
        except ScenarioError as error:
            each.messages.append(in_words(error))
        else:
            alike.setdefault((each.game, each.view.challenge, answer), []).append(row)
    for rows in alike.values():
        _flag_identical(homework, rows)
    _flag_other_tasks([each for each in homework if each.problem])


def _mark_one(homework: Homework, solution: Solution) -> bytes:
    """Score a link, and return what is the same for answers that come to the same."""
    side = SIDES[homework.view.challenge]
    check_playable(side, solution)
    homework.solution, marks = solution, answer_in(homework.view, solution)
    if not (homework.view.answered and side.is_complete(marks)):
        raise ScenarioError(
            f"homework: This link holds no finished {side.answer}. It is the task itself, or was "
            "copied before Give my answer."
        )
    homework.score = judged(side, solution, marks)[0]
    return (marks if side is TARGET else plan_of(solution.game, marks).round(9)).tobytes()


def _flag_identical(homework: Sequence[Homework], rows: list[int]) -> None:
    """Flag the rows that have one answer. Under one name it was only sent or quoted again."""
    first_rows: dict[str | int, int] = {}
    for row in rows:
        if (first := first_rows.setdefault(homework[row].name or row, row)) != row:
            homework[row].messages.append(f"A repeat: identical to row {first + 1}, name and all.")
    rows = list(first_rows.values())
    for row in rows if len(rows) > 1 else ():
        other = rows[row == rows[0]]
        whose = f" ({name})" if (name := homework[other].name) else ""
        more = f" and {counted(len(rows) - 2, 'other')}" if rows[2:] else ""
        homework[row].messages.append(
            f"Identical answer: the same as row {other + 1}{whose}{more}."
        )


def _flag_other_tasks(homework: Sequence[Homework]) -> None:
    """Flag a game, a side or settings unlike those of most links. With no most, flag all."""
    tasks: dict[str, list[object]] = {
        "game": [each.game for each in homework],
        "side": [each.view.challenge for each in homework],
        "solver setting": [each.problem and each.problem.settings for each in homework],
    }
    for what, values in tasks.items():
        commonest = Counter(values).most_common(2)
        is_tied = len(commonest) == 2 and commonest[0][1] == commonest[1][1]
        for each, value in zip(homework, values, strict=True):
            if is_tied or value != commonest[0][0]:
                each.messages.append(f"Its {what} differs from that of the other links.")


def marks_csv(homework: Sequence[Homework]) -> bytes:
    """Write a row for each link, at full precision, in UTF-8 for Excel.

    The optimum is the lower bound on the game's value, which is within the link's gap of it.
    """
    text = io.StringIO()
    text.write(",".join(_COLUMNS) + "\r\n")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for each in homework:
        figures = each.score, each.solution.lower_bound if each.solution else None
        chances = [None if eta is None else detection_probability(eta) for eta in figures]
        message, game = " ".join(each.messages), each.game and f"game {each.game}"
        writer.writerow(
            [_as_text(each.name), *figures, _as_text(message), each.view.challenge, *chances, game]
        )
    return text.getvalue().encode("utf-8-sig")
