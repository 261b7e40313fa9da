"""The ``solve`` command, and how other commands solve a game."""

import argparse
import json
import sys

from sagmodel._util.arrays import Floats
from sagmodel.cli._cautions import warn_about_map
from sagmodel.cli.inputs import read_game
from sagmodel.cli.outcomes import DONE, GAP_OPEN, remark
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution.paths import worth_listing
from sagmodel.solution.progress import share_closed
from sagmodel.solution.summary import STOPPED, TABLE_TITLES, headline, summary
from sagmodel.solvers import solve


def solved(scenario: Scenario, options: argparse.Namespace) -> Solution:
    """Solve a game, with a progress bar on a terminal."""
    settings = scenario, options.method, options.gap, options.time_limit
    if not (sys.stderr and sys.stderr.isatty()):
        return solve(*settings, even=options.even)

    from tqdm import tqdm

    style = "solving {bar} {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=style, leave=False, delay=0.5, miniters=0) as bar:

        def show(draft: Solution) -> None:
            value = digits.between(draft.lower_bound, draft.upper_bound)
            bar.set_description_str(
                f"value {value}, gap {digits.gap_text(draft.gap)}", refresh=False
            )
            bar.update(share_closed(draft.gap, options.gap) - bar.n)

        return solve(*settings, even=options.even, progress=show)


def run_solve(options: argparse.Namespace) -> int:
    """Solve a game, and certify the answer."""
    solution = solved(read_game(options), options)
    if options.json:
        print(json.dumps(solution.to_dict(options.paths)))
    else:
        _print_solution(solution, options.paths)
    return verdict(solution, options)


def verdict(solution: Solution, options: argparse.Namespace) -> int:
    """Say what falls short of the options, and return the exit status."""
    warn_about_map(solution.scenario)
    if solution.status != Status.OPTIMAL:
        remark(f"{STOPPED[solution.status]} The bounds are true, but the gap is still open.")
        return GAP_OPEN
    if options.even and not solution.even:
        remark("the most even equilibrium was not certified, so this is another one")
    return DONE


def _print_solution(solution: Solution, paths: bool) -> None:
    print(headline(solution), end="\n\n")
    for name, text in summary(solution).items():
        print(f"{name:<23}{text}")
    scenario, effort = solution.scenario, solution.searcher.effort
    occupancy, dropped, effective = TABLE_TITLES.values()
    _print_table(occupancy, solution.target.occupancy, 1)
    for label, own in zip(scenario.kind_labels, solution.game.by_kind(effort), strict=True):
        _print_table(
            f"{dropped} ({label})" if scenario.extra_sensors else dropped,
            own,
            scenario.first_search,
        )
    _print_table(effective, solution.game.exposure(effort), scenario.first_search)
    if paths:
        print("\nThe likeliest paths (--json lists them all)")
        for path in worth_listing(solution.paths(20)):
            print(f"{digits.chance(path.probability):>8} ", *path.cells)


def _print_table(title: str, values: Floats, first_time: int) -> None:
    """Print cells down and times across. pandas would take longer to load than a small solve."""
    shown = values[first_time - 1 :]
    style, margin = digits.decimals_for(shown.max()), max(4, len(str(shown.shape[1])))
    rows = [[format(value, style) for value in row] for row in shown.T.tolist()]
    width = 2 + max(len(text) for row in rows for text in row)
    times = "".join(f"{time:>{width}}" for time in range(first_time, len(values) + 1))
    print(f"\n{title}\n{'time':<{margin}}{times}\ncell")
    for cell, row in enumerate(rows, start=1):
        print(f"{cell:<{margin}}" + "".join(f"{text:>{width}}" for text in row))
