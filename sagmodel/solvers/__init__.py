"""`solve`, and its choice among the methods."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sagmodel.errors import ScenarioError, quoted, unknown
from sagmodel.fields import amount
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers.formulations import FORMULATIONS
from sagmodel.solvers.incumbent import Incumbent, StopSolving

METHODS = ("auto", *FORMULATIONS)

SMALL_ARCS = 1500
"""Up to here both of CBC's solves take less time than loading the compiled solver."""

_WARM_UP = Scenario(
    space={"kind": "line", "cells": 6}, horizon=6, start_cells=[1], energy=3, durability=1
)


def solve(
    scenario: Scenario,
    method: str = "auto",
    gap: float = 1e-6,
    time_limit: float | None = None,
    *,
    even: bool | None = False,
    progress: Callable[[Solution], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """Solve a game, and certify the answer by best replies.

    Parameters
    ----------
    scenario
        The game.
    method
        One of `METHODS`.
    gap
        The relative gap between the bounds at which the answer counts as optimal.
    time_limit
        Seconds after which the best answer so far is returned. Ctrl-C returns it too.
    even
        Whether to go on to the most even equilibrium. None does so on small games only.
    progress
        Called with each better answer on the way.
    stop
        Polled often; when it returns true, the best answer so far is returned.

    Raises
    ------
    ScenarioError
        For bad input, a game with no feasible path, or a game over a limit.
    """
    if not isinstance(scenario, Scenario):
        raise ScenarioError(f"scenario: must be a Scenario, not {quoted(scenario)}; see from_dict")
    check_options(method, gap, time_limit)
    # Extreme inputs can overflow inside a solver; the certificate discards what is not finite.
    with _ctrl_c_as_flag() as pressed, np.errstate(all="ignore"):
        incumbent = Incumbent(
            scenario, gap, time_limit, progress, lambda: bool(pressed or (stop and stop()))
        )
        try:
            _run(incumbent, method, even)
        except StopSolving as stopped:
            return incumbent.solution(stopped.status)
        return incumbent.solution(Status.PRECISION_LIMIT)


def check_options(method: str, gap: float, time_limit: float | None) -> None:
    """Refuse a method, gap or time limit that `solve` cannot use."""
    if method not in METHODS:
        raise ScenarioError(f"method: {unknown('method', method, METHODS)}")
    for name, value in (("gap", gap), ("time_limit", 0 if time_limit is None else time_limit)):
        try:
            amount(value)
        except ValueError as error:
            raise ScenarioError(f"{name}: {error}") from None
    if gap >= 1:
        raise ScenarioError(f"gap: must be a fraction below 1, such as 1e-3, not {gap:g}")


def warm_up() -> None:
    """Compile the solver for large games, or load it from numba's cache."""
    from sagmodel.solvers.large import solve_large

    solve_large(Incumbent(_WARM_UP, 1e-9))


def warm_up_small() -> None:
    """Load the solvers for small games."""
    solve(_WARM_UP, even=True)


def _run(incumbent: Incumbent, method: str, even: bool | None) -> None:
    """Each solver is imported when first needed: CBC and numba both take a while to load."""
    graph = incumbent.game.graph
    small = graph.arcs <= SMALL_ARCS and graph.states <= SMALL_ARCS
    if even:
        subject = f"even: the game has {graph.arcs:,} arcs"
        enforce("even_arcs", graph.arcs, subject, "Reduce the game, or take any equilibrium.")
    if method != "auto" or small:
        from sagmodel.solvers.cbc import run_cbc

        for name in ("markov-target", "markov-searcher") if method == "auto" else (method,):
            run_cbc(incumbent, name)
    if method == "auto" and not incumbent.done:
        from sagmodel.solvers.large import solve_large

        solve_large(incumbent)
    if incumbent.done and (small if even is None else even):
        from sagmodel.solvers.even import make_even

        make_even(incumbent)


@contextmanager
def _ctrl_c_as_flag() -> Iterator[list[bool]]:
    """Let a first Ctrl-C stop the solver at a safe point. A second one interrupts as usual."""
    pressed: list[bool] = []
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )

    def note(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
