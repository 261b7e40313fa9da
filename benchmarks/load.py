"""The lesson, and then a class on one link against a lone visitor on a server of its own.

All open the link within 5 s, and then each moves one of three sliders every 2 to 6 s. The first
class is then repeated beside two greedy visitors: one solves the largest ladder game, and one runs
the largest sweep allowed. Every value that the class sees is checked against a direct solve.
"""

import argparse
import statistics
import time
from collections.abc import Coroutine, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import sagmodel
from benchmarks.classroom import class_rounds
from benchmarks.verdicts import verdict, verdicts_header
from benchmarks.visitors import Log, Settings, arrive, measure, student
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario.presets import DEFAULT
from sagmodel.solvers import warm_up
from tests.support.cases import ROOT
from tests.support.ladder import ladder
from tests.support.server import Server

SLIDERS = {"durability": range(8), "search_start": range(1, 9), "energy": range(13)}


def _greedy_links() -> list[str]:
    view = View(gap=1e-8, time_limit=limit("seconds"))
    sweep = view.replace(vary=["durability=0:19", "energy=11:30"], study=False)
    return [
        sagmodel.to_link(ladder("rough41"), view=view),
        sagmodel.to_link(ladder("grid11"), "http://localhost/Sweep", sweep),
    ]


async def _greedy(server: Server, log: Log, link: str, seconds: float) -> None:
    end = time.monotonic() + seconds
    async with arrive(server, link, log) as visitor:
        await visitor.run()
        while visitor.is_waiting and time.monotonic() < end:
            await visitor.poll()


def class_log(visitors: int, seconds: float, greedy: bool = False, checkout: Path = ROOT) -> Log:
    """Have some visitors move sliders on a checkout's server."""

    def crowd(server: Server, log: Log) -> Iterator[Coroutine[Any, Any, None]]:
        for seed in range(visitors):
            yield student(server, log, SLIDERS, seed, seconds)
        for link in _greedy_links() if greedy else []:
            yield _greedy(server, log, link, min(seconds, limit("seconds") - 1))

    return measure(crowd, checkout)


@cache
def _value(settings: Settings) -> float:
    return sagmodel.solve(sagmodel.preset(DEFAULT).replace(**dict(settings))).value


def faults_in(log: Log) -> int:
    """Count the errors, and the values that differ from a direct solve's."""
    wrong = (abs(float(shown) - _value(game)) > 1e-4 * _value(game) for game, shown in log.values)
    return len(log.errors) + sum(wrong)


def _report(who: str, log: Log, lone: float, has_targets: bool) -> None:
    """Print a class's figures. Speed and memory have targets for a class of up to 30 only."""
    faults, slow = faults_in(log), statistics.quantiles(log.changes, n=20)[-1]
    verdict(
        f"{who}: errors and wrong values", f"{faults} in {len(log.values)} pages", "0", not faults
    )
    median, opening = statistics.median(log.changes), max(log.openings)
    figure = (
        f"{slow / lone:.1f} ({slow * 1000:.0f} ms; median {median * 1000:.0f} ms; "
        f"slowest opening {opening:.1f} s)"
    )
    verdict(
        f"{who}: 95th percentile over a lone visitor",
        figure,
        "at most 4" * has_targets,
        slow <= 4 * lone,
    )
    peak = max(log.megabytes)
    verdict(f"{who}: peak memory", f"{peak:.0f} MB", "under 1000 MB" * has_targets, peak < 1000)


def main() -> None:
    """Print the measurements beside their targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, nargs="+", default=[30, 100])
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--students", type=int, default=300, help="in the lesson")
    parser.add_argument("--rounds-only", action="store_true", help="skip the sliders")
    options = parser.parse_args()
    warm_up()
    verdicts_header()
    class_rounds(options.students)
    if options.rounds_only:
        return
    lone = statistics.median(class_log(1, options.seconds).changes)
    verdict("a lone visitor's change, median", f"{lone * 1000:.0f} ms", "", True)
    for count in options.visitors:
        log = class_log(count, options.seconds)
        _report(f"{count} visitors", log, lone, has_targets=count <= 30)
        games = len(dict(log.values))
        figure = f"{log.solves} for {games} distinct games"
        verdict(f"{count} visitors: solves", figure, "one each", log.solves <= games)
    count = options.visitors[0]
    _report(f"{count} and 2 greedy", class_log(count, options.seconds, greedy=True), lone, False)


if __name__ == "__main__":
    main()
