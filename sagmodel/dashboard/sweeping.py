"""A visitor's sweep, fed to the shared workers a few games at a time."""

import threading
from typing import Any

from sagmodel.dashboard.server import shared_pool
from sagmodel.errors import ScenarioError
from sagmodel.sweeps.plan import Point, Row, Sweep, failed_row
from sagmodel.workers.jobs import Job, Task

AT_ONCE = 24
"""A sweep keeps so many games in the queue that all visitors share."""


class SweepRun:
    """The rows so far. The page advances it, and so does the watch while the page is idle."""

    def __init__(self, sweep: Sweep, owner: str, seconds: float) -> None:
        self.fingerprint = sweep.fingerprint()
        self._sweep, self._owner, self._seconds = sweep, owner, seconds
        self._rows: dict[Point, Row] = {}
        self._jobs: dict[Point, Job[Row]] = {}
        self._lock = threading.Lock()

    @property
    def rows(self) -> dict[Point, Row]:
        """The finished games' rows."""
        with self._lock:
            return dict(self._rows)

    def advance(self) -> dict[Task[Any], Job[Any]]:
        """Collect the finished games, and ask for the next ones. Return those still to come."""
        with self._lock:
            unfinished: dict[Task[Any], Job[Any]] = {}
            for point in self._sweep.points:
                if point in self._rows:
                    continue
                task, job = self._task(point), self._jobs.pop(point, None)
                if not (job and job.finished.is_set()):
                    job = shared_pool().submit(task, self._owner)
                if job.finished.is_set():
                    failed = isinstance(job.outcome, ScenarioError)
                    self._rows[point] = failed_row("failed", job.outcome) if failed else job.outcome
                else:
                    unfinished[task] = self._jobs[point] = job
                    if len(unfinished) == AT_ONCE:
                        break
            return unfinished

    def _task(self, point: Point) -> Task[Row]:
        key, call = (self.fingerprint, point), self._sweep.call(point)
        return Task(key, call, self._seconds, stoppable=True, background=True)
