"""Solve a linear program with SciPy's HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from sagmodel.engines import TOLERANCE, Answer, Problem

LIMIT_REACHED = 1
"""`linprog`'s status when the time ran out."""


def optimise(problem: Problem, seconds: float, interior: bool) -> Answer:
    """Return HiGHS's optimum, or zeros if it found none."""
    equal, shape = problem.equalities, (len(problem.limits), len(problem.cost))
    matrix = sparse.csr_array((problem.coefficients, problem.columns, problem.row_starts), shape)
    result = linprog(
        -problem.cost if problem.maximise else problem.cost,
        A_ub=matrix[~equal],
        b_ub=problem.limits[~equal],
        A_eq=matrix[equal],
        b_eq=problem.limits[equal],
        bounds=[(None if free else 0, None) for free in problem.free],
        method="highs-ipm" if interior else "highs-ds",
        options={
            "time_limit": seconds,
            "primal_feasibility_tolerance": TOLERANCE,
            "dual_feasibility_tolerance": TOLERANCE,
        },
    )
    primal, dual = np.zeros(len(problem.cost)), np.zeros(len(problem.limits))
    if result.success:
        primal = result.x
        dual[equal], dual[~equal] = result.eqlin.marginals, result.ineqlin.marginals
    return Answer(primal, dual, result.status == LIMIT_REACHED, "HiGHS")
