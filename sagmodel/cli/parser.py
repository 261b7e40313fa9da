"""The commands' options. Only the command that runs is loaded, so that it starts quickly."""

import argparse
import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from sagmodel import __version__

Option = Callable[..., Any]


def build_parser(only: str | None = None) -> argparse.ArgumentParser:
    """Return the parser, whose result has the call as `run`. With `only`, others lack options."""
    parser = argparse.ArgumentParser(
        "sagmodel", description="The search allocation game with durable resources."
    )
    parser.add_argument("--version", action="version", version=f"sagmodel {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, job, *groups) in COMMANDS.items():
        command = commands.add_parser(name, help=job, description=job)
        if only in {None, name}:
            command.set_defaults(
                run=getattr(import_module(f"sagmodel.cli.{module}"), f"run_{name}")
            )
            for add_options in groups:
                add_options(command.add_argument)
    return parser


def _game_options(option: Option) -> None:
    option("file", metavar="FILE", help="a scenario file, a preset's name or a link")
    for name in ("efficiency", "budget", "moves"):
        option(f"--{name}", metavar="TABLE", help=f"take the {name} from a CSV file or a workbook")
    for name, form, meaning in (
        ("sheet", "[TABLE=]NAME", "the sheet of a workbook to read"),
        ("column", "ROLE=COLUMN", "a column, by name or number, as in cost=weight"),
        ("reading", "[TABLE=]N", "the right one, if a table has several readings"),
    ):
        option(f"--{name}", action="append", default=[], metavar=form, help=meaning)
    _enlarge_option(option)


def _enlarge_option(option: Option) -> None:
    meaning = "add cells to a real place's map until its edge no longer holds the target in"
    option("--enlarge-map", action="store_true", help=meaning)


def _solver_options(option: Option) -> None:
    from sagmodel.solvers import METHODS

    option("--method", choices=METHODS, default="auto")
    option("--gap", type=float, default=1e-6, help="relative gap to certify (default 1e-6)")
    option("--time-limit", type=float, metavar="SECONDS", help="stop with the best answer so far")


def _solve_options(option: Option) -> None:
    option("--even", action="store_true", help="find the most even equilibrium")
    option("--json", action="store_true", help="print one JSON object")
    option("--paths", action="store_true", help="add the target's weighted paths")


def _export_options(option: Option) -> None:
    from sagmodel.reports.downloads import CHARTS, ENDINGS, MAP_ENDINGS

    option(
        "--out",
        required=True,
        metavar="PATH",
        help=f"its ending chooses the format: {', '.join([*ENDINGS, *MAP_ENDINGS])}",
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
    option(
        "--vary",
        action="append",
        default=[],
        metavar="FIELD=V,V,..",
        help="write an explorer: an HTML file with a slider for each of up to three fields",
    )


def _score_options(option: Option) -> None:
    option("--effort", required=True, metavar="TABLE", help="the plan: cells down, times across")
    option("--json", action="store_true", help="print one JSON object")


def _deploy_options(option: Option) -> None:
    option("--seed", type=int, metavar="N", help="for a random plan's draw (default: a secret one)")
    option("--json", action="store_true", help="print one JSON object")
    option(
        "--out", metavar="PATH", help="write the list as .csv, .gpx or .kml, or all of it as .json"
    )
    option("--time-limit", type=float, metavar="SECONDS", help="for the search (default 20)")


def _link_options(option: Option) -> None:
    from sagmodel.io.links import LOCAL

    option(
        "--base", default=LOCAL, metavar="URL", help=f"the dashboard's address (default {LOCAL})"
    )


def _sweep_options(option: Option) -> None:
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


def _app_options(option: Option) -> None:
    option("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    option("--share", action="store_true", help="listen on the local network too")


def _place_options(option: Option) -> None:
    from sagmodel.cli.placing import LAYER_ROLES
    from sagmodel.geo.coast import TERRAINS

    option("--at", required=True, metavar="LAT,LON", help="the map's middle, as in 35.95,-5.6")
    option("--cell-km", required=True, type=float, metavar="X", help="between neighbouring centres")
    for name, letter in (("rows", "R"), ("columns", "C"), ("horizon", "T")):
        option(f"--{name}", required=True, type=int, metavar=letter)
    option("--out", required=True, metavar="FILE", help="the scenario file to write")
    option("--kind", choices=("grid", "hex"), default="grid")
    option("--start", metavar="LAT,LON", help="default: the open cell nearest the middle")
    option("--on", choices=TERRAINS, default="sea", help="where the target moves (default sea)")
    option("--open-channels", action="store_true", help="open those that the cells would close")
    _enlarge_option(option)
    option("--step-hours", type=float, metavar="H", help="the length of a time step")
    option("--start-time", metavar="ISO", help="when time 1 begins, as in 2030-05-01T06:00Z")
    option("--knots", type=float, metavar="V", help="the target's speed, which sets the reach")
    option("--name", default="", metavar="TEXT")
    for name, form, meaning in (
        ("layer", "ROLE=FILE", f"a map file, for one of: {', '.join(LAYER_ROLES)}"),
        ("pick", "ROLE=NAME", "a feature to take from that role's files (default: all)"),
        ("projection", "ROLE=EPSG:N", "the projection of that role's files"),
        ("swap-axes", "ROLE", "that role's files have the latitude first"),
    ):
        option(f"--{name}", action="append", default=[], metavar=form, help=meaning)
    no_data = "the efficiency where a raster has none (default 0)"
    option("--no-data", type=float, default=0.0, metavar="X", help=no_data)


_SOLVING = (_game_options, _solver_options)

COMMANDS: dict[str, tuple[Any, ...]] = {
    "solve": ("solving", "Solve a game, and certify the answer.", *_SOLVING, _solve_options),
    "export": (
        "commands",
        "Write a report, explorer, table, picture, map, program or script.",
        *_SOLVING,
        _export_options,
    ),
    "score": (
        "commands",
        "Find what a plan guarantees, and the path that beats it.",
        _game_options,
        _score_options,
    ),
    "deploy": (
        "deploying",
        "List the drops of a plan in whole sensors.",
        _game_options,
        _deploy_options,
    ),
    "place": ("placing", "Write a scenario for a real place.", _place_options),
    "link": ("commands", "Print the dashboard link for a game.", _game_options, _link_options),
    "sweep": (
        "commands",
        "Solve a game for every combination of some values.",
        *_SOLVING,
        _sweep_options,
    ),
    "app": ("commands", "Start the dashboard.", _app_options),
}
"""Each command's module, its job, and the functions that add its options."""


def with_positions_attached(arguments: Sequence[str]) -> list[str]:
    """Join a southern position to its option, since argparse takes -33.9,18.4 for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in {"--at", "--start"} and re.match(r"-[0-9.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
