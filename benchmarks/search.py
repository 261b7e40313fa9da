"""What real searches guarantee within a time limit, and the time to make their games."""

import time
from typing import Any

import sagmodel
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.solution import digits
from sagmodel.solvers import warm_up

SECONDS = 10
FAST: dict[str, Any] = {
    "latitude": 40,
    "longitude": -40,
    "hours": 8,
    "knots": 10,
    "delay_hours": 1,
    "sensors": 24,
    "per_hour": 6,
    "range_km": 3.704,
    "life_hours": 3,
}
SLOW = FAST | {"knots": 6, "delay_hours": 1.5, "sensors": 30, "per_hour": 12}
SLOW |= {"range_km": 5, "life_hours": 2}
SEARCHES = {
    "10 knots, open sea": (FAST, 0.12),
    "the same, 6 at one moment": (FAST | {"at_once": 6}, 0),
    "the same as the first, off Gibraltar": (FAST | {"latitude": 36, "longitude": -5.8333}, 0),
    "6 knots, open sea": (SLOW, 0.25),
    "the same, among Bergen's islands": (SLOW | {"latitude": 60.3, "longitude": 4.8}, 0),
}


def main() -> None:
    """Print the measurements beside their targets."""
    warm_up()
    verdicts_header()
    for name, (fields, least) in SEARCHES.items():
        began = time.perf_counter()
        game = sagmodel.plan_search(**fields)
        made = time.perf_counter()
        plan = sagmodel.deploy(game, SECONDS)
        times = f"{made - began:.1f} s to plan, {time.perf_counter() - made:.1f} s to deploy"
        figure = f"{digits.percent_at_least(plan.exposure)}; {times}"
        verdict(name, figure, f"{least:.0%}" if least else "", plan.guarantee >= least)


if __name__ == "__main__":
    main()
