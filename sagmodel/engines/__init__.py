"""Other people's solvers of linear programs. They run in a process of their own.

CBC writes to standard output whatever its settings, takes Ctrl-C for itself, overruns its time
limit, is not thread-safe, and can abort its process. None of that may reach the caller.
"""

from dataclasses import dataclass
from importlib.util import find_spec

from sagmodel._util.arrays import Floats, Integers, Mask

TOLERANCE = 1e-9
"""How far a solution may miss a row, or a price its sign. The solvers' own default is looser."""


@dataclass(frozen=True)
class Problem:
    """Optimise ``cost @ x`` where ``matrix @ x`` is at most `limits`, or equals them.

    Attributes
    ----------
    free
        Which variables may be negative.
    coefficients, columns, row_starts
        The matrix, as compressed sparse rows.
    equalities
        Which rows are equations.
    """

    maximise: bool
    cost: Floats
    free: Mask
    coefficients: Floats
    columns: Integers
    row_starts: Integers
    equalities: Mask
    limits: Floats


@dataclass(frozen=True)
class Answer:
    """The variables and the rows' duals, and whether the time ran out before the optimum."""

    primal: Floats
    dual: Floats
    truncated: bool
    engine: str


def engine_name() -> str:
    """Name the solver of the four programs: CBC, or HiGHS on a machine that has no CBC."""
    return "CBC" if find_spec("mip") else "HiGHS"


def optimise_whole(problem: Problem, whole: Mask, start: Floats, seconds: float) -> Answer:
    """Search for the best solution in which some variables are `whole`; it has no duals.

    `start` holds the values of those variables in a feasible solution.
    """
    if engine_name() == "CBC":
        from sagmodel.engines import cbc

        if cbc.is_loaded():
            return cbc.optimise_whole(problem, whole, start, seconds)

    from sagmodel.engines import highs

    return highs.optimise_whole(problem, whole, seconds)


def optimise(problem: Problem, seconds: float, interior: bool = False) -> Answer:
    """Solve by CBC's simplex method if CBC loads, and else by HiGHS's.

    With `interior`, use HiGHS's interior-point method, which is faster on large programs.
    """
    if engine_name() == "CBC" and not interior:
        from sagmodel.engines import cbc

        if cbc.is_loaded():
            return cbc.optimise(problem, seconds)

    from sagmodel.engines import highs

    return highs.optimise(problem, seconds, interior)
