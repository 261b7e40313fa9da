"""What the other commands do. Each returns the exit status."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from sagmodel.analysis.scoring import score
from sagmodel.cli._cautions import warn_about_map
from sagmodel.cli.inputs import check_folder, read_game, table_choices
from sagmodel.cli.outcomes import DONE, FAILED, GAP_OPEN, remark
from sagmodel.cli.solving import solved, verdict
from sagmodel.dashboard.server.launch import launch
from sagmodel.deployment.model import new_seed
from sagmodel.deployment.planner import deploy
from sagmodel.errors import ScenarioError
from sagmodel.geo.lattice import Lattice
from sagmodel.io.files import write_whole
from sagmodel.io.links import to_link
from sagmodel.io.tables import read_plan
from sagmodel.reports.downloads import MAP_ENDINGS, Download
from sagmodel.reports.drops import drops_file
from sagmodel.scenario import Scenario
from sagmodel.solution import digits
from sagmodel.solution._proof import guarantee_sentence
from sagmodel.solution.summary import STOPPED
from sagmodel.sweeps._definition import parse_vary
from sagmodel.sweeps.local import run_locally
from sagmodel.sweeps.run import sweep


def run_export(options: argparse.Namespace) -> int:
    """Write a report, explorer, table, picture, program or script, as the Share page does."""
    scenario, out = read_game(options), Path(options.out)
    download = Download(out.suffix[1:].lower(), options.table, options.method, options.gap)
    check_folder(out)
    if options.vary:
        if download.ending != "html":
            raise ScenarioError("out: must end in .html with --vary, as an explorer is a page")
        return _export_explorer(scenario, out, options)
    if download.ending in MAP_ENDINGS:
        Lattice.of(scenario)  # It refuses a game with no place.
    if download.ending == "gpx":
        return _export_drops(scenario, out, options)
    solution = solved(scenario, options) if download.needs_solution else None
    write_whole(out, download.of_solution(solution) if solution else download.of_game(scenario))
    remark(f"wrote {out}")
    return verdict(solution, options) if solution else DONE


def _export_drops(scenario: Scenario, out: Path, options: argparse.Namespace) -> int:
    plan = deploy(scenario, options.time_limit)
    for said in (*plan.notes, plan.headline(), *plan.explanation()):
        remark(said)
    warn_about_map(scenario)
    write_whole(out, drops_file(plan, new_seed(), "gpx"))
    remark(f"wrote {out}")
    return DONE


def _export_explorer(scenario: Scenario, out: Path, options: argparse.Namespace) -> int:
    # These load Altair, for which the other commands need not wait.
    from sagmodel.explorer._definition import Explorer, size_text
    from sagmodel.explorer.page import explorer_html
    from sagmodel.explorer.positions import failed_position

    settings = {name: getattr(options, name) for name in ("method", "gap", "time_limit", "even")}
    explorer = Explorer.checked(scenario, parse_vary(options.vary), **settings)
    points = explorer.sweep.points
    remark(f"solving {explorer.extent(explorer.expected_bytes())}")
    with closing(run_locally(explorer.call, failed_position, points)) as results:
        positions = dict(tqdm(results, total=len(points), unit="game", disable=not sys.stderr))
    page = explorer_html(explorer, positions)
    write_whole(out, page)
    remark(f"wrote {out}, {size_text(len(page))}")
    warn_about_map(scenario)
    return _report_statuses([position.status for position in positions.values()], "its games")


def _report_statuses(statuses: Iterable[str], subject: str) -> int:
    """Say how many games ended in which way, and return the exit status."""
    counts = Counter(statuses)
    remark(
        f"{subject}: " + ", ".join(f"{count} {status}" for status, count in counts.most_common())
    )
    if "failed" in counts:
        return FAILED
    return GAP_OPEN if counts.keys() & STOPPED else DONE


def run_score(options: argparse.Namespace) -> int:
    """Find what a plan guarantees, and the path that beats it."""
    scenario = read_game(options)
    result = score(
        scenario, read_plan(options.effort, scenario, **table_choices(options)["effort"])
    )
    if result.note:
        remark(result.note)
    if options.json:
        print(json.dumps(result.to_dict()))
    else:
        said = guarantee_sentence(scenario, "this plan", result.lower_bound).removesuffix(".")
        print(f"{said} (value η = {digits.at_least(result.lower_bound)}).")
        path = (
            "A likely way to be missed"
            if scenario._has_chance
            else "The target's best path against it"
        )
        print(f"{path}, a cell for each time:", *result.path)
    warn_about_map(scenario)
    return DONE


def run_link(options: argparse.Namespace) -> int:
    """Print the dashboard link for a game."""
    print(to_link(read_game(options), options.base))
    return DONE


def run_sweep(options: argparse.Namespace) -> int:
    """Solve a game for every combination of some values."""
    settings = {
        name: getattr(options, name)
        for name in ("out", "jobs", "scheduler", "method", "gap", "time_limit", "adjust")
    }
    try:
        table = sweep(read_game(options), parse_vary(options.vary), **settings)
    except KeyboardInterrupt:
        remark(f"interrupted; the finished rows are in {options.out}, and the same command resumes")
        return GAP_OPEN
    status = _report_statuses(table["status"], f"wrote {options.out}")
    if held_in := table["message"].str.contains("map's edge").sum():
        remark(f"in {held_in} of the games the map's edge holds the target in; see their messages")
    if (table["status"] == "invalid").any() and not options.adjust:
        remark(
            "some games are invalid; to fit their other fields to the varied ones, add --adjust "
            "and use another --out"
        )
    return status


def run_app(options: argparse.Namespace) -> int:
    """Start the dashboard."""
    return launch(options.port, options.share)
