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


class Process:
    """A running worker."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        search_path = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-c", "from sagmodel.workers.child import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **os.environ,
                **environment,
                "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
            },
            start_new_session=True,  # Ctrl-C is for the parent, which decides what stops.
        )
        assert self._popen.stdin and self._popen.stdout
        self._input, self._output = self._popen.stdin, self._popen.stdout
        self.pid = self._popen.pid
        self._writing = threading.Lock()
        self._cpu: dict[int, float] = {}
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
        """Wait for the next message's kind and pickled content; the kind may be ``"died"``."""
        try:
            kind, content = pickle.load(self._output)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return "died", b""
        return kind, content

    def call(self, function: Callable[[], Any]) -> Any:
        """Run a call and wait for its result, which is None if it failed."""
        self.send((function, False, False))
        kind, content = self.receive()
        return pickle.loads(content) if kind == "result" else None

    def health(self) -> tuple[float, float]:
        """Return the megabytes in use, and the seconds since the process last did any work.

        A process that rests may be waiting for a child, which then counts too. Children are looked
        for only then, because that reads the whole table of processes.
        """
        with suppress(psutil.Error):
            family = [psutil.Process(self.pid)]
            if not self._has_worked(family[0]):
                family += family[0].children()
                for child in family[1:]:
                    self._has_worked(child)
            megabytes = sum(member.memory_info().rss for member in family) / 1e6
            return megabytes, time.monotonic() - self._active
        return 0.0, 0.0

    def _has_worked(self, process: psutil.Process) -> bool:
        cpu, before = sum(process.cpu_times()[:2]), self._cpu.get(process.pid)
        self._cpu[process.pid] = cpu
        if cpu != before:
            self._active = time.monotonic()
        return bool(cpu != before)

    @property
    def is_alive(self) -> bool:
        """Whether the process still runs."""
        return self._popen.poll() is None

    def kill(self) -> None:
        """End the process now."""
        self._popen.kill()
        self._popen.wait()

    def close(self) -> None:
        """End the process, and release its pipes."""
        self.kill()
        with suppress(OSError):
            self._input.close()
        self._output.close()


def run_aside(function: Callable[[], object]) -> None:
    """Run a call once in a process of its own, which yields the cores to all others."""
    process = Process({})
    with suppress(psutil.Error):
        psutil.Process(process.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))

    def run() -> None:
        process.call(function)
        process.close()

    threading.Thread(target=run, daemon=True).start()
