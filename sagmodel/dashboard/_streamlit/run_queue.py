"""Start visitors' runs one after another, from a queue.

Python runs one thread at a time anyway. When dozens compete, all of them finish late, and the
threads that feed the workers and the browsers starve. In a queue, each run is as quick as alone.
"""

import inspect
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from sagmodel.dashboard._streamlit.checks import expect_parameters, expect_uses, replace

TIME_SLICE_SECONDS = 0.15
"""The next run starts after so long in any case, so that a slow one holds up nobody."""

INPUT_SECONDS = 5.0
"""On a starved server, a run may need so long to take its input, which is many time slices."""

UNQUEUED_SECONDS = 1.0
"""Without the queue nothing tells how far the other runs have got, so they are given so long."""


@dataclass(eq=False)
class _Place:
    """One run's place in the queue."""

    has_started: threading.Event = field(default_factory=threading.Event)
    has_left: threading.Event = field(default_factory=threading.Event)
    deadline: float = 0.0


_LOCK = threading.Lock()
_LAST: list[_Place] = []
_UNFINISHED: set[_Place] = set()
_OWN = threading.local()
_is_installed = False


def install() -> None:
    """Make every run wait in the queue."""
    from streamlit.runtime.scriptrunner import ScriptRunner

    global _is_installed
    run_script = inspect.unwrap(ScriptRunner._run_script)
    expect_parameters(run_script, "self", "rerun_data")
    expect_uses(ScriptRunner._run_script_thread, "_run_script")

    def run_from_queue(self: ScriptRunner, rerun_data: Any) -> None:
        _wait_in_queue()
        try:
            run_script(self, rerun_data)
        finally:
            leave_queue()

    replace(ScriptRunner, "_run_script", run_from_queue)
    _is_installed = True


def _wait_in_queue() -> None:
    _OWN.place = place = _Place()
    with _LOCK:
        ahead, _LAST[:] = _LAST.copy(), [place]
        _UNFINISHED.add(place)
    for other in ahead:
        other.has_started.wait()
        other.has_left.wait(max(other.deadline - time.monotonic(), 0))
    place.deadline = time.monotonic() + TIME_SLICE_SECONDS
    place.has_started.set()


def leave_queue() -> None:
    """Let the next run start, as before waiting for a worker. This one goes on beside it."""
    if place := vars(_OWN).pop("place", None):
        with _LOCK:
            _UNFINISHED.remove(place)
        place.has_left.set()


def wait_for_earlier_runs() -> None:
    """Wait, outside any run, until those that were asked for have had time to take their input."""
    if not _is_installed:
        time.sleep(UNQUEUED_SECONDS)
        return
    with _LOCK:
        earlier = _UNFINISHED.copy()
    for other in earlier:
        other.has_started.wait()
        other.has_left.wait(max(other.deadline + INPUT_SECONDS - time.monotonic(), 0))


def is_queue_empty() -> bool:
    """Tell whether no run is in the queue, which is always so if the patch is off."""
    return all(place.has_left.is_set() for place in _LAST.copy())
