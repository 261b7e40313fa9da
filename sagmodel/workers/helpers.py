"""Spare processes for calls that cannot be trusted to stop, stay silent or survive."""

import atexit
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pkgutil import resolve_name
from typing import TypeVar

from sagmodel._util.machine import core_count
from sagmodel.workers.process import Process

T = TypeVar("T")

POLL_SECONDS = 0.05

SPARE_MEGABYTES = 150
"""A helper that has grown larger is ended after its call, which gives the memory back."""

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
"""The solvers use one thread, and each idle thread of BLAS takes memory and time to start."""

_spare: list[Process] = []
_turns = threading.Semaphore(core_count())


def call_in_helper(function: Callable[[], T], check: Callable[[], None]) -> T | None:
    """Run a picklable call in another process; return None if it failed or the process died.

    `check` is called every few moments. If it raises, the process is killed. Otherwise the process
    stays for the next call, so only the first one waits for Python to start.
    """
    while not _turns.acquire(timeout=POLL_SECONDS):
        check()
    try:
        return _call(_take(), function, check)
    finally:
        _turns.release()


def _take() -> Process:
    try:
        while not (process := _spare.pop()).is_alive:
            process.close()
    except IndexError:
        return Process(_ONE_THREAD)
    return process


def start_helper(module: str) -> None:
    """Start a process for the next call now, which imports a module meanwhile if it can."""
    _spare.append(Process(_ONE_THREAD, module))


def call_with_helper_started(module: str, call: str) -> None:
    """Start a helper that imports `module`, and meanwhile `call_by_name`."""
    start_helper(module)
    call_by_name(call)


def call_by_name(call: str) -> None:
    """Import and run ``package:function``. Whoever sends this to a worker need not load it."""
    resolve_name(call)()


def _call(process: Process, function: Callable[[], T], check: Callable[[], None]) -> T | None:
    result: T | None = None
    # Windows cannot poll a pipe, so a thread does the waiting.
    with ThreadPoolExecutor(1) as waiter:
        try:
            pending = waiter.submit(process.call, function)
            while not wait([pending], POLL_SECONDS).done:
                check()
            result = pending.result()
        finally:
            if result is None:
                process.kill()
    if result is None or process.megabytes() > SPARE_MEGABYTES:
        process.close()
    else:
        _spare.append(process)
    return result


@atexit.register
def _close_spare() -> None:
    while _spare:
        _spare.pop().close()


def _forget_parents_helpers() -> None:
    global _turns
    _spare.clear()
    _turns = threading.Semaphore(core_count())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_helpers)
