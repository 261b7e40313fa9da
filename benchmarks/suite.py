"""Time `run.py test` and `.ci/run`, beside another commit in one run. That takes about an hour.

Each command gets a fresh clone, so uncommitted changes do not count. `run.py test` is timed once
the clone is set up, and `.ci/run` with its set-up. Run `.ci/run` once before, for the programs that
it installs. CPU seconds leave out the processes that end after their parent.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from benchmarks.verdicts import verdict, verdicts_header
from tests.support.cases import ROOT

BEFORE_PARALLEL = "dcc1b7c"
TESTS = [sys.executable, "run.py", "test"]
COMMANDS = {"test": ("python3 run.py test", 0.25), "ci": (".ci/run", 0.5)}
"""Each command, and the most that it may take of the other commit's time."""


class Timing(NamedTuple):
    """One run of a command. `summary` is pytest's count of the tests."""

    seconds: float
    cpu_seconds: float
    has_passed: bool
    summary: str


def _cpu_of_children() -> float:
    return os.times().children_user + os.times().children_system


def time_command(name: str, commit: str, selection: str) -> Timing:
    """Run one of `COMMANDS` in a clone of a commit. If it fails, show the end of its output."""
    variables = {key: value for key, value in os.environ.items() if key != "CI"}
    variables["PYTEST_ADDOPTS"] = selection
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as clone:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
        subprocess.run(["git", "switch", "--quiet", "--detach", commit], cwd=clone, check=True)
        if name == "test":
            set_up = [*TESTS, "--version"]
            subprocess.run(set_up, cwd=clone, env=variables, stdout=sys.stderr, check=True)
        began, cpu_before = time.perf_counter(), _cpu_of_children()
        done = subprocess.run(
            TESTS if name == "test" else ["bash", ".ci/run"],
            cwd=clone,
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        seconds, cpu_seconds = time.perf_counter() - began, _cpu_of_children() - cpu_before
    lines = done.stdout.decode(errors="replace").splitlines()
    if done.returncode:
        print(*lines[-100:], sep="\n", file=sys.stderr)
    counts = [line.strip("= ") for line in lines if line.startswith("=") and " in " in line]
    summary = counts[-1] if counts else "no test ran"
    return Timing(seconds, cpu_seconds, done.returncode == 0, summary)


def main() -> None:
    """Print both sides' times, and their ratios beside the targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=BEFORE_PARALLEL)
    parser.add_argument("--only", choices=COMMANDS, help="time just this command")
    parser.add_argument("--select", default="", help="pytest's arguments, to time some tests only")
    options = parser.parse_args()
    timings: dict[str, list[Timing]] = {}
    print("| command | commit | seconds | CPU seconds | tests |\n" + "| --- " * 5 + "|")
    for name in [options.only] if options.only else COMMANDS:
        # This side goes first, so that the package caches that it fills can only help the other.
        for commit in ("HEAD", options.commit):
            timing = time_command(name, commit, options.select)
            timings.setdefault(name, []).append(timing)
            figures = f"{timing.seconds:.0f} | {timing.cpu_seconds:.0f} | {timing.summary}"
            print(f"| {COMMANDS[name][0]} | {commit} | {figures} |", flush=True)
    verdicts_header()
    for name, (ours, theirs) in timings.items():
        (command, most), ratio = COMMANDS[name], ours.seconds / theirs.seconds
        have_passed = ours.has_passed and theirs.has_passed
        figure = f"{ratio:.2f}" + ("" if have_passed else ", but a run failed")
        target = "" if options.select else f"{most:.2f}"
        verdict(command, figure, target, have_passed and ratio <= most)


if __name__ == "__main__":
    main()
