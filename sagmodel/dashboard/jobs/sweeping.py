"""A visitor's many games, fed to the shared workers a few at a time."""

import threading
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.watch import current_watch
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.visit import current
from sagmodel.errors import ScenarioError
from sagmodel.sweeps._definition import Point
from sagmodel.workers.jobs import Job, T, Task

AT_ONCE = 24
"""A run keeps so many games in the queue that all visitors share."""


class SweepRun(Generic[T]):
    """The results so far. The page advances it, and so does the watch while the page is idle.

    Parameters
    ----------
    fingerprint
        Runs with equal fingerprints have equal results.
    call, failed
        For a point, the call that gives its result; and the result if the workers cannot finish it.
    """

    def __init__(
        self,
        fingerprint: Hashable,
        points: Sequence[Point],
        call: Callable[[Point], Callable[..., T]],
        failed: Callable[[ScenarioError], T],
    ) -> None:
        self.fingerprint = fingerprint
        self._points, self._call, self._failed = points, call, failed
        self._owner, self._seconds = current().owner, solving.time_limit()
        self._results: dict[Point, T] = {}
        self._jobs: dict[Point, Job[T]] = {}
        self._lock = threading.Lock()

    def results(self, patience: float) -> dict[Point, T]:
        """Wait a while, and return what is finished. The page runs again as more finishes."""
        solving.wait_for(list(self._advance().values()), patience)
        watch = current_watch()
        watch.tasks |= self._advance()
        watch.feed = self._advance
        with self._lock:
            return dict(self._results)

    def _advance(self) -> dict[Task[Any], Job[Any]]:
        """Collect the finished games, and ask for the next ones. Return those still to come."""
        with self._lock:
            unfinished: dict[Task[Any], Job[Any]] = {}
            for point in self._points:
                if point in self._results:
                    continue
                task, job = self._task(point), self._jobs.pop(point, None)
                if not (job and job.finished.is_set()):
                    job = shared_pool().submit(task, self._owner)
                if job.finished.is_set():
                    failed = isinstance(job.outcome, ScenarioError)
                    self._results[point] = self._failed(job.outcome) if failed else job.outcome
                else:
                    unfinished[task] = self._jobs[point] = job
                    if len(unfinished) == AT_ONCE:
                        break
            return unfinished

    def _task(self, point: Point) -> Task[T]:
        key = (self.fingerprint, point)
        return Task(key, self._call(point), self._seconds, stoppable=True, background=True)
