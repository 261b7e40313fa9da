"""The parent's handle on one worker process.

`multiprocessing` would run the caller's main script again in each worker, which breaks under
Streamlit and in scripts without a main guard. A plain subprocess does not.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

FAMILY_SECONDS = 1.0
"""A worker's descendants are looked for so often, because that reads the table of all processes."""

CREATE_NEW_PROCESS_GROUP = 0x200
"""Windows' flag for a process that Ctrl-C does not reach; `subprocess` names it only there."""


def out_of_ctrl_c() -> dict[str, Any]:
    """Return `Popen`'s options that leave Ctrl-C to the parent, which decides what stops."""
    if sys.platform == "win32":
        return {"creationflags": CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


class Process:
    """A running worker. It imports the module `preload`, if one is named, before its first task."""

    def __init__(self, environment: Mapping[str, str], preload: str = "") -> None:
        script = f"from sagmodel.workers.child import serve; serve({preload!r})"
        search_path = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **os.environ,
                **environment,
                "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
            },
            **out_of_ctrl_c(),
        )
        assert self._popen.stdin and self._popen.stdout
        self._input, self._output = self._popen.stdin, self._popen.stdout
        self.pid = self._popen.pid
        self._writing = threading.Lock()
        self._cpu: dict[int, float] = {}
        self._members: list[psutil.Process] = []
        self._listed = -FAMILY_SECONDS
        self._active = time.monotonic()

    def send(self, message: object) -> None:
        """Hand over a task. If the process is dead, `receive` tells."""
        self._active = time.monotonic()
        with self._writing, suppress(OSError, ValueError):
            pickle.dump(message, self._input, protocol=5)
            self._input.flush()

    def ask_to_stop(self) -> bool:
        """Ask the running task to stop, unless it is still being sent."""
        if self._writing.locked():
            return False
        self.send(None)
        return True

    def receive(self) -> tuple[str, bytes]:
        """Wait for the next message's tag and pickled content; the tag may be ``"died"``."""
        try:
            tag, content = pickle.load(self._output)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return "died", b""
        return tag, content

    def call(self, function: Callable[[], Any]) -> Any:
        """Run a call and wait for its result, which is None if it failed."""
        self.send((function, False, False))
        tag, content = self.receive()
        return pickle.loads(content) if tag == "result" else None

    def _family(self, most_age: float = FAMILY_SECONDS) -> list[psutil.Process]:
        """Return the process with all its descendants.

        On Windows the process is a venv's stub, whose child is the real Python. A worker's helper,
        which runs CBC, is such a pair again.
        """
        if time.monotonic() >= self._listed + most_age:
            self._members, self._listed = [], time.monotonic()
            with suppress(psutil.Error):
                head = psutil.Process(self.pid)
                self._members = [head, *head.children(recursive=True)]
        return self._members

    def megabytes(self) -> float:
        """Return the memory that the process and its descendants use."""
        total = 0
        for member in self._family():
            with suppress(psutil.Error):
                memory = member.memory_info()
                # Libraries are mapped once for all processes, and Linux can drop them at need.
                total += memory.rss - getattr(memory, "shared", 0)
        return total / 1e6

    def idle_seconds(self) -> float:
        """Return the time since the process or a descendant was last seen to do any work."""
        before, self._cpu = self._cpu, {}
        for member in self._family():
            with suppress(psutil.Error):
                self._cpu[member.pid] = sum(member.cpu_times()[:2])
        if self._cpu != before:
            self._active = time.monotonic()
        return time.monotonic() - self._active

    @property
    def is_alive(self) -> bool:
        """Whether the process still runs."""
        return self._popen.poll() is None

    def kill(self) -> None:
        """End the process and its descendants now."""
        descendants = self._family(most_age=0)[1:] if self.is_alive else []
        self._popen.kill()
        for descendant in descendants:
            with suppress(psutil.Error):
                descendant.kill()
        self._popen.wait()

    def close(self) -> None:
        """End the process, and release its pipes."""
        self.kill()
        with suppress(OSError):
            self._input.close()
        self._output.close()


def run_aside(function: Callable[[], object], delay: float = 0.0) -> None:
    """After a delay, run a call in a process of its own, which yields the cores to all others."""

    def run() -> None:
        time.sleep(delay)
        process = Process({})
        with suppress(psutil.Error):
            psutil.Process(process.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
        process.call(function)
        process.close()

    threading.Thread(target=run, daemon=True).start()
