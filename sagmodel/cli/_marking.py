"""The ``mark`` command."""

import argparse
from pathlib import Path

from sagmodel.classroom._homework import Problem, mark, marks_csv, problems_of, read_homework
from sagmodel.cli.inputs import check_folder
from sagmodel.cli.outcomes import DONE, remark
from sagmodel.errors import ScenarioError, counted
from sagmodel.io.files import decode, read_bytes, write_whole
from sagmodel.limits import limit
from sagmodel.solution import Solution
from sagmodel.solvers import solve


def run_mark(options: argparse.Namespace) -> int:
    """Judge the homework links in a text file."""
    out = Path(options.out)
    check_folder(out)
    homework = read_homework(decode(read_bytes(options.file, "homework"), "homework")[0])
    if out.exists() and out.samefile(options.file):
        raise ScenarioError("out: is the file with the links. Choose another name.")
    mark(homework, [_solved(problem) for problem in problems_of(homework)])
    write_whole(out, marks_csv(homework))
    marked = sum(each.score is not None for each in homework)
    flagged = sum(bool(each.messages) for each in homework)
    links = counted(len(homework), "link")
    remark(f"wrote {out}: {links}, {marked} with a score, and {flagged} with a message")
    return DONE


def _solved(problem: Problem) -> Solution | ScenarioError:
    """Solve a game as its page does."""
    scenario, settings = problem
    try:
        return solve(scenario, **settings._solver_options(scenario, limit("seconds")))
    except ScenarioError as error:
        return error
