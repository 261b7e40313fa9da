"""Run other processes, and wait for them."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import pytest

from tests.support.cases import ROOT

T = TypeVar("T")


def run_cli(*arguments: object, **options: Any) -> "subprocess.CompletedProcess[str]":
    command = [sys.executable, "-m", "sagmodel", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)


def run_python(script: str, **options: Any) -> str:
    """Run a script in a new process, which must succeed, and return what it printed."""
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return str(done.stdout)


def at_python_start(script: str, folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Have every Python process that starts from now on run a script first."""
    (folder / "sitecustomize.py").write_text(script)
    monkeypatch.setenv("PYTHONPATH", str(folder))


def eventually(condition: Callable[[], T], seconds: float = 120) -> T:
    """Wait for something that must happen; the limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result
