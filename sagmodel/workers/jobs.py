"""Tasks, the jobs that carry them out, and the order in which jobs are served."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from sagmodel.errors import ScenarioError

T = TypeVar("T")
Result = TypeVar("Result", covariant=True)

SLICE_SECONDS = 2.0
"""A job that has run for longer counts as long, and gives way to short ones."""


class WorkerError(ScenarioError):
    """The workers could not finish a task, though nothing was wrong with its input."""


@dataclass(frozen=True)
class Task(Generic[Result]):
    """A picklable call. Tasks with equal keys have equal results, and run once.

    Attributes
    ----------
    seconds
        The worker is killed if the call runs much longer than this.
    stoppable, watched
        Whether the call takes `solve`'s arguments ``stop`` and ``progress``.
    background
        Whether it is one of many, such as a sweep's games, which yield to single tasks.
    is_prefetch
        Whether nobody has asked for it yet. It does not count among the pool's `runs`.
    megabytes
        The room that it needs. A worker with less left is replaced, before it or after it.
    """

    key: Hashable
    function: Callable[..., Result]
    seconds: float = float("inf")
    stoppable: bool = False
    watched: bool = False
    background: bool = False
    megabytes: float = 60.0
    is_prefetch: bool = False


@dataclass(eq=False)
class Job(Generic[T]):
    """A task on its way through the pool, shared by all who want it.

    Attributes
    ----------
    leases
        When each owner last showed interest.
    has_answer
        Set by the first draft, or else when it is finished.
    draft, history
        The latest answer on the way, and the bounds so far.
    """

    task: Task[T]
    owner: Hashable
    leases: dict[Hashable, float] = field(default_factory=dict)
    finished: threading.Event = field(default_factory=threading.Event)
    has_answer: threading.Event = field(default_factory=threading.Event)
    draft: T | None = None
    history: tuple[tuple[float, float, float], ...] = ()
    outcome: Any = None
    size: int = 0
    started: float | None = None
    ended: float = 0.0
    failures: int = 0
    was_long: bool = False

    @property
    def seconds(self) -> float:
        """How long the present attempt has run."""
        return 0.0 if self.started is None else time.monotonic() - self.started

    @property
    def is_long(self) -> bool:
        """Whether the job has ever outrun its first slice."""
        return self.was_long or self.seconds > SLICE_SECONDS

    def result(self) -> T:
        """Wait for the result, or raise the `ScenarioError` that took its place."""
        self.finished.wait()
        if isinstance(self.outcome, ScenarioError):
            raise type(self.outcome)(*self.outcome.args)
        result: T = self.outcome
        return result


def next_job(waiting: list[Job[Any]], running: list[Job[Any]], workers: int) -> Job[Any] | None:
    """Choose fairly: short before long, and owners with least running first.

    Long jobs leave one worker free, and an owner gets one such job at a time. Background jobs
    leave one free too, unless none of them would run at all.
    """
    heavy = sum(job.is_long or job.task.background for job in running)
    load = Counter(job.owner for job in running)

    def may_start(job: Job[Any]) -> bool:
        if job.is_long:
            return heavy < max(1, workers - 1) and not any(
                other.is_long and other.owner == job.owner for other in running
            )
        in_background = any(other.task.background for other in running)
        return not (job.task.background and in_background and heavy >= workers - 1)

    return min(
        filter(may_start, waiting),
        key=lambda job: (job.task.background and not job.is_long, load[job.owner], job.is_long),
        default=None,
    )


def job_to_displace(
    waiting: list[Job[Any]], running: list[Job[Any]], workers: int
) -> Job[Any] | None:
    """If long jobs fill the workers while a short one waits, choose the one that loses least.

    A background job displaces none, because `next_job` would only start the long one again.
    """
    blocked = len(running) == workers and all(
        job.seconds > SLICE_SECONDS or job.was_long for job in running
    )
    if blocked and any(not (job.is_long or job.task.background) for job in waiting):
        return min(running, key=lambda job: job.seconds)
    return None
