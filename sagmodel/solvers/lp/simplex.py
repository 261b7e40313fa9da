"""Solve one of the four linear programs, by CBC or HiGHS in a helper process.

The variables give one player's strategy, and the duals the other's (the paper's Theorem 1). Both
solvers use the dual simplex method: see Vanderbei (2020), "Linear Programming", chapter 5.
"""

from functools import partial

from sagmodel.engines import Problem, optimise
from sagmodel.solution import Status
from sagmodel.solvers.incumbent import Incumbent, StopSolving
from sagmodel.solvers.lp.program import Program
from sagmodel.workers.helpers import call_in_helper

MAGNIFICATIONS = (1.0, 1e3, 1e6, 1e9)
"""The tolerances are absolute. If an answer fails the certificate, larger numbers are tried."""

GRACE_SECONDS = 0.5
"""A solver that minds its time limit gets so long to hand in what it has."""

LEAST_SECONDS, MOST_SECONDS = 0.01, 1e8
"""The solvers need a time limit that is above 0 and finite."""


def as_problem(program: Program, magnify: float = 1.0) -> Problem:
    """Return a program as plain arrays, with its costs and limits times `magnify`."""
    return Problem(
        maximise=program.maximise,
        cost=program.cost * magnify,
        free=program.free,
        coefficients=program.matrix.data,
        columns=program.matrix.indices,
        row_starts=program.matrix.indptr,
        equalities=program.equalities,
        limits=program.limits * magnify,
    )


def solve_program(incumbent: Incumbent, method: str, interior: bool = False) -> None:
    """Solve one formulation, and offer both strategies, whatever the solver's status."""
    program = incumbent.program(method)
    for magnify in MAGNIFICATIONS:
        incumbent.begin(method)
        seconds = min(max(incumbent.seconds_left, LEAST_SECONDS), MOST_SECONDS)
        answer = call_in_helper(
            partial(optimise, as_problem(program, magnify), seconds, interior),
            partial(incumbent.check, GRACE_SECONDS),
        )
        if answer is None:  # CBC can abort when the coefficients lie over ten decades apart.
            return
        if answer.engine != "CBC":
            incumbent.credit(method, answer.engine)
        incumbent.offer(*program.read(answer.primal / magnify, answer.dual / magnify))
        if answer.truncated:
            raise StopSolving(Status.TIME_LIMIT)
        if incumbent.done:
            return
