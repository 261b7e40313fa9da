"""This checkout's solvers against those of another commit, side by side in one run.

Both versions stay loaded, each in a process of its own, and solve each game in turn. The fastest of
the repeats counts, since other work on the machine only ever adds time.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import sagmodel
from tests.support.ladder import OTHERS, large_game

ROOT = Path(__file__).parents[1]
SOLVER = """
import json, sys, time, sagmodel
sagmodel.solvers.warm_up()
sagmodel.solvers.warm_up_small()
for line in sys.stdin:
    fields, options = json.loads(line)
    scenario, began = sagmodel.Scenario.from_dict(fields), time.perf_counter()
    solution = sagmodel.solve(scenario, **options)
    seconds = time.perf_counter() - began
    print(json.dumps([seconds, solution.lower_bound, solution.upper_bound]), flush=True)
"""


def _cases() -> list[tuple[str, sagmodel.Scenario, float]]:
    small = [(name, sagmodel.preset(name), 1e-4) for name in ("paper-4.1-tc2", "paper-4.2-tc4")]
    large = [
        (name, large_game(name), gap)
        for name in ("grid11", "line30", "line50", "rough15", *OTHERS)
        for gap in (1e-3, 1e-6)
    ]
    return [*small, *large, ("rough21", large_game("rough21"), 1e-3)]


def _solve(solver: "subprocess.Popen[str]", scenario: sagmodel.Scenario, gap: float) -> list[float]:
    """Return the seconds and both bounds."""
    assert solver.stdin and solver.stdout
    request = [scenario.to_dict(), {"gap": gap, "even": None}]
    print(json.dumps(request), file=solver.stdin, flush=True)
    return list(json.loads(solver.stdout.readline()))


def main() -> None:
    """Print each game's two times and their ratio, and check that the bounds overlap."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--repeats", type=int, default=3)
    options, ratios = parser.parse_args(), []
    with ExitStack() as stack:
        other = stack.enter_context(tempfile.TemporaryDirectory())
        archive = subprocess.check_output(["git", "archive", options.commit, "sagmodel"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=other, check=True)
        command, pipe = [sys.executable, "-c", SOLVER], subprocess.PIPE
        solvers = [
            stack.enter_context(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=at, text=True)
            )
            for at in (ROOT, other)
        ]
        for solver in solvers:  # Neither may still be compiling while the other is timed.
            _solve(solver, sagmodel.preset("ring"), 1e-3)
        print(
            f"| game | gap | this | {options.commit} | ratio | same value |\n" + "| --- " * 6 + "|"
        )
        for name, scenario, gap in _cases():
            runs = [[_solve(s, scenario, gap) for s in solvers] for _ in range(options.repeats)]
            seconds, lowers, uppers = zip(*map(min, zip(*runs, strict=True)), strict=True)
            ratios.append(seconds[0] / seconds[1])
            agrees = "yes" if max(lowers) <= min(uppers) * (1 + 1e-12) else "NO"
            times = f"{seconds[0]:.3g} s | {seconds[1]:.3g} s | {ratios[-1]:.2f}"
            print(f"| {name} | {gap:.0e} | {times} | {agrees} |", flush=True)
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
