"""A pool of warm workers with a bounded queue and a bounded cache, shared by all its callers."""

import atexit
import pickle
import threading
import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any, Self

from sagmodel.limits import limit
from sagmodel.workers.cache import Cache
from sagmodel.workers.jobs import Job, T, Task, WorkerError, job_to_displace, next_job
from sagmodel.workers.process import Process

LEASE_SECONDS = 5.0
"""Work that nobody has asked about for so long is cancelled."""

HEAD_START_SECONDS = 8.0
"""A shared pool starts one worker, and the others after so long."""

HUNG_SECONDS = 5.0
DROPPING_SECONDS = 0.2
GRACE_SECONDS = 0.7
OVERRUN_SECONDS = 10.0

_FAILURES = {
    "died": "The solver stopped unexpectedly, twice. Try again, or make the game smaller.",
    "hung": "The solver stopped responding, twice. Try again, or make the game smaller.",
    "memory": "The solver ran out of memory. Reduce the cells, horizon, energy or reach.",
    "overrun": (
        "The solver ran past its time limit and was stopped. Allow more time, or use the method "
        "auto."
    ),
    "crashed": (
        "The solver failed on this game. Try again, and if it still fails, send the game's link "
        "to whoever runs this server; its log has the details."
    ),
}


@dataclass
class _Slot:
    """One worker, its job, and why and since when it is being stopped."""

    process: Process | None = None
    preparing: bool = False
    is_idle: bool = False
    job: Job[Any] | None = None
    stop_reason: str = ""
    asked: float = 0.0

    @property
    def is_nearly_free(self) -> bool:
        """Whether it waits for a job, or has only just been asked to drop one."""
        is_dropping = self.job is not None and self.stop_reason == "cancelled"
        return self.is_idle or (is_dropping and time.monotonic() < self.asked + DROPPING_SECONDS)


def _ask_to_stop(slot: _Slot, process: Process, why: str) -> None:
    if process.ask_to_stop():
        slot.stop_reason, slot.asked = why, time.monotonic()


class Pool:
    """Runs tasks in worker processes, and replaces those that die, hang or grow too large.

    Parameters
    ----------
    workers
        The number of processes.
    shared
        Whether many owners compete. If so the order is fair, unwanted work is cancelled, and a
        worker's memory is capped. If not, tasks run first come, first served.
    prepare
        Called once in each new worker, before its first task.
    environment
        Extra environment variables for the workers.
    """

    def __init__(
        self,
        workers: int,
        shared: bool = True,
        prepare: Callable[[], object] | None = None,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._shared, self._prepare, self._environment = shared, prepare, environment or {}
        self._changed = threading.Condition()
        self._open: dict[Hashable, Job[Any]] = {}
        self._cache = Cache()
        self._slots = [_Slot() for _ in range(workers)]
        self._closed = False
        self.runs, self._began = 0, time.monotonic()
        for slot in self._slots:
            threading.Thread(target=self._serve, args=(slot,), daemon=True).start()
        threading.Thread(target=self._watch, daemon=True).start()
        atexit.register(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, task: Task[T], owner: Hashable = None) -> Job[T]:
        """Return the task's job, new or shared. Submit it again now and then to keep it alive."""
        with self._changed:
            job = self._cache.get(task.key) or self._open.get(task.key)
            if job is None:
                room = limit("queue") / (2 if task.background else 1)
                if self._shared and len(self._open) >= room:
                    raise WorkerError("The server is busy. Try again in a moment.")
                job = self._open[task.key] = Job(task, owner)
            if not job.finished.is_set():
                urgent = job.task.background and not task.background
                if urgent:
                    job.task = task
                if urgent or not job.leases:
                    self._changed.notify_all()
                job.leases[owner] = time.monotonic()
                for slot in self._slots:  # What this job replaces need not wait for `_watch`.
                    if slot.job and slot.process and not (slot.job.leases or slot.stop_reason):
                        _ask_to_stop(slot, slot.process, "cancelled")
            return job

    def release(self, owner: Hashable) -> None:
        """Withdraw an owner's interest in all work; what nobody else wants is cancelled."""
        with self._changed:
            for job in self._open.values():
                job.leases.pop(owner, None)

    def forget_failures(self) -> None:
        """Let failed tasks be tried again at once."""
        with self._changed:
            self._cache.forget_failures()

    def is_idle(self) -> bool:
        """Tell whether no job is waiting or running."""
        with self._changed:
            return not any(self._queues())

    def busy(self) -> dict[int, Job[Any]]:
        """Return the running jobs, by the id of their worker's process."""
        with self._changed:
            return {slot.process.pid: slot.job for slot in self._slots if slot.process and slot.job}

    def close(self) -> None:
        """End all workers."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for slot in self._slots:
                if slot.process:
                    slot.process.kill()
        atexit.unregister(self.close)

    def _queues(self) -> tuple[list[Job[Any]], list[Job[Any]]]:
        waiting = [job for job in self._open.values() if job.started is None and job.leases]
        return waiting, [slot.job for slot in self._slots if slot.job]

    def _serve(self, slot: _Slot) -> None:
        """Keep one worker alive and fed."""
        if self._shared and self._prepare and slot is not self._slots[0]:
            self._await_turn_to_start()
        while not self._closed:
            with self._changed:
                if self._closed:
                    return
                process = slot.process = Process(self._environment)
            if self._prepare:
                slot.preparing = True
                process.call(self._prepare)
                slot.preparing = False
            room = 0.0  # A worker that has loaded something large keeps as much free for the next.
            # Even a worker that died at its start takes a job, so that the failure is reported.
            while job := self._take(slot):
                room = max(room, job.task.megabytes)
                if self._shared and process.megabytes() + room > limit("worker_mb"):
                    process.close()  # That gives back what its earlier jobs have loaded.
                    process = slot.process = Process(self._environment)
                    room = job.task.megabytes
                process.send((job.task.function, job.task.stoppable, job.task.watched))
                while (message := process.receive())[0] in {"bounds", "draft"}:
                    name = "history" if message[0] == "bounds" else "draft"
                    setattr(job, name, pickle.loads(message[1]))
                    if job.draft:
                        job.has_answer.set()
                self._settle(slot, job, *message)
                if message[0] in {"died", "memory"} or not process.is_alive:
                    break
            process.close()

    def _await_turn_to_start(self) -> None:
        """Leave the cores to the first worker and its first visitor, unless jobs wait for more."""
        end = self._began + HEAD_START_SECONDS
        with self._changed:
            while not (self._closed or time.monotonic() > end):
                waiting, running = self._queues()
                if running and not all(job.task.is_prefetch for job in waiting):
                    return
                self._changed.wait(0.1)

    def _take(self, slot: _Slot) -> Job[Any] | None:
        with self._changed:
            while not self._closed:
                waiting, running = self._queues()
                job = (
                    next_job(waiting, running, len(self._slots))
                    if self._shared
                    else next(iter(waiting), None)
                )
                # The first free worker gets it, having most likely loaded the solver for it.
                earlier = takewhile(lambda other: other is not slot, self._slots)
                if job and not any(other.is_nearly_free for other in earlier):
                    slot.job, slot.stop_reason, slot.asked = job, "", 0.0
                    job.started = time.monotonic()
                    self.runs += not job.task.is_prefetch
                    self._changed.notify_all()
                    return job
                slot.is_idle = True
                self._changed.wait(DROPPING_SECONDS if job else None)
                slot.is_idle = False
                if slot.process and not slot.process.is_alive:
                    self._changed.notify_all()
                    break
        return None

    def _settle(self, slot: _Slot, job: Job[Any], ending: str, content: bytes) -> None:
        """Finish a job, or put it back in the queue."""
        outcome = pickle.loads(content) if ending in {"result", "refused"} else None
        with self._changed:
            cut_short = ending == "died" or (slot.asked and job.task.stoppable)
            ending = slot.stop_reason if slot.stop_reason and cut_short else ending
            job.was_long = ending == "displaced" or job.was_long
            job.failures += ending in {"died", "hung"}
            slot.job = job.started = None
            self._changed.notify_all()
            if ending in {"cancelled", "displaced"} or (
                ending in {"died", "hung"} and job.failures < 2
            ):
                return
            job.outcome = WorkerError(_FAILURES[ending]) if ending in _FAILURES else outcome
            # The cache counts the outcome alone, so the draft and the task's arguments go.
            job.draft, job.task = None, replace(job.task, function=object)
            self._cache.add(self._open.pop(job.task.key), len(content))
            job.finished.set()
            job.has_answer.set()

    def _watch(self) -> None:
        while not self._closed:
            time.sleep(0.1)
            with self._changed:
                if self._shared:
                    self._drop_unwanted()
                stopping = any(slot.job and slot.stop_reason for slot in self._slots)
                fair = self._shared and not stopping
                displaced = job_to_displace(*self._queues(), len(self._slots)) if fair else None
                for slot in self._slots:
                    if slot.job and slot.process:
                        self._stop_if_needed(slot, slot.job, slot.process, slot.job is displaced)
                    elif (
                        slot.preparing
                        and slot.process
                        and slot.process.idle_seconds() > HUNG_SECONDS
                    ):
                        slot.process.kill()

    def _drop_unwanted(self) -> None:
        now = time.monotonic()
        for key, job in list(self._open.items()):
            job.leases = {owner: at for owner, at in job.leases.items() if now < at + LEASE_SECONDS}
            if not job.leases and job.started is None:
                del self._open[key]

    def _stop_if_needed(
        self, slot: _Slot, job: Job[Any], process: Process, displaced: bool
    ) -> None:
        faults = {
            "memory": self._shared and process.megabytes() > limit("worker_mb"),
            "hung": process.idle_seconds() > HUNG_SECONDS,
            "overrun": job.seconds > job.task.seconds + OVERRUN_SECONDS,
        }
        if fault := next((name for name, found in faults.items() if found), ""):
            slot.stop_reason = fault
            process.kill()
        elif not slot.stop_reason and (displaced or not job.leases):
            _ask_to_stop(slot, process, "displaced" if displaced else "cancelled")
        elif slot.asked and time.monotonic() > slot.asked + GRACE_SECONDS:
            process.kill()
