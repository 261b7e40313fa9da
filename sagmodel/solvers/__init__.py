"""`solve`, and its choice among the methods."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from sagmodel.errors import ScenarioError, quoted, require, unknown
from sagmodel.game import Game
from sagmodel.game._chains import has_footprint
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.limits import enforce, limit
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument, truth
from sagmodel.solution import Solution, Status
from sagmodel.solvers.held_out import held_out_exposure
from sagmodel.solvers.incumbent import Incumbent, StopSolving
from sagmodel.solvers.interrupts import CtrlC
from sagmodel.solvers.lp.formulations import FORMULATIONS, markov_entries
from sagmodel.solvers.lp.simplex import solve_program

METHODS = ("auto", *FORMULATIONS)

SMALL_ARCS = 1500
"""Up to here both of CBC's solves take less time than loading the compiled solver."""

SMALL_ENTRIES = 100_000
"""A wide footprint fills the programs' rows, and then the number of coefficients decides."""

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
        One of `METHODS`. The four linear programs refuse a game with a prior or a drifting target.
    gap
        The relative gap between the bounds at which the answer counts as optimal.
    time_limit
        Seconds after which the best answer so far is returned. Ctrl-C returns it too, with the
        status ``interrupted``. In a solve's first second, or in one that finishes all the same,
        Ctrl-C raises `KeyboardInterrupt` as usual.
    even
        Whether to go on to the most even equilibrium. None does so on small games only. It has
        no effect on a game with a prior or a drifting target.
    progress
        Called with each better answer on the way.
    stop
        Polled often; when it returns true, the best answer so far is returned.

    Returns
    -------
    Solution
        A feasible strategy for each player, with the bounds on the value that they prove.

    Raises
    ------
    ScenarioError
        For bad input, a game with no feasible path, or a game over a limit.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> print(solution.status, round(solution.value, 3))
    optimal 2.671
    """
    if not isinstance(scenario, Scenario):
        raise ScenarioError(f"scenario: must be a Scenario, not {quoted(scenario)}; see from_dict")
    gap, time_limit = check_options(method, gap, time_limit)
    even = None if even is None else argument("even", truth, even)
    for name, callback in {"progress": progress, "stop": stop}.items():
        if callback is not None:
            require(name, callback, Callable)
    with CtrlC() as ctrl_c, np.errstate(all="ignore"):
        incumbent = Incumbent(
            scenario, gap, time_limit, progress, lambda: ctrl_c.pressed or bool(stop and stop())
        )
        if method == "auto":
            incumbent.held_out = held_out_exposure(incumbent, tighten)
        solution = tighten(incumbent, method, even)
        if solution.status == Status.INTERRUPTED or (even and not solution.even):
            ctrl_c.answer()
        return solution


def tighten(incumbent: Incumbent, method: str = "auto", even: bool | None = False) -> Solution:
    """Run the solvers until the incumbent's gap is certified or they must stop."""
    try:
        # Extreme inputs can overflow inside a solver; the certificate discards what is not finite.
        with np.errstate(all="ignore"):
            _run(incumbent, method, even)
    except StopSolving as stopped:
        return incumbent.solution(stopped.status)
    return incumbent.solution(Status.PRECISION_LIMIT)


def check_options(method: str, gap: float, time_limit: float | None) -> tuple[float, float | None]:
    """Refuse what `solve` cannot use, and return the gap and the time limit as plain numbers."""
    if not (isinstance(method, str) and method in METHODS):
        raise ScenarioError(f"method: {unknown('method', method, METHODS)}")
    if (gap := argument("gap", amount, gap)) >= 1:
        raise ScenarioError(f"gap: must be a fraction below 1, such as 1e-3, not {gap:g}")
    return gap, None if time_limit is None else argument("time_limit", amount, time_limit)


def has_compiler() -> bool:
    """Tell whether numba is installed. Without it, HiGHS solves the large games."""
    return find_spec("numba") is not None


def warm_up() -> None:
    """Compile the solver for large games, or load it from numba's cache."""
    _solve_large(Incumbent(_WARM_UP, 1e-9))
    if has_compiler():
        from sagmodel.solvers.large import warm_up_sparse

        warm_up_sparse(Incumbent(_WARM_UP, 1e-3))


def warm_up_small() -> None:
    """Load the solvers for small games."""
    solve(_WARM_UP, even=True)


def is_small(game: Game) -> bool:
    """Tell whether a game is one for the simplex method, and for the most even equilibrium."""
    if max(game.graph.arcs, game.graph.states) > SMALL_ARCS:
        return False
    is_plain = not has_footprint(game.exposure_map.chains)
    return is_plain or markov_entries(game) <= min(SMALL_ENTRIES, limit("lp_entries"))


def _run(incumbent: Incumbent, method: str, even: bool | None) -> None:
    """Run the solvers in turn. Those that take a while to load are imported when needed."""
    graph = incumbent.game.graph
    small = is_small(incumbent.game)
    if even and not isinstance(graph, ChanceGraph):
        subject = (
            "even: The game is too large for finding the most even of its best plays. The "
            f"target's moves make {graph.arcs:,} arcs"
        )
        enforce("even_arcs", graph.arcs, subject, "Reduce the game, or take any best play.")
    if method == "auto" and isinstance(graph, ChanceGraph):
        from sagmodel.solvers.chance import solve_with_chance

        solve_with_chance(incumbent, small, has_compiler())
        return
    if method != "auto" or small:
        for name in ("markov-target", "markov-searcher") if method == "auto" else (method,):
            solve_program(incumbent, name)
    if method == "auto" and not incumbent.done:
        _solve_large(incumbent)
    if incumbent.done and (small if even is None else even):
        from sagmodel.solvers.lp.even import make_even

        make_even(incumbent)


def _solve_large(incumbent: Incumbent) -> None:
    if has_compiler():
        from sagmodel.solvers.large import solve_large

        solve_large(incumbent)
    else:
        solve_program(incumbent, "markov-searcher", interior=True)
