"""The slow steps of `run.py`, which runs this module with the new environment's Python.

``python -m sagmodel._util.installer FILE`` installs a file's pinned wheels, by uv if it can be had
and by pip otherwise. With ``--compile`` instead of a file, it compiles the solver for large games.
"""

import os
import queue
import re
import shutil
import subprocess
import sys
import sysconfig
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from sagmodel._util import index_settings

UV = "uv==0.13.15"
OLDEST_UV = (0, 9)
"""An older one on the PATH is passed over. It may ignore a variable that names the index."""

QUIET_SECONDS = 5.0

_PIP_INSTALL = [sys.executable, "-m", "pip", "install", "--only-binary=:all:"]
_CREDENTIALS = re.compile(rb"(?<=://)[^/\s]+@")
_OTHER_PLATFORMS = re.compile(rb"^Ignoring \S+ markers .*\n", re.MULTILINE)


def run_with_progress(command: Sequence[str], variables: Mapping[str, str]) -> bool:
    """Pass on a command's output, speak up when it falls silent, and tell whether it succeeded."""
    pieces: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    began, at_line_start = time.monotonic(), True
    process = subprocess.Popen(
        command, env={**os.environ, **variables}, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )

    def read() -> None:
        assert process.stdout
        with suppress(OSError, ValueError):  # After Ctrl-C, the pipe is closed under this thread.
            while piece := os.read(process.stdout.fileno(), 65536):
                pieces.put(piece)
        pieces.put(b"")

    threading.Thread(target=read, daemon=True).start()
    with process:
        while True:
            try:
                piece = pieces.get(timeout=QUIET_SECONDS)
            except queue.Empty:
                if at_line_start:  # Otherwise pip is asking for a user's name.
                    print(f"Still working, after {time.monotonic() - began:.0f} s.", flush=True)
                continue
            if not piece:
                return process.wait() == 0
            at_line_start = piece.endswith(b"\n")
            sys.stdout.buffer.write(_CREDENTIALS.sub(b"****@", _OTHER_PLATFORMS.sub(b"", piece)))
            sys.stdout.flush()


def _is_recent(uv: str) -> bool:
    try:
        answer = subprocess.run([uv, "--version"], capture_output=True, text=True).stdout
    except OSError:
        return False
    return tuple(map(int, re.findall(r"\d+", answer)[:2])) >= OLDEST_UV


def find_uv() -> str | None:
    """Return the path of a usable uv: the one on the PATH, or else the environment's."""
    found = (shutil.which("uv", path=path) for path in (None, sysconfig.get_path("scripts")))
    return next((uv for uv in found if uv and _is_recent(uv)), None)


def _run_uv(uv: str, arguments: Sequence[str], variables: Mapping[str, str]) -> bool:
    command = [uv, "pip", "install", "--python", sys.executable, "--only-binary=:all:", *arguments]
    if sys.stderr.isatty():  # There uv draws bars that keep moving.
        return subprocess.call(command, env={**os.environ, **variables}) == 0
    return run_with_progress(command, variables)


def _compile_bytecode() -> None:
    """Compile the libraries on all cores, but for their own tests, which nothing imports.

    Unlike pip, uv leaves each module to its first import, and so spares most of them. That will
    not do where Python may not keep the result. A file that cannot be compiled is passed over.
    """
    print("Compiling the libraries, since PYTHONDONTWRITEBYTECODE is set.", flush=True)
    flags = ["-qq", "-j0", "-x", r"site-packages.*[/\\]tests[/\\]"]
    run_with_progress(
        [sys.executable, "-m", "compileall", *flags, sysconfig.get_path("purelib")], {}
    )


def install(requirements: str) -> bool:
    """Install a file's packages beside this Python, and tell whether that succeeded."""
    pip_settings, uv_indexes = index_settings.read_pip_settings(), index_settings.read_uv_indexes()
    for_pip = index_settings.variables_for_pip(pip_settings, uv_indexes)
    try:
        flags, for_uv = index_settings.settings_for_uv(pip_settings, uv_indexes)
    except index_settings.OnlyPipError as error:
        reason = str(error)
    else:
        if not (uv := find_uv()):
            print("Fetching uv, which installs faster than pip.", flush=True)
            run_with_progress([*_PIP_INSTALL, "--disable-pip-version-check", UV], for_pip)
            uv = find_uv()
        if uv and _run_uv(uv, [*flags, "-r", requirements], for_uv):
            if sys.dont_write_bytecode:
                _compile_bytecode()
            return True
        reason = "uv failed" if uv else "uv could not be had"
    print(f"Using pip, since {reason}. This takes a few minutes.", flush=True)
    return run_with_progress([*_PIP_INSTALL, "-r", requirements], for_pip)


def compile_solver() -> bool:
    """Fill numba's cache, and tell whether that succeeded."""
    script = "import sagmodel.solvers; sagmodel.solvers.warm_up()"
    return run_with_progress([sys.executable, "-c", script], {})


if __name__ == "__main__":
    try:
        succeeded = compile_solver() if sys.argv[1] == "--compile" else install(sys.argv[1])
    except KeyboardInterrupt:  # run.py gets it too, and says what to do.
        succeeded = False
    sys.exit(0 if succeeded else 1)
