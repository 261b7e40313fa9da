"""The ``place`` command."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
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
from sagmodel.io._tracks import holds_tracks, read_tracks
from sagmodel.io._tracks.laying import Stage
from sagmodel.io.files import read_bytes
from sagmodel.io.mapfiles import SWAPPED, _read_weights, read_overlay
from sagmodel.io.mapfiles._prior import _prior_of
from sagmodel.io.mapfiles.overlay import Overlay
from sagmodel.io.scenarios import write_scenario
from sagmodel.reports.downloads import MAP_ENDINGS
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import amount, argument
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE

LAYER_ROLES = (*ROLES, "efficiency", "prior", "tracks")

_HINTS = {SWAPPED: "Add --swap-axes ROLE.", "EPSG code.": "Add --projection ROLE=EPSG:N."}


@dataclass
class _Layer:
    """The files that have one role, and how to read them."""

    role: str
    files: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    projection: str = ""
    swap: bool = False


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
    layers = _layers(options)
    needs_step = options.knots is not None or (options.start_time and "tracks" not in layers)
    if options.step_hours is None and needs_step:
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
    for layer in layers.values():
        if layer.role != "tracks":
            scenario = _with_layer(scenario, layer, options.no_data)
    if options.start is not None:
        start = start_at(scenario, "start", read_position("start", options.start))
        has_others = "start_cells" in layers
        scenario = scenario.replace(
            start_cells=[start, *(scenario.start_cells if has_others else ())]
        )
    if options.enlarge_map:
        scenario = with_enlarged_map(scenario)
    if "tracks" in layers:  # They come last, so that they run over the whole of an enlarged map.
        has_start = options.start is not None or "start_cells" in layers
        scenario = _with_tracks(scenario, layers["tracks"], has_start)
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


def _layers(options: argparse.Namespace) -> dict[str, _Layer]:
    layers: dict[str, _Layer] = {}
    # Obstacles come first, since the others are checked against them.
    for role, file in sorted(
        _by_role("layer", options.layer), key=lambda pair: pair[0] != "obstacles"
    ):
        layers.setdefault(role, _Layer(role)).files.append(file)

    def layer_for(role: str) -> _Layer:
        if role not in layers:
            raise ScenarioError(
                f"layer: An option is for {role}, but no layer has that role. Add "
                f"--layer {role}=FILE."
            )
        return layers[role]

    for role, name in _by_role("pick", options.pick):
        layer_for(role).names.append(name)
    for role, projection in _by_role("projection", options.projection):
        layer_for(role).projection = projection
    for role, _ in _by_role("swap-axes", options.swap_axes):
        layer_for(role).swap = True
    for role, layer in layers.items():
        if role not in ROLES and layer.files[1:]:
            raise ScenarioError(f"layer: Only one file can give the {role}. Leave out the others.")
    if "prior" in layers and (options.start is not None or "start_cells" in layers):
        raise ScenarioError(
            "layer: A prior says where the target starts. Leave out --start and any layer of "
            "start_cells, or else the prior."
        )
    return layers


@contextmanager
def _with_hints(role: str) -> Iterator[None]:
    """Add to a refusal the option that would mend it."""
    try:
        yield
    except ScenarioError as error:
        hint = next((hint for cause, hint in _HINTS.items() if cause in str(error)), "")
        if not hint:
            raise
        cause = str(error).removesuffix(".")
        raise type(error)(f"{cause}. {hint.replace('ROLE', role)}") from None


def _with_layer(scenario: Scenario, layer: _Layer, no_data: float) -> Scenario:
    with _with_hints(layer.role):
        overlays = [_overlay(layer, file, Lattice.of(scenario)) for file in layer.files]
        if layer.role == "efficiency":
            return _with_efficiency(scenario, overlays[0], no_data)
        if layer.role == "prior":
            prior, remarks = _prior_of(overlays[0], scenario, layer.names or None)
            _remark_on(overlays[0].field, remarks)
            return scenario.replace(prior=prior)
        return _with_marks(scenario, layer.role, overlays, layer.names)


def _overlay(layer: _Layer, file: str, lattice: Lattice) -> Overlay:
    field = f"layer {layer.role}={file}"
    if holds_tracks(data := read_bytes(file, field)):
        raise ScenarioError(
            f"{field}: it is NetCDF or a table, which can give only tracks. Use --layer "
            "tracks=FILE, or export it as GeoJSON or a GeoTIFF."
        )
    read = _read_weights if layer.role == "prior" else read_overlay
    overlay = read(field, data, lattice, layer.projection, layer.swap)
    _remark_on(field, overlay.notes)
    return overlay


def _remark_on(field: str, notes: Sequence[str]) -> None:
    if notes:
        remark(f"{field}: {' '.join(notes)}")


def _with_tracks(scenario: Scenario, layer: _Layer, has_start: bool) -> Scenario:
    field = f"layer tracks={layer.files[0]}"
    data, how = read_bytes(layer.files[0], field), (layer.projection, layer.swap, layer.names)
    with _with_hints(layer.role):
        laid = read_tracks(field, data, Stage.of(scenario), *how)
        changes = laid.changes(scenario, has_start)
    _remark_on(field, laid.notes)
    if has_start or scenario.prior:
        remark("tracks have their own starts, so the game's start counts only if the target evades")
    return scenario.replace(**changes)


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
