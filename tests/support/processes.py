"""Run other processes, and wait for them."""

import subprocess
import sys
import time

from tests.support.cases import ROOT


def run_cli(*arguments, **options):
    command = [sys.executable, "-m", "sagmodel", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)


def run_python(script, **options):
    """Run a script in a new process, which must succeed, and return what it printed."""
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def at_python_start(script, folder, monkeypatch):
    """Have every Python process that starts from now on run a script first."""
    (folder / "sitecustomize.py").write_text(script)
    monkeypatch.setenv("PYTHONPATH", str(folder))


def eventually(condition, seconds=120):
    """Wait for something that must happen; the limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result
