"""This checkout's solvers against those of another commit, side by side in one run.

Both versions stay loaded, each in a process of its own, and solve each game in turn. The fastest of
the repeats counts, since other work on the machine only ever adds time.
"""

import argparse
import json
import statistics
import subprocess
import sys
from contextlib import ExitStack

import sagmodel
from benchmarks.checkouts import RELEASE, checkout
from tests.support.cases import ROOT
from tests.support.ladder import FRESH_SEED, MAIN, OTHERS, large_game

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


def _cases(gaps: list[float], seed: int) -> list[tuple[str, sagmodel.Scenario, float]]:
    return [(name, large_game(name, seed), gap) for name in (*MAIN, *OTHERS) for gap in gaps]


def _solve(solver: "subprocess.Popen[str]", scenario: sagmodel.Scenario, gap: float) -> list[float]:
    """Return the seconds and both bounds."""
    assert solver.stdin and solver.stdout
    request = [scenario.to_dict(), {"gap": gap, "even": None}]
    print(json.dumps(request), file=solver.stdin, flush=True)
    return list(json.loads(solver.stdout.readline()))


def main() -> None:
    """Print each game's two times and their ratio, and check that the bounds overlap."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=RELEASE)
    parser.add_argument("--gaps", type=float, nargs="+", default=[1e-4])
    parser.add_argument("--seed", type=int, default=FRESH_SEED, help="draws the maps")
    parser.add_argument("--repeats", type=int, default=3)
    options, ratios = parser.parse_args(), []
    with ExitStack() as stack:
        other = stack.enter_context(checkout(options.commit))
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
        for name, scenario, gap in _cases(options.gaps, options.seed):
            runs = [[_solve(s, scenario, gap) for s in solvers] for _ in range(options.repeats)]
            seconds, lowers, uppers = zip(*map(min, zip(*runs, strict=True)), strict=True)
            ratios.append(seconds[0] / seconds[1])
            agrees = "yes" if max(lowers) <= min(uppers) * (1 + 1e-12) else "NO"
            times = f"{seconds[0]:.3g} s | {seconds[1]:.3g} s | {ratios[-1]:.2f}"
            print(f"| {name} | {gap:.0e} | {times} | {agrees} |", flush=True)
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
