"""Whether the server's memory levels off.

Thirty visitors move five sliders, so that nearly every change is a new game. Each leaves after a
minute, and a new one takes the seat.
"""

import argparse
import time

import numpy as np

from benchmarks.verdicts import verdict, verdicts_header
from benchmarks.visitors import Log, measure, student
from sagmodel.solvers import warm_up
from tests.support.server import Server

SEATS = 30
SLIDERS = {
    "durability": range(8),
    "search_start": range(1, 9),
    "energy": range(13),
    "cells": range(6, 21),
    "horizon": range(8, 11),
}


async def _seat(server: Server, log: Log, seed: int, end: float) -> None:
    while (left := end - time.monotonic()) > 0:
        await student(server, log, SLIDERS, seed, min(left, 60))
        seed += SEATS


def main() -> None:
    """Print the memory minute by minute, and the measurements beside their targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=21)
    minutes = parser.parse_args().minutes
    warm_up()
    log = measure(
        lambda server, log: [
            _seat(server, log, seat, time.monotonic() + 60 * minutes) for seat in range(SEATS)
        ]
    )
    # A busy machine takes fewer than 60 samples a minute.
    sizes = [float(np.median(samples)) for samples in np.array_split(log.megabytes, minutes)]
    print(f"{len(log.openings)} visitors, {len(log.values)} pages and {log.solves} solves.")
    print("MB by minute:", ", ".join(f"{size:.0f}" for size in sizes))
    verdicts_header()
    verdict("errors", str(len(log.errors)), "0", not log.errors)
    peak, growth = max(log.megabytes), sizes[-1] / sizes[-1 - minutes // 3] - 1
    verdict("peak memory", f"{peak:.0f} MB", "under 1000 MB", peak < 1000)
    verdict("growth in the last third", f"{growth:.1%}", "under 1%", growth < 0.01)


if __name__ == "__main__":
    main()
