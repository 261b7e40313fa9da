"""The command line."""

import argparse
import io
import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from sagmodel import __version__, digits
from sagmodel.analysis.scoring import score
from sagmodel.catalogue import PRESETS, preset
from sagmodel.certificate import share_closed
from sagmodel.downloads import CHARTS, ENDINGS, Download
from sagmodel.errors import ScenarioError, quoted, unknown
from sagmodel.io.exports import TITLES
from sagmodel.io.files import write_whole
from sagmodel.io.links import LOCAL, from_link, to_link
from sagmodel.io.notation import read_numbers
from sagmodel.io.scenarios import read_scenario
from sagmodel.io.sheets import SheetError
from sagmodel.io.tables import ROLES, read_budget, read_efficiency, read_moves, read_plan
from sagmodel.io.tables.readings import AmbiguityError
from sagmodel.launch import launch
from sagmodel.paths import worth_listing
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers import METHODS, solve
from sagmodel.sweeps.plan import parse_vary
from sagmodel.sweeps.run import sweep

DONE, FAILED, BAD_INPUT, GAP_OPEN = range(4)

_HINTS: dict[type, str] = {AmbiguityError: " (--reading N chooses.)", SheetError: " (--sheet NAME)"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe may have no η.
    try:
        status = int(options.run(options))
        print(end="", flush=True)  # A closed pipe must show here, and pythonw has no output.
    except ScenarioError as error:
        _remark(str(error) + _HINTS.get(type(error), ""))
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (KeyboardInterrupt, MemoryError) as error:
        _remark(
            "out of memory; reduce the game" if isinstance(error, MemoryError) else "interrupted"
        )
        return FAILED
    return status


def _parser() -> argparse.ArgumentParser:
    game = argparse.ArgumentParser(add_help=False)
    game.add_argument("file", metavar="FILE", help="a scenario file, a preset's name or a link")
    for name in ("efficiency", "budget", "moves"):
        game.add_argument(
            f"--{name}", metavar="TABLE", help=f"take the {name} from a CSV file or a workbook"
        )
    for name, form, meaning in (
        ("sheet", "[TABLE=]NAME", "the sheet of a workbook to read"),
        ("column", "ROLE=COLUMN", "a column, by name or number, as in cost=weight"),
        ("reading", "[TABLE=]N", "the right one, if a table has several readings"),
    ):
        game.add_argument(f"--{name}", action="append", default=[], metavar=form, help=meaning)
    solving = argparse.ArgumentParser(add_help=False)
    solving.add_argument("--method", choices=METHODS, default="auto")
    solving.add_argument(
        "--gap", type=float, default=1e-6, help="relative gap to certify (default 1e-6)"
    )
    solving.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop with the best answer so far"
    )

    parser = argparse.ArgumentParser(
        "sagmodel", description="The search allocation game with durable resources."
    )
    parser.add_argument("--version", action="version", version=f"sagmodel {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, *parents: argparse.ArgumentParser) -> Any:
        added = commands.add_parser(
            name, parents=parents, help=run.__doc__, description=run.__doc__
        )
        added.set_defaults(run=run)
        return added.add_argument

    option = command("solve", _solve, game, solving)
    option("--even", action="store_true", help="find the most even equilibrium")
    option("--json", action="store_true", help="print one JSON object")
    option("--paths", action="store_true", help="add the target's weighted paths")
    option = command("export", _export, game, solving)
    option(
        "--out",
        required=True,
        metavar="PATH",
        help=f"its ending chooses the kind of file: {', '.join(ENDINGS)}",
    )
    option(
        "--table",
        choices=CHARTS,
        default="effort",
        help="what a CSV file or a picture shows (default effort)",
    )
    option(
        "--even",
        action=argparse.BooleanOptionalAction,
        help="find the most even equilibrium (default: on small games, as in the dashboard)",
    )
    option = command("score", _score, game)
    option("--effort", required=True, metavar="TABLE", help="the plan: cells down, times across")
    option("--json", action="store_true", help="print one JSON object")
    option = command("link", _link, game)
    option(
        "--base", default=LOCAL, metavar="URL", help=f"the dashboard's address (default {LOCAL})"
    )
    option = command("sweep", _sweep, game, solving)
    option(
        "--vary",
        action="append",
        required=True,
        metavar="FIELD=V,V,..",
        help="a value may be a range, 0:6:2",
    )
    option("--out", required=True, metavar="CSV", help="written row by row; run again to resume")
    option(
        "--adjust",
        action="store_true",
        help="fit dependent fields, such as the fade to the durability, as the sidebar does",
    )
    option("--jobs", type=int, metavar="N", help="processes (default: all cores)")
    option("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    option = command("app", _app)
    option("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    option("--share", action="store_true", help="listen on the local network too")
    return parser


def _remark(text: str) -> None:
    print(f"sagmodel: {text}", file=sys.stderr)


def _game_in(file: str) -> Scenario:
    """Read FILE, which is a file if one has that name, and else may be a link or a preset."""
    if not os.path.exists(file):
        if re.match(r"\s*https?://", file, re.IGNORECASE) or re.search(r"\?\w+=", file):
            return from_link(file)
        if file in PRESETS:
            return preset(file)
        if re.fullmatch(r"[\w.-]+", file) and not file.lower().endswith((".json", ".txt")):
            raise ScenarioError(
                f"scenario: there is no such file, and it is an {unknown('preset', file, PRESETS)}"
            )
    return read_scenario(file, _remark)


def _choices(options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """Return the options for reading each table that the command names."""
    tables = [field for field in ROLES if getattr(options, field, None) is not None]
    choices: dict[str, dict[str, Any]] = {
        field: {"columns": {}, "notify": _remark} for field in tables
    }
    for name in ("sheet", "reading"):
        for text in getattr(options, name):
            field, _, value = text.partition("=")
            if field not in tables:
                if len(tables) != 1:
                    raise ScenarioError(
                        f"{name}: give a table, and if there are several, say which is meant, as "
                        f"in --{name} budget={text}"
                    )
                field, value = tables[0], text
            choices[field][name] = read_numbers(name, value, True) if name == "reading" else value
    for text in options.column:
        role, _, column = text.partition("=")
        if not (fields := [field for field in tables if role in ROLES[field]]):
            raise ScenarioError(
                f"column: {quoted(role)} is no column of the tables given; write it as in "
                "--column efficiency=night"
            )
        for field in fields:
            choices[field]["columns"][role] = column or None
    return choices


def _scenario(options: argparse.Namespace) -> Scenario:
    scenario, choices = _game_in(options.file), _choices(options)
    if options.moves is not None:
        if scenario.space.kind != "graph":
            raise ScenarioError(
                f"moves: only a graph lists its moves, and this is a {scenario.space.kind}"
            )
        scenario = scenario.replace(moves=read_moves(options.moves, **choices["moves"]))
    if options.efficiency is not None:
        efficiency = read_efficiency(options.efficiency, scenario, **choices["efficiency"])
        scenario = scenario.replace(efficiency=efficiency)
    if options.budget is not None:
        budget = read_budget(options.budget, scenario, **choices["budget"])
        scenario = scenario.replace(budget=budget)
    return scenario


def _solved(scenario: Scenario, options: argparse.Namespace) -> Solution:
    """Solve a game, with a progress bar on a terminal."""
    hidden = not (sys.stderr and sys.stderr.isatty())
    style = "solving {bar} {elapsed} {desc}"
    with tqdm(
        total=1.0, bar_format=style, disable=hidden, leave=False, delay=0.5, miniters=0
    ) as bar:

        def show(draft: Solution) -> None:
            value = digits.between(draft.lower_bound, draft.upper_bound)
            bar.set_description_str(
                f"value {value}, gap {digits.gap_text(draft.gap)}", refresh=False
            )
            bar.update(share_closed(draft.gap, options.gap) - bar.n)

        return solve(
            scenario,
            options.method,
            options.gap,
            options.time_limit,
            even=options.even,
            progress=None if bar.disable else show,
        )


def _solve(options: argparse.Namespace) -> int:
    """Solve a game, and certify the answer."""
    solution = _solved(_scenario(options), options)
    if options.json:
        print(json.dumps(solution.to_dict(options.paths)))
    else:
        _print_solution(solution, options.paths)
    return _verdict(solution, options)


def _export(options: argparse.Namespace) -> int:
    """Write a report, table, picture, linear program or script, as the Share page does."""
    scenario, out = _scenario(options), Path(options.out)
    download = Download(out.suffix[1:].lower(), options.table, options.method, options.gap)
    if not out.parent.is_dir():  # Said now, and not after a long solve.
        raise ScenarioError(f"out: there is no folder {out.parent}")
    solution = _solved(scenario, options) if download.needs_solution else None
    write_whole(out, download.of_solution(solution) if solution else download.of_game(scenario))
    _remark(f"wrote {out}")
    return _verdict(solution, options) if solution else DONE


def _verdict(solution: Solution, options: argparse.Namespace) -> int:
    """Say what falls short of the options, and return the exit status."""
    if solution.status != Status.OPTIMAL:
        _remark(
            f"{digits.STOPPED[solution.status]} The bounds are true, but the gap is still open."
        )
        return GAP_OPEN
    if options.even and not solution.even:
        _remark("the most even equilibrium was not certified, so this is another one")
    return DONE


def _print_solution(solution: Solution, paths: bool) -> None:
    print(digits.headline(solution), end="\n\n")
    for name, text in digits.summary(solution).items():
        print(f"{name:<23}{text}")
    for attribute, title in TITLES.items():
        table: pd.DataFrame = getattr(solution, attribute)
        style = f"{{:{digits.decimals_for(table.to_numpy().max())}}}"
        print(f"\n{title}\n{table.to_string(float_format=style.format)}")
    if paths:
        print("\nThe likeliest paths (--json lists them all)")
        for path in worth_listing(solution.paths(20)):
            print(f"{digits.chance(path.probability):>8} ", *path.cells)


def _score(options: argparse.Namespace) -> int:
    """Find what a plan guarantees, and the path that beats it."""
    scenario = _scenario(options)
    result = score(scenario, read_plan(options.effort, scenario, **_choices(options)["effort"]))
    if result.note:
        _remark(result.note)
    if options.json:
        print(json.dumps(result.to_dict()))
    else:
        least = digits.percent_at_least(result.lower_bound)
        print(
            f"This plan guarantees η = {digits.at_least(result.lower_bound)}: detection with "
            f"probability at least {least}."
        )
        print("The target's best reply:", *result.path)
    return DONE


def _link(options: argparse.Namespace) -> int:
    """Print the dashboard link for a game."""
    print(to_link(_scenario(options), options.base))
    return DONE


def _sweep(options: argparse.Namespace) -> int:
    """Solve a game for every combination of some values."""
    settings = {
        name: getattr(options, name)
        for name in ("out", "jobs", "scheduler", "method", "gap", "time_limit", "adjust")
    }
    try:
        table = sweep(_scenario(options), parse_vary(options.vary), **settings)
    except KeyboardInterrupt:
        _remark(
            f"interrupted; the finished rows are in {options.out}, and the same command resumes"
        )
        return GAP_OPEN
    counts = table["status"].value_counts()
    _remark(
        f"wrote {options.out}: "
        + ", ".join(f"{count} {status}" for status, count in counts.items())
    )
    if "invalid" in counts and not options.adjust:
        _remark("if other fields must follow the varied ones, add --adjust and use another --out")
    if "failed" in counts:
        return FAILED
    return GAP_OPEN if set(counts.index) & set(digits.STOPPED) else DONE


def _app(options: argparse.Namespace) -> int:
    """Start the dashboard."""
    return launch(options.port, options.share)
