"""Solve many games on this machine's cores."""

from collections.abc import Callable, Generator, Sequence
from itertools import islice
from typing import TypeVar

from sagmodel._util.machine import THREADS_VARIABLE, core_count, memory_quota
from sagmodel.limits import WORKER_BASE_MB
from sagmodel.sweeps._definition import Point
from sagmodel.workers.jobs import Job, Task, WorkerError
from sagmodel.workers.pool import Pool

T = TypeVar("T")


def run_locally(
    call: Callable[[Point], Callable[..., T]],
    failed: Callable[[WorkerError], T],
    todo: Sequence[Point],
    jobs: int | None = None,
) -> Generator[tuple[Point, T], None, None]:
    """Yield each point with the result of its `call`, or of `failed` if its worker died twice.

    The workers are single-threaded: whole games share cores better than one game's threads do.
    """
    jobs = jobs or _most_jobs()
    single = dict.fromkeys([THREADS_VARIABLE, "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1")
    points, open_jobs = iter(todo), dict[Point, Job[T]]()
    with Pool(min(jobs, len(todo)), shared=False, environment=single) as pool:
        while True:
            for point in islice(points, 4 * jobs - len(open_jobs)):
                open_jobs[point] = pool.submit(Task(point, call(point)))
            if not open_jobs:
                return
            next(iter(open_jobs.values())).finished.wait(0.02)
            for point in [point for point, job in open_jobs.items() if job.finished.is_set()]:
                try:
                    yield point, open_jobs.pop(point).result()
                except WorkerError as error:
                    yield point, failed(error)


def _most_jobs() -> int:
    """Return a process for each core, if a container's memory holds them and their parent."""
    return max(1, int(min(core_count(), memory_quota() / WORKER_BASE_MB - 1)))
