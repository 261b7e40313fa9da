"""The commands' options."""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from sagmodel import __version__
from sagmodel.cli.commands import run_app, run_export, run_link, run_score, run_solve, run_sweep
from sagmodel.cli.deploying import run_deploy
from sagmodel.cli.placing import LAYER_ROLES, run_place
from sagmodel.geo.coast import TERRAINS
from sagmodel.io.links import LOCAL
from sagmodel.reports.downloads import CHARTS, ENDINGS, MAP_ENDINGS
from sagmodel.solvers import METHODS


def build_parser() -> argparse.ArgumentParser:
    """Return the parser, whose result has the command to call as `run`."""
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

    option = command("solve", run_solve, game, solving)
    option("--even", action="store_true", help="find the most even equilibrium")
    option("--json", action="store_true", help="print one JSON object")
    option("--paths", action="store_true", help="add the target's weighted paths")
    option = command("export", run_export, game, solving)
    option(
        "--out",
        required=True,
        metavar="PATH",
        help=f"its ending chooses the kind of file: {', '.join([*ENDINGS, *MAP_ENDINGS])}",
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
    option = command("score", run_score, game)
    option("--effort", required=True, metavar="TABLE", help="the plan: cells down, times across")
    option("--json", action="store_true", help="print one JSON object")
    option = command("deploy", run_deploy, game)
    option("--seed", type=int, metavar="N", help="for a random plan's draw (default: a secret one)")
    option("--json", action="store_true", help="print one JSON object")
    option(
        "--out", metavar="PATH", help="write the list as .csv, .gpx or .kml, or all of it as .json"
    )
    option("--time-limit", type=float, metavar="SECONDS", help="for the search (default 20)")
    _place_options(command("place", run_place))
    option = command("link", run_link, game)
    option(
        "--base", default=LOCAL, metavar="URL", help=f"the dashboard's address (default {LOCAL})"
    )
    option = command("sweep", run_sweep, game, solving)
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
    option = command("app", run_app)
    option("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    option("--share", action="store_true", help="listen on the local network too")
    return parser


def _place_options(option: Any) -> None:
    option("--at", required=True, metavar="LAT,LON", help="the map's middle, as in 35.95,-5.6")
    option("--cell-km", required=True, type=float, metavar="X", help="between neighbouring centres")
    for name, letter in (("rows", "R"), ("columns", "C"), ("horizon", "T")):
        option(f"--{name}", required=True, type=int, metavar=letter)
    option("--out", required=True, metavar="FILE", help="the scenario file to write")
    option("--kind", choices=("grid", "hex"), default="grid")
    option("--start", metavar="LAT,LON", help="default: the open cell nearest the middle")
    option("--on", choices=TERRAINS, default="sea", help="where the target moves (default sea)")
    option("--open-channels", action="store_true", help="open those that the cells would close")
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


def with_positions_attached(arguments: Sequence[str]) -> list[str]:
    """Join a southern position to its option, since argparse takes -33.9,18.4 for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in {"--at", "--start"} and re.match(r"-[0-9.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
