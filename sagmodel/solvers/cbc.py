"""Solve a linear program with python-mip and CBC."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial

import mip
import numpy as np

from sagmodel.arrays import Floats
from sagmodel.game import Game
from sagmodel.solution import Status
from sagmodel.solvers.formulations import FORMULATIONS
from sagmodel.solvers.incumbent import Incumbent, StopSolving
from sagmodel.solvers.program import Program
from sagmodel.workers.process import Process

MAGNIFICATIONS = (1.0, 1e3, 1e6, 1e9)
"""CBC's tolerances are absolute. If its answer fails the certificate, it tries larger numbers."""

SAFE_SPREAD = 1e10
"""With coefficients further apart, CBC can abort its process, so it gets one of its own."""

Answer = tuple[Floats, Floats, bool]
"""The variables, the duals, and whether CBC was cut short."""

_ONE_AT_A_TIME = threading.Lock()
"""CBC is not thread-safe."""


def to_mip(program: Program, magnify: float = 1.0) -> mip.Model:
    """Build the python-mip model of a program, with its costs and limits times `magnify`."""
    model = mip.Model(sense=mip.MAXIMIZE if program.maximise else mip.MINIMIZE, solver_name=mip.CBC)
    model.verbose = 0
    variables = [
        model.add_var(lb=-mip.INF if free else 0.0, obj=cost * magnify)
        for free, cost in zip(program.free.tolist(), program.cost.tolist(), strict=True)
    ]
    matrix = program.matrix
    terms = [variables[column] for column in matrix.indices.tolist()]
    coefficients, first = matrix.data.tolist(), matrix.indptr.tolist()
    senses = np.where(program.equalities, mip.EQUAL, mip.LESS_OR_EQUAL).tolist()
    for row, (sense, limit) in enumerate(zip(senses, program.limits.tolist(), strict=True)):
        part = slice(first[row], first[row + 1])
        model.add_constr(mip.LinExpr(terms[part], coefficients[part], -limit * magnify, sense))
    return model


def run_cbc(incumbent: Incumbent, method: str) -> None:
    """Solve one of the four formulations, and offer both strategies, whatever CBC's status."""
    program = incumbent.program(method)
    sizes = np.abs(program.matrix.data)
    with ExitStack() as stack:
        apart = None
        if sizes.max() > SAFE_SPREAD * sizes[sizes > 0].min():
            apart = stack.enter_context(closing(Process({})))
        for magnify in MAGNIFICATIONS:
            incumbent.begin(method)
            seconds = min(max(incumbent.seconds_left, 0.01), 1e8)
            if apart is None:
                primal, dual, truncated = _optimise(program, magnify, seconds)
            elif answer := apart.call(
                partial(_rebuild, incumbent.scaled, method, magnify, seconds)
            ):
                primal, dual, truncated = answer
            else:
                return
            incumbent.offer(*program.read(primal, dual))
            if truncated:
                # CBC takes Ctrl-C for itself, and then stops just as it does at its time limit.
                early = incumbent.seconds_left > 0.2 * seconds
                raise StopSolving(Status.INTERRUPTED if early else Status.TIME_LIMIT)
            if incumbent.done:
                return


def _rebuild(game: Game, method: str, magnify: float, seconds: float) -> Answer:
    return _optimise(FORMULATIONS[method](game), magnify, seconds, fragile=True)


def _optimise(program: Program, magnify: float, seconds: float, fragile: bool = False) -> Answer:
    with _ONE_AT_A_TIME, _silenced():
        model = to_mip(program, magnify)
        if fragile:  # CBC's own handler prints a long trace, and can then hang.
            signal.signal(signal.SIGABRT, signal.SIG_DFL)
        model.threads = 1
        model.lp_method = model.lp_reopt_method = mip.LP_Method.DUAL
        model.infeas_tol = model.opt_tol = 1e-9
        status = model.optimize(max_seconds=seconds, relax=True)
        primal = np.array([variable.x or 0.0 for variable in model.vars])
        dual = np.array([row.pi or 0.0 for row in model.constrs])
        # The model is a reference cycle. Breaking it frees CBC's memory now, under the lock.
        model.solver = None
    return primal / magnify, dual / magnify, status == mip.OptimizationStatus.TRUNCATED


@contextmanager
def _silenced() -> Iterator[None]:
    """Keep CBC off file descriptor 1, which it writes to whatever its verbosity."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), 1)
        yield
    finally:
        (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
