"""The finished jobs that a pool remembers, within a limit on their memory."""

import time
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

from sagmodel.limits import limit
from sagmodel.workers.jobs import Job, WorkerError

OVERHEAD_BYTES = 100_000
"""A result counts as twice its pickle and this, for its objects and what pages derive from it."""

LARGE_BYTES, FETCH_SECONDS = 1_000_000, 5.0
"""A large result stays until those who waited for it have had time to fetch it."""

FAILURE_SECONDS = 20.0
"""A failure is remembered for so long, so that a page does not retry it without end."""


class Cache:
    """Jobs by key; the least recently used go first. The pool's lock guards it."""

    def __init__(self) -> None:
        self._jobs: OrderedDict[Hashable, Job[Any]] = OrderedDict()

    def get(self, key: Hashable) -> Job[Any] | None:
        """Return a finished job, unless it failed long enough ago to be tried again."""
        if (job := self._jobs.get(key)) is None:
            return None
        if isinstance(job.outcome, WorkerError) and time.monotonic() > job.ended + FAILURE_SECONDS:
            del self._jobs[key]
            return None
        self._jobs.move_to_end(key)
        return job

    def add(self, job: Job[Any], pickled_bytes: int) -> None:
        """Remember a job that has just finished, and forget others to make room."""
        job.size, job.ended = 2 * pickled_bytes + OVERHEAD_BYTES, time.monotonic()
        excess = job.size + sum(old.size for old in self._jobs.values()) - limit("cache_mb") * 1e6
        for key, old in list(self._jobs.items()):
            if excess <= 0:
                break
            if old.size < LARGE_BYTES or job.ended > old.ended + FETCH_SECONDS:
                excess -= self._jobs.pop(key).size
        self._jobs[job.task.key] = job

    def forget_failures(self) -> None:
        """Drop the jobs that the workers could not finish."""
        for key, job in list(self._jobs.items()):
            if isinstance(job.outcome, WorkerError):
                del self._jobs[key]
