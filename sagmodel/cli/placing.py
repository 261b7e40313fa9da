"""The ``place`` command."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from sagmodel.analysis.speeds import SMALL_EXCESS, excess, safe_hull
from sagmodel.cli._cautions import warn_about_edge, with_enlarged_map
from sagmodel.cli.inputs import check_folder
from sagmodel.cli.outcomes import DONE, remark
from sagmodel.errors import ScenarioError, quoted, unknown
from sagmodel.geo.channels import channel_warning, opened
from sagmodel.geo.coordinates import read_position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import ROLES, fine_cells_warning, marked, new_game, start_at
from sagmodel.io.files import read_bytes
from sagmodel.io.mapfiles import SWAPPED, read_overlay
from sagmodel.io.mapfiles.overlay import Overlay
from sagmodel.io.scenarios import write_scenario
from sagmodel.reports.downloads import MAP_ENDINGS
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE

LAYER_ROLES = (*ROLES, "efficiency")

_HINTS = {SWAPPED: "Add --swap-axes ROLE.", "EPSG code.": "Add --projection ROLE=EPSG:N."}


def run_place(options: argparse.Namespace) -> int:
    """Write a scenario for a real place."""
    out, middle = Path(options.out), read_position("at", options.at)
    check_folder(out)
    if out.suffix[1:].lower() in MAP_ENDINGS:
        raise ScenarioError(
            f"out: must end in .json, as it is a scenario file. `export` writes {out.suffix}"
        )
    lattice = Lattice(middle, options.cell_km, options.kind, options.rows, options.columns)
    clock = {"step_hours": options.step_hours, "start_time": options.start_time}
    if options.step_hours is None and (options.start_time or options.knots is not None):
        raise ScenarioError(
            "step-hours: A start time or a speed needs the length of a step. Add --step-hours."
        )
    scenario = new_game(lattice, options.horizon, options.on, **clock).replace(name=options.name)
    if options.knots is not None:
        km = argument("knots", amount, options.knots) * KM_PER_NAUTICAL_MILE * options.step_hours
        scenario = scenario.replace(reach=safe_hull(options.kind, km / options.cell_km).reach)
        if (extra := excess(options.kind, km / options.cell_km)) > SMALL_EXCESS:
            remark(f"whole cells round that speed up, which gives the target {extra:.0%} more room")
    if options.open_channels:
        scenario = scenario.replace(obstacles=opened(scenario))
    elif warning := channel_warning(scenario):
        remark(f"{warning} Add --open-channels, or use smaller cells.")
    if warning := fine_cells_warning(lattice):
        remark(warning)
    scenario = _with_layers(scenario, lattice, options)
    if options.start is not None:
        start = start_at(scenario, "start", read_position("start", options.start))
        has_others = any(role == "start_cells" for role, _ in _by_role("layer", options.layer))
        scenario = scenario.replace(
            start_cells=[start, *(scenario.start_cells if has_others else ())]
        )
    if options.enlarge_map:
        scenario = with_enlarged_map(scenario)
    warn_about_edge(scenario)
    write_scenario(scenario, out)
    remark(
        f"wrote {out}: {len(scenario.obstacles):,} of its {scenario.cells:,} cells are obstacles"
    )
    return DONE


def _by_role(option: str, texts: list[str]) -> Iterator[tuple[str, str]]:
    for text in texts:
        role, equals, value = text.partition("=")
        if not equals and option != "swap-axes":
            raise ScenarioError(
                f"{option}: The option --{option} must begin with a role, as in "
                f"goals={quoted(text)}"
            )
        if role not in LAYER_ROLES:
            raise ScenarioError(
                f"{option}: The option --{option} has an {unknown('role', role, LAYER_ROLES)}"
            )
        yield role, value


def _with_layers(scenario: Scenario, lattice: Lattice, options: argparse.Namespace) -> Scenario:
    files: dict[str, list[str]] = {}
    # Obstacles come first, since the others are checked against them.
    for role, file in sorted(
        _by_role("layer", options.layer), key=lambda pair: pair[0] != "obstacles"
    ):
        files.setdefault(role, []).append(file)
    choices = {
        "pick": options.pick,
        "projection": options.projection,
        "swap-axes": options.swap_axes,
    }
    picks, projections, swaps = (list(_by_role(*choice)) for choice in choices.items())
    for role, _ in (*picks, *projections, *swaps):
        if role not in files:
            raise ScenarioError(
                f"layer: An option is for {role}, but no layer has that role. Add "
                f"--layer {role}=FILE."
            )
    if len(files.get("efficiency", [])) > 1:
        raise ScenarioError("layer: Only one file can give the efficiency. Leave out the others.")
    for role, own in files.items():
        settings = dict(projections).get(role, ""), role in dict(swaps)
        try:
            overlays = [_overlay(f"layer {role}={file}", file, lattice, *settings) for file in own]
            if role == "efficiency":
                scenario = _with_efficiency(scenario, overlays[0], options.no_data)
            else:
                names = [name for whose, name in picks if whose == role]
                scenario = _with_marks(scenario, role, overlays, names)
        except ScenarioError as error:
            hint = next((hint for cause, hint in _HINTS.items() if cause in str(error)), "")
            if not hint:
                raise
            cause = str(error).removesuffix(".")
            raise type(error)(f"{cause}. {hint.replace('ROLE', role)}") from None
    return scenario


def _overlay(field: str, file: str, lattice: Lattice, projection: str, swap: bool) -> Overlay:
    overlay = read_overlay(field, read_bytes(file, field), lattice, projection, swap)
    if overlay.notes:
        remark(f"{field}: {' '.join(overlay.notes)}")
    return overlay


def _with_efficiency(scenario: Scenario, overlay: Overlay, no_data: float) -> Scenario:
    efficiency = overlay.efficiency(argument("no-data", amount, no_data))
    if overlay.has_gaps:
        remark(f"cells without data get an efficiency of {no_data:g}; --no-data changes that")
    return scenario.replace(efficiency=efficiency)


def _with_marks(
    scenario: Scenario, role: str, overlays: list[Overlay], names: list[str]
) -> Scenario:
    """Mark the named features, or else all. A name that no file has is refused by the first."""
    cells = [] if names else [cell for overlay in overlays for cell in overlay.cells()]
    for name in names:
        for overlay in [each for each in overlays if name in each.marks] or overlays:
            cells += overlay.cells([name])
    changes, remarks = marked(scenario, role, cells)
    for said in remarks:
        remark(said)
    return scenario.replace(**changes)
