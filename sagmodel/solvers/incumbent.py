"""The best certified strategies so far, which every solver offers its candidates to."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game import Game
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game._proportion import in_units_near_one
from sagmodel.game.certificate import certify_effort, certify_target, cheapest_route, relative_gap
from sagmodel.game.states import Policy
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers.lp.formulations import FORMULATIONS
from sagmodel.solvers.lp.program import Program

Lift = Callable[[Floats, Policy], tuple[Floats, Policy]]
"""Carries an effort and a target's strategy from one game into another."""

TIE = 1e-12
"""A later candidate that is worse by only this fraction still wins, so rounding decides nothing."""


class StopSolving(BaseException):
    """Raised inside a solver when the time is up or the caller has asked it to stop.

    Like `KeyboardInterrupt` it is no `Exception`, so that it passes through numba's compiler.
    """

    def __init__(self, status: Status) -> None:
        self.status = status


class Incumbent:
    """Holds a feasible strategy for each player from the first moment, with true bounds.

    Solvers work on `scaled`, the game in units near 1. Their candidates are certified on the
    game as the user wrote it: the scenario's, unless another `game` on its cells is given.
    """

    def __init__(
        self,
        scenario: Scenario,
        wanted_gap: float,
        time_limit: float | None = None,
        progress: Callable[[Solution], None] | None = None,
        stop: Callable[[], bool] = lambda: False,
        game: Game | None = None,
    ) -> None:
        self._began = time.perf_counter()
        self.scenario, self.wanted_gap = scenario, wanted_gap
        self._time_limit = float("inf") if time_limit is None else time_limit
        self._progress, self._stop = progress, stop
        self.game = game = game or Game.from_scenario(scenario)
        self._steps: dict[str, str] = {}
        self.even = False
        self.held_out: float | None = None
        self._programs: dict[str, Program] = {}
        self._history: list[tuple[float, float, float]] = []

        # Effort wherever it can work leaves a path unexposed exactly when the value is 0.
        useful = game.useful()
        self.searcher = certify_effort(game, game.efforts.spread(useful))
        self.scaled, self._unit = in_units_near_one(game, self.searcher.bound)
        graph = game.graph
        if isinstance(graph, ChanceGraph):
            policy = graph.best_reply(graph.cost_to_go(game.exposure(self.searcher.effort)))
        elif self.searcher.bound == 0:
            policy = graph.policy_of_routes(
                cheapest_route(game, useful.astype(float))[None], np.ones(1)
            )
        else:
            policy = Policy(np.ones(graph.starts), np.ones(graph.arcs))
        self.target = certify_target(game, policy)

    @property
    def seconds(self) -> float:
        """The time since the solve began."""
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """The time until the limit, which may be infinite."""
        return self._time_limit - self.seconds

    @property
    def gap(self) -> float:
        """The certified gap."""
        return relative_gap(self.searcher.bound, self.target.bound)

    @property
    def done(self) -> bool:
        """Whether the gap asked for is certified."""
        return self.gap <= self.wanted_gap

    @property
    def is_watched(self) -> bool:
        """Whether anybody wants to see answers on the way."""
        return self._progress is not None

    @property
    def must_stop(self) -> bool:
        """Whether the time is up, or the caller has asked for a stop."""
        return self._stop() or self.seconds_left <= 0

    def program(self, method: str) -> Program:
        """Return one of the four formulations of the scaled game, built once."""
        if method not in self._programs:
            self._programs[method] = FORMULATIONS[method](self.scaled)
        return self._programs[method]

    def begin(self, step: str) -> None:
        """Note that a method starts to run."""
        self._steps.setdefault(step, step)
        self.check()

    def credit(self, step: str, solver: str) -> None:
        """Note that a method ran on another solver than its usual one."""
        self._steps[step] = f"{step} by {solver}"

    def check(self, grace: float = 0.0) -> None:
        """Raise `StopSolving` if asked to stop, or if the time was up `grace` seconds ago."""
        if self._stop():
            raise StopSolving(Status.INTERRUPTED)
        if self.seconds_left <= -grace:
            raise StopSolving(Status.TIME_LIMIT)

    def offer(self, effort: Floats, policy: Policy) -> None:
        """Certify two candidates for the scaled game, and keep each one that is no worse."""
        searcher = certify_effort(self.game, effort * self._unit)
        if searcher.bound >= self.searcher.bound * (1 - TIE):
            self.searcher = searcher
        target = certify_target(self.game, policy)
        if target.bound <= self.target.bound * (1 + TIE):
            self.target = target
        self._history.append((self.seconds, self.searcher.bound, self.target.bound))
        if self._progress and not self.done:
            self._progress(self.solution(Status.RUNNING))

    @contextmanager
    def by_way_of(self, game: Game, lift: Lift) -> Iterator["Incumbent"]:
        """Give an incumbent for a smaller game of the scaled one's value, and take its answers."""

        def take(_: object = None) -> None:
            self.offer(*lift(smaller.searcher.effort, smaller.target.policy))

        # The true game's sums are rounded differently, so the smaller one aims a little lower.
        gap, progress = self.wanted_gap * (1 - 1e-3), take if self.is_watched else None
        smaller = Incumbent(self.scenario, gap, self.seconds_left, progress, self._stop, game)
        smaller._steps = self._steps
        try:
            yield smaller
        finally:
            take()

    def adopt_even(self, effort: Floats, policy: Policy) -> bool:
        """Take the most even strategies instead, if they certify the gap asked for too."""
        searcher = certify_effort(self.game, effort * self._unit)
        target = certify_target(self.game, policy)
        if relative_gap(searcher.bound, target.bound) <= self.wanted_gap:
            self.searcher, self.target, self.even = searcher, target, True
        return self.even

    def scaled_effort(self) -> Floats:
        """Return the best effort in the scaled game's units."""
        return self.searcher.effort / self._unit

    def solution(self, status: Status) -> Solution:
        """Freeze the present state, with `status` unless the gap asked for is certified."""
        return Solution(
            self.scenario,
            self.game,
            self.searcher,
            self.target,
            Status.OPTIMAL if self.done else status,
            "+".join(self._steps.values()) or "best-reply",
            self.seconds,
            self.even,
            tuple(self._history),
            self.held_out,
        )
