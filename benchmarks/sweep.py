"""A sweep of 200 mid-size games on one process and on two, start-up included."""

import time

import sagmodel
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.solvers import warm_up
from tests.support.ladder import ladder


def main() -> None:
    """Print both times and their ratio."""
    warm_up()
    vary = {"durability": range(5), "energy": range(8, 18), "search_start": range(2, 6)}
    seconds, tables = [], []
    for jobs in (1, 2):
        began = time.perf_counter()
        tables.append(sagmodel.sweep(ladder("grid11"), vary, jobs=jobs, gap=1e-4, progress=False))
        seconds.append(time.perf_counter() - began)
    agree = (tables[1]["status"] == "optimal").all() and tables[0].equals(tables[1])
    verdicts_header()
    figure = f"{seconds[0] / seconds[1]:.2f} ({seconds[0]:.1f} s against {seconds[1]:.1f} s)"
    verdict(
        f"{len(tables[0])} games, two processes: times faster",
        figure,
        "at least 1.7",
        bool(agree) and seconds[0] >= 1.7 * seconds[1],
    )


if __name__ == "__main__":
    main()
