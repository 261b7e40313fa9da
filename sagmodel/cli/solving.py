"""The ``solve`` command, and how other commands solve a game."""

import argparse
import json
import sys

from sagmodel._util.arrays import Floats
from sagmodel.cli._cautions import warn_about_map
from sagmodel.cli.inputs import read_game
from sagmodel.cli.outcomes import DONE, GAP_OPEN, print_figures, remark
from sagmodel.game._drift import drift_remarks
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution._proof import assumption, proof_mark, proof_text
from sagmodel.solution.paths import worth_listing
from sagmodel.solution.progress import share_closed
from sagmodel.solution.summary import STOPPED, TABLE_TITLES, _led_summary, headline
from sagmodel.solvers import solve

_FIGURE_TITLES = {
    "Certified gap": "Proved gap",
    "Lower bound": "Lower bound on η",
    "Upper bound": "Upper bound on η",
    "Cumulative effort E": "Sensors × steps at work, E",
    "G/E": "η for each of those, G/E",
}
"""What a reader is shown in place of some of `summary`'s keys."""


_ADVICE = {
    Status.TIME_LIMIT: "Raise --time-limit, or --gap.",
    Status.INTERRUPTED: "Let it run longer, or raise --gap.",
    Status.PRECISION_LIMIT: "Raise --gap.",
}


def solved(scenario: Scenario, options: argparse.Namespace) -> Solution:
    """Solve a game, with a progress bar on a terminal."""
    settings = scenario, options.method, options.gap, options.time_limit
    if not (sys.stderr and sys.stderr.isatty()):
        return solve(*settings, even=options.even)

    from tqdm import tqdm

    style = "solving {bar} {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=style, leave=False, delay=0.5, miniters=0) as bar:

        def show(draft: Solution) -> None:
            chance = digits.percent_between(draft.lower_bound, draft.upper_bound)
            bar.set_description_str(
                f"detection {chance}, gap {digits.gap_text(draft.gap)}", refresh=False
            )
            bar.update(share_closed(draft.gap, options.gap) - bar.n)

        return solve(*settings, even=options.even, progress=show)


def run_solve(options: argparse.Namespace) -> int:
    """Solve a game, and prove the answer."""
    solution = solved(read_game(options), options)
    if options.json:
        print(json.dumps(solution.to_dict(options.paths)))
        for said in drift_remarks(solution.scenario):
            remark(said)
    else:
        _print_solution(_led(solution), options.paths)
    return verdict(solution, options)


def _led(solution: Solution) -> Solution:
    """Add the plan in whole sensors, if that leads. Other games do without loading its code."""
    if not solution.scenario._counts_sensors:
        return solution
    from sagmodel.deployment.planner import _with_whole_sensors

    return _with_whole_sensors(solution)


def verdict(solution: Solution, options: argparse.Namespace) -> int:
    """Say what falls short of the options, and return the exit status."""
    warn_about_map(solution.scenario)
    if solution.status != Status.OPTIMAL:
        remark(
            f"{STOPPED[solution.status]} The guarantee holds, but the plan is not proved best: the "
            f"gap is still open. {_ADVICE[solution.status]}"
        )
        return GAP_OPEN
    if options.even and solution.scenario._has_chance:
        remark("--even has no effect on a game with a prior or a drifting target")
    elif options.even and not solution.even:
        remark("the most even best play (equilibrium) could not be proved, so this is another")
    return DONE


def _print_solution(solution: Solution, paths: bool) -> None:
    proof = f"{proof_mark(solution)}: {proof_text(solution)}"
    print(*filter(None, [headline(solution), proof, assumption(solution)]), "", sep="\n")
    figures = _led_summary(solution)
    print_figures({_FIGURE_TITLES.get(name, name): text for name, text in figures.items()})
    scenario, effort = solution.scenario, solution.searcher.effort
    occupancy, dropped, effective = TABLE_TITLES.values()
    title = f"Where the target goes: its chance of being in each cell ({occupancy})"
    _print_table(title, solution.target.occupancy, 1)
    for label, own in zip(scenario.kind_labels, solution.game.by_kind(effort), strict=True):
        kind = f" of kind {label}" if scenario.extra_sensors else ""
        title = f"Where to drop sensors{kind}: how many in each cell ({dropped})"
        _print_table(title, own, scenario.first_search)
    title = f"Where sensors are working: how many, times their efficiency ({effective})"
    _print_table(title, solution.game.exposure(effort), scenario._first_working)
    if scenario._has_chance or scenario.dropped:
        print("\nThe chance of having found it by each time")
        print(*map(digits.percent_at_least, solution._course().exposure))
        title = "Where it is if nothing has been found: its chance of being in each cell"
        _print_table(title, solution.not_found, 1)
    if paths:
        print(
            "\nThe target's likeliest paths: the chance, then a cell for each time (--json has all)"
        )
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
