"""The commands' options. Only the command that runs is loaded, so that it starts quickly."""

import argparse
import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from sagmodel import __version__

Option = Callable[..., Any]

_EVEN = "of equally good ways to play (equilibria), find the most even"


def build_parser(only: str | None = None) -> argparse.ArgumentParser:
    """Return the parser, whose result has the call as `run`. With `only`, others lack options."""
    parser = argparse.ArgumentParser(
        "sagmodel",
        description=(
            "A searcher drops sensors that work for a while, and a target with limited energy "
            "tries to slip past them. sagmodel finds each side's best play, and proves it. This is "
            "the search allocation game with durable resources."
        ),
        epilog="To begin: 'sagmodel app' opens the dashboard, or try 'sagmodel solve strait'.",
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
    option(
        "file",
        metavar="FILE",
        help="the game: a scenario file, a preset's name such as strait, or a link",
    )
    for name, meaning in (
        ("efficiency", "how well sensors work in each cell"),
        ("budget", "the number of sensors for each time"),
        ("moves", "the target's moves in a graph"),
    ):
        option(f"--{name}", metavar="TABLE", help=f"a CSV file or a workbook with {meaning}")
    for name, form, meaning in (
        ("sheet", "[TABLE=]NAME", "the sheet of a workbook to read"),
        ("column", "ROLE=COLUMN", "which column holds what, by name or number, as in cost=weight"),
        ("reading", "[TABLE=]N", "which way is meant, if a table can be read in several"),
    ):
        option(f"--{name}", action="append", default=[], metavar=form, help=meaning)
    _enlarge_option(option)


def _enlarge_option(option: Option) -> None:
    meaning = "add cells to a real place's map until its edge no longer holds the target in"
    option("--enlarge-map", action="store_true", help=meaning)


def _solver_options(option: Option) -> None:
    from sagmodel.solvers import METHODS

    option(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto, the default, suits the game's size; the others are the paper's linear programs",
    )
    option(
        "--gap",
        type=float,
        default=1e-6,
        help="stop once the value η is proved to within this share of itself (default 1e-6)",
    )
    option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="stop after so long, with the best answer so far",
    )


def _solve_options(option: Option) -> None:
    option("--even", action="store_true", help=_EVEN)
    option("--json", action="store_true", help="print the result as one JSON object")
    option(
        "--paths", action="store_true", help="also list the target's paths, and the chance of each"
    )


def _export_options(option: Option) -> None:
    from sagmodel.reports.downloads import CHARTS, ENDINGS, MAP_ENDINGS

    option(
        "--out",
        required=True,
        metavar="PATH",
        help=f"the file to write; its ending is one of {', '.join([*ENDINGS, *MAP_ENDINGS])}",
    )
    option(
        "--table",
        choices=CHARTS,
        default="effort",
        help=(
            "what a CSV file or a picture shows: where to drop sensors (effort, the default), "
            "where the target goes (occupancy), where sensors are working (effective_effort), the "
            "target's energy, what one more sensor is worth at each time (prices), the chance of "
            "having found it (detected_by_time), or where it is if not (not_found)"
        ),
    )
    option(
        "--even",
        action=argparse.BooleanOptionalAction,
        help=f"{_EVEN} (default: on small games)",
    )
    option(
        "--vary",
        action="append",
        default=[],
        metavar="FIELD=V,V,..",
        help="write an explorer: an HTML file with a slider for each of up to three fields",
    )


def _score_options(option: Option) -> None:
    option(
        "--effort",
        required=True,
        metavar="TABLE",
        help="the plan: how many sensors to drop, with cells down and times across",
    )
    option("--json", action="store_true", help="print the result as one JSON object")


def _deploy_options(option: Option) -> None:
    option(
        "--seed",
        type=int,
        metavar="N",
        help="repeat a random plan's drops (default: a new, secret seed)",
    )
    option("--json", action="store_true", help="print the result as one JSON object")
    option(
        "--out",
        metavar="PATH",
        help="write the list as .csv, .gpx or .kml, a brief as .html, or all of it as .json",
    )
    option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="how long to look for a plan (default 20)",
    )


def _replan_options(option: Option) -> None:
    option(
        "--after",
        type=int,
        required=True,
        metavar="TIME",
        help="the last time at which drops were made, and nothing was found",
    )
    option(
        "--effort",
        required=True,
        metavar="TABLE",
        help="what was dropped: a list such as deploy writes, or a plan; later times are ignored",
    )
    option("--out", required=True, metavar="PATH", help="the scenario file to write")


def _mark_options(option: Option) -> None:
    option("file", metavar="FILE", help="any text with the students' links in it, such as mails")
    option("--out", required=True, metavar="CSV", help="the table to write, a row for each link")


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
        help="a field and its values, as in durability=0,2,4, or 0:6:2 for 0 to 6 in twos",
    )
    option(
        "--out",
        required=True,
        metavar="CSV",
        help="the file for the results, a row for each game; run again to resume",
    )
    option(
        "--adjust",
        action="store_true",
        help="fit dependent fields, such as the fade to the durability, as the sidebar does",
    )
    option(
        "--jobs",
        type=int,
        metavar="N",
        help="how many games to solve at once (default: one for each core)",
    )
    option("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _app_options(option: Option) -> None:
    option(
        "--port",
        type=int,
        metavar="N",
        help="the dashboard's port (default: 8501, or the next free one)",
    )
    option("--share", action="store_true", help="let others on the local network open it too")


_CHANCE_LAYERS = (
    "A prior is a raster or weighted areas that say where the target is likely to start; tracks "
    "are a drift model's NetCDF output, or a CSV file of id, time, latitude and longitude"
)


def _place_options(option: Option) -> None:
    from sagmodel.cli.placing import LAYER_ROLES
    from sagmodel.geo.coast import TERRAINS

    option("--at", required=True, metavar="LAT,LON", help="the map's middle, as in 35.95,-5.6")
    option(
        "--cell-km",
        required=True,
        type=float,
        metavar="X",
        help="the size of a cell: the kilometres between neighbouring centres",
    )
    for name, letter, meaning in (
        ("rows", "R", "the number of cells from north to south"),
        ("columns", "C", "the number of cells from west to east"),
        ("horizon", "T", "the time when the search ends"),
    ):
        option(f"--{name}", required=True, type=int, metavar=letter, help=meaning)
    option("--out", required=True, metavar="FILE", help="the scenario file to write")
    option(
        "--kind", choices=("grid", "hex"), default="grid", help="squares (the default) or hexagons"
    )
    option(
        "--start",
        metavar="LAT,LON",
        help="where the target starts (default: the open cell nearest the middle)",
    )
    option("--on", choices=TERRAINS, default="sea", help="where the target moves (default sea)")
    option(
        "--open-channels",
        action="store_true",
        help="keep open the channels that are narrower than a cell",
    )
    _enlarge_option(option)
    option("--step-hours", type=float, metavar="H", help="how many hours a step lasts")
    option("--start-time", metavar="ISO", help="when time 1 begins, as in 2030-05-01T06:00Z")
    option("--knots", type=float, metavar="V", help="the target's speed, which sets the reach")
    option("--name", default="", metavar="TEXT", help="the game's name")
    for name, form, meaning in (
        (
            "layer",
            "ROLE=FILE",
            f"a map file, and its role: {', '.join(LAYER_ROLES)}. {_CHANCE_LAYERS}",
        ),
        ("pick", "ROLE=NAME", "a feature or track to take from that role's files (default: all)"),
        ("projection", "ROLE=EPSG:N", "the projection of that role's files"),
        ("swap-axes", "ROLE", "that role's files have the latitude first"),
    ):
        option(f"--{name}", action="append", default=[], metavar=form, help=meaning)
    no_data = "the efficiency where a raster has none (default 0)"
    option("--no-data", type=float, default=0.0, metavar="X", help=no_data)


def _plan_options(option: Option) -> None:
    """Every value is read as text, since it may have a unit, as in ``--range-km "2 NM"``."""
    where = "where the target was last seen, as in 36,-5.8"
    option("--at", dest="position", required=True, metavar="LAT,LON", help=where)
    for name, letter, meaning in (
        ("delay-hours", "H", "how long after it was last seen we arrive"),
        ("hours", "H", "how long after it was last seen the search ends"),
        ("sensors", "N", "how many sensors there are"),
        ("life-hours", "H", "how long a sensor works"),
        ("out", "FILE", "the scenario file to write"),
    ):
        option(f"--{name}", required=True, metavar=letter, help=meaning)
    for name, letter, meaning in (
        ("knots", "V", "the target's top speed; needed unless it only drifts"),
        ("range-km", "R", "for buoys, which stay put: each detects whatever is within this range"),
        ("sweep-rate", "A", "in place of a range, for sensors that move: the km² swept in an hour"),
        ("per-hour", "N", "how many can be dropped in an hour (default: all on arrival)"),
        ("at-once", "N", "how many of those can go in at the same moment (default 1)"),
        ("start-time", "ISO", "when the target was last seen, as in 2030-05-01T06:00Z"),
        ("error-km", "R", "how far off that position may be (default 0)"),
        (
            "evades",
            "P",
            "the probability that it evades, and does not drift (1; with a current, 0)",
        ),
        ("current-knots", "V", "the speed at which it drifts"),
        ("bearing", "DEGREES", "where it drifts to, clockwise from north (default 0)"),
        ("spread-km", "R", "how far it strays from that in an hour, as a standard deviation (1)"),
    ):
        option(f"--{name}", metavar=letter, help=meaning)
    option(
        "--advice", action="store_true", help="say what would help, and judge the usual patterns"
    )
    option("--wanted", type=float, metavar="PERCENT", help="say how many sensors guarantee so much")


_SOLVING = (_game_options, _solver_options)

COMMANDS: dict[str, tuple[Any, ...]] = {
    "solve": (
        "solving",
        "Find each side's best play in a game, and prove it.",
        *_SOLVING,
        _solve_options,
    ),
    "export": (
        "commands",
        "Write a report, explorer, table, picture, map, program or script.",
        *_SOLVING,
        _export_options,
    ),
    "score": (
        "commands",
        "Find the detection probability that your plan guarantees, and the target's best path.",
        _game_options,
        _score_options,
    ),
    "plan": (
        "_planning",
        "Write the scenario file for a real search at sea, from a position and a stock of buoys.",
        _plan_options,
    ),
    "deploy": (
        "deploying",
        "List where and when to drop whole sensors.",
        _game_options,
        _deploy_options,
    ),
    "replan": (
        "_replanning",
        "Write the game that is left after some drops have found nothing.",
        _game_options,
        _replan_options,
    ),
    "place": ("placing", "Write the scenario file for a game in a real place.", _place_options),
    "link": ("commands", "Print the dashboard link for a game.", _game_options, _link_options),
    "sweep": (
        "commands",
        "Solve a game for every combination of some values.",
        *_SOLVING,
        _sweep_options,
    ),
    "mark": ("_marking", "Judge the homework links in a text, and write the marks.", _mark_options),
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
