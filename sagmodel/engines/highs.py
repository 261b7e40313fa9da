"""Solve a linear program with SciPy's HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from sagmodel._util.arrays import Mask
from sagmodel.engines import TOLERANCE, Answer, Problem

LIMIT_REACHED = 1
"""`linprog`'s status when the time ran out."""


def optimise(problem: Problem, seconds: float, interior: bool) -> Answer:
    """Return HiGHS's optimum, or zeros if it found none."""
    equal, matrix = problem.equalities, _matrix(problem)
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


def optimise_whole(problem: Problem, whole: Mask, seconds: float) -> Answer:
    """Return the best solution that branch and cut finds in the time, or zeros."""
    lowest = np.where(problem.equalities, problem.limits, -np.inf)
    result = milp(
        -problem.cost if problem.maximise else problem.cost,
        integrality=whole,
        bounds=Bounds(np.where(problem.free, -np.inf, 0)),
        constraints=LinearConstraint(_matrix(problem), lowest, problem.limits),
        options={"time_limit": seconds},
    )
    primal = np.zeros(len(problem.cost)) if result.x is None else result.x
    return Answer(primal, np.zeros(0), not result.success, "HiGHS")


def _matrix(problem: Problem) -> sparse.csr_array:
    shape = len(problem.limits), len(problem.cost)
    return sparse.csr_array((problem.coefficients, problem.columns, problem.row_starts), shape)
