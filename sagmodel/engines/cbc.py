"""Solve a linear program with python-mip and CBC."""

import signal

import mip
import mip.cbc
import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.engines import TOLERANCE, Answer, Problem


def is_loaded() -> bool:
    """Tell whether CBC's library works on this machine."""
    return bool(mip.cbc.has_cbc)


def to_mip(problem: Problem) -> mip.Model:
    """Build the python-mip model, set for the dual simplex method on one thread."""
    model = mip.Model(sense=mip.MAXIMIZE if problem.maximise else mip.MINIMIZE, solver_name=mip.CBC)
    variables = [
        model.add_var(lb=-mip.INF if free else 0.0, obj=cost)
        for free, cost in zip(problem.free.tolist(), problem.cost.tolist(), strict=True)
    ]
    terms = [variables[column] for column in problem.columns.tolist()]
    coefficients, first = problem.coefficients.tolist(), problem.row_starts.tolist()
    senses = np.where(problem.equalities, mip.EQUAL, mip.LESS_OR_EQUAL).tolist()
    for row, (sense, limit) in enumerate(zip(senses, problem.limits.tolist(), strict=True)):
        part = slice(first[row], first[row + 1])
        model.add_constr(mip.LinExpr(terms[part], coefficients[part], -limit, sense))
    model.verbose, model.threads = 0, 1
    model.lp_method = model.lp_reopt_method = mip.LP_Method.DUAL
    # python-mip passes its own `infeas_tol` and `opt_tol` on for integer programs only.
    mip.cbc.cbclib.Cbc_setPrimalTolerance(model.solver._model, TOLERANCE)
    mip.cbc.cbclib.Cbc_setDualTolerance(model.solver._model, TOLERANCE)
    return model


def optimise(problem: Problem, seconds: float) -> Answer:
    """Return whatever CBC has when it stops."""
    model = to_mip(problem)
    signal.signal(signal.SIGABRT, signal.SIG_DFL)  # CBC's handler prints a trace, and can hang.
    status = model.optimize(max_seconds=seconds, relax=True)
    primal = np.array([variable.x or 0.0 for variable in model.vars])
    dual = np.array([row.pi or 0.0 for row in model.constrs])
    model.solver = None  # The model is a reference cycle. Breaking it frees CBC's memory now.
    return Answer(primal, dual, status == mip.OptimizationStatus.TRUNCATED, "CBC")


def optimise_whole(problem: Problem, whole: Mask, start: Floats, seconds: float) -> Answer:
    """Return the best solution that branch and cut finds in the time, or zeros."""
    model = to_mip(problem)
    counts = [model.vars[column] for column in np.flatnonzero(whole).tolist()]
    for variable in counts:
        variable.var_type = mip.INTEGER
    model.start = list(zip(counts, start.tolist(), strict=True))
    signal.signal(signal.SIGABRT, signal.SIG_DFL)
    status = model.optimize(max_seconds=seconds)
    primal = np.array([variable.x or 0.0 for variable in model.vars])
    model.solver = None
    return Answer(primal, np.zeros(0), status != mip.OptimizationStatus.OPTIMAL, "CBC")
