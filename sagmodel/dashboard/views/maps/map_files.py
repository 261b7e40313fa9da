"""The Maps page's tab for map files: load one, pick features, see their cells, and apply them."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button, no_subject, panel
from sagmodel.dashboard.state.settings import ALL_KINDS, PRIOR_ROLE, MapFileSettings
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.views.maps import _drift_files
from sagmodel.dashboard.views.maps._loading import FIELD, map_around, read_in_worker, show_cells
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import marked
from sagmodel.io import _tracks
from sagmodel.io.files import read_bytes
from sagmodel.io.mapfiles import _read_weights, read_overlay
from sagmodel.io.mapfiles._prior import _prior_of
from sagmodel.io.mapfiles.formats import ENDINGS
from sagmodel.io.mapfiles.overlay import Overlay
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks, cells_of_weight
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.fields import amount, argument, finite
from sagmodel.scenario.kinds import kind_field

ROLES = {
    "Starts": "start_cells",
    "Goals": "goals",
    "Shelters": "shelters",
    "Depots": "depots",
    "Obstacles": "obstacles",
    "No-drop zones": "no_drop",
}

READING_MB = 200


def draw(visit: Visit) -> None:
    """Draw the upload and its choices, and the cells beside them."""
    st.subheader("Load a map file to mark its places in the game.", anchor=False)
    choices, preview = st.columns([2, 3], gap="medium")
    with choices:
        label = (
            "GeoJSON, KML, KMZ, GPX or a zipped shapefile; a GeoTIFF or ASCII grid; or tracks, as "
            "NetCDF or CSV"
        )
        endings = (*ENDINGS, *_tracks.ENDINGS)
        inputs.upload(
            FIELD, label, partial(_load, visit), no_subject, endings, None, partial(_forget, visit)
        )
        file = visit.settings.maps.file
        if file.data is None:
            preview.markdown(
                "Points, lines and areas can become the target's starts, goals, shelters or "
                "depots, obstacles, or zones where no sensor may be dropped. A grid of numbers (a "
                "raster) becomes Efficiency: how well sensors work in each cell.\n\n"
                "Areas or a raster can also say where the target is likely to start. Tracks from a "
                "drift model, such as OpenDrift or GNOME, say how it drifts.\n\n"
                "You see the cells here before anything changes."
            )
            return
        if panel().controls[FIELD].reported is None:
            st.caption("This is the file that you loaded before.")
        own, reading = st.container(), st.container()
        with reading:
            _reading_choices(file)
        with own, messages_here():
            if _tracks.holds_tracks(file.data):
                laid = _drift_files.laid_tracks(visit, file.data)
                _drift_files.draw_choices(visit, laid)
                with preview:
                    _drift_files.draw_preview(visit, laid)
            else:
                _draw_overlay(visit, file.data, preview)


def _draw_overlay(visit: Visit, data: bytes, preview: Any) -> None:
    overlay, features = _overlay(visit, data), st.container()
    is_prior = _role_picker(visit, overlay) == PRIOR_ROLE
    if is_prior:
        overlay = _overlay(visit, data, _read_weights)
    if overlay.miss:
        _offer_a_map(visit, overlay)
        return
    if not overlay.is_raster:
        with features:
            _feature_picker(visit, overlay)
    look: dict[str, Any] = {}
    if is_prior:
        layer = _probability_map(visit, overlay)
    elif overlay.is_raster:
        layer = _raster(visit, overlay)
    else:
        layer, look = _features(visit, overlay), {"bare": True, "pale": True}
    with preview:
        show_cells(visit, layer, overlay.notes, **look)


def _role_picker(visit: Visit, overlay: Overlay) -> str:
    """Ask what the file is for. Even one that marks no cell's centre may have weight on the map."""
    settings = visit.settings.maps
    if not visit.scenario.place:
        return ""
    if overlay.is_raster:
        name, role, label = "raster role", settings.file.raster_role, "Use it as"
        choices = ["Efficiency", PRIOR_ROLE]
    else:
        name, role, label = "file role", settings.file_role, "Use them as"
        first, *others = ROLES
        choices = [first, PRIOR_ROLE, *others]
    setting(st.pills, name, role, label, choices, required=True, wrap=True)
    return role.value


def _load(visit: Visit, data: bytes) -> None:
    _forget(visit)  # Even if this one is refused.
    digest = hashlib.sha256(data).digest()
    visit.settings.maps.file = MapFileSettings(read_bytes(data, FIELD), digest)


def _forget(visit: Visit) -> None:
    visit.settings.maps.file = MapFileSettings()


def _reading_choices(file: MapFileSettings) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "An EPSG code, if the file does not say its projection, or says a wrong one."
        setting(
            st.text_input,
            "file projection",
            file.projection,
            "Projection",
            placeholder="As the file says",
            help=hint,
            width=150,
        )
        hint = "For a file that gives the latitude before the longitude."
        setting(st.toggle, "file swap", file.swaps_axes, "Swap the axes", help=hint)


def _overlay(visit: Visit, data: bytes, read: Callable[..., Overlay] = read_overlay) -> Overlay:
    """Have a worker read the file, and lay it over the game's cells."""
    lattice = Lattice.of(visit.scenario) if visit.scenario.place else None
    return read_in_worker(visit, read, data, lattice, "Export fewer or simpler shapes.", READING_MB)


def _offer_a_map(visit: Visit, overlay: Overlay) -> None:
    if visit.scenario.place:
        st.warning(plain(in_words(f"{FIELD}: {overlay.miss}")), icon=":material/wrong_location:")
    else:
        st.info(plain(f"The file lies around {overlay.extent.middle}. This game has no place yet."))
    if overlay.notes:
        st.caption(plain(" ".join(overlay.notes)))
    button("Put a map around the file", partial(map_around, visit, overlay.extent), type="primary")


def _feature_picker(visit: Visit, overlay: Overlay) -> None:
    on_map = [name for name, mark in overlay.marks.items() if mark.cells]
    features = visit.settings.maps.file.features
    features.set([name for name in features.value if name in on_map])
    setting(
        st.multiselect,
        "file features",
        features,
        "Features",
        on_map,
        format_func=lambda name: f"{name} ({overlay.marks[name].sort})",
        placeholder=f"All {len(on_map):,} on the map" if on_map[1:] else on_map[0],
    )


def _features(visit: Visit, overlay: Overlay) -> Layer:
    role, features = visit.settings.maps.file_role.value, visit.settings.maps.file.features
    if role == "No-drop zones":
        _barred_kinds_picker(visit.scenario)
    cells = overlay.cells(features.value or None)
    apply = partial(_mark, visit, overlay, Lattice.of(visit.scenario))
    button(f"Mark {_counted(cells)} as {role.lower()}", apply, key="apply file", type="primary")
    chosen = visit.scenario.mask(cells)[None]
    title = "The cells that the file marks"
    return Layer(title, chosen.astype(float), "neutral", chosen, marked="in the file")


def _barred_kinds_picker(scenario: Scenario) -> None:
    """Ask which kinds of sensor a no-drop zone is for, if there are several."""
    if not scenario.extra_sensors:
        return
    choices: list[int | str] = [ALL_KINDS, *range(len(scenario.kinds))]
    barred = current().settings.maps.file.barred_kind
    barred.keep_among(choices)
    setting(
        st.pills,
        "file kind",
        barred,
        "Which sensors may not be dropped there?",
        choices,
        format_func=lambda kind: kind if kind == ALL_KINDS else plain(scenario.kind_labels[kind]),
        required=True,
        wrap=True,
    )


def _check_same_map(visit: Visit, lattice: Lattice) -> None:
    if not visit.scenario.place or Lattice.of(visit.scenario) != lattice:
        raise ScenarioError(f"{FIELD}: The map has just changed. Press the button again.")


def _mark(visit: Visit, overlay: Overlay, lattice: Lattice) -> None:
    _check_same_map(visit, lattice)
    settings = visit.settings.maps
    title, cells = settings.file_role.value, overlay.cells(settings.file.features.value or None)
    if title not in ROLES:
        raise ScenarioError(f"{FIELD}: The choice has just changed. Press the button again.")
    if ROLES[title] == "no_drop":
        _bar_drops(visit, cells)
        return
    changes, remarks = marked(visit.scenario, ROLES[title], cells)
    visit.change(**changes)
    visit.remarks += [f"{title} in the game now: {_counted(changes[ROLES[title]])}.", *remarks]


def _bar_drops(visit: Visit, cells: list[int]) -> None:
    """Add no-drop cells for every kind of sensor, unless the visitor has picked one."""
    scenario, picked = visit.scenario, visit.settings.maps.file.barred_kind.value
    every = range(len(scenario.kinds))
    barred = [kind for kind in every if kind == picked or picked not in every]
    changes, remarks = {}, list[str]()
    for kind in barred:
        own, remarks = marked(scenario.with_only(kind), "no_drop", cells)
        changes[kind_field(kind, "no_drop")] = own["no_drop"]
    visit.change(**changes)
    said = f"No sensor of any kind may be dropped in the file's {_counted(cells)}."
    if len(barred) < len(every):
        said = (
            f"No sensor of the kind “{scenario.kind_labels[barred[0]]}” may be dropped in the "
            f"file's {_counted(cells)}. This does not bind the other kinds."
        )
    visit.remarks += [said, *remarks]


def _counted(cells: list[int]) -> str:
    return f"{len(cells):,} cells" if len(cells) != 1 else "1 cell"


def _raster(visit: Visit, overlay: Overlay) -> Layer:
    file = visit.settings.maps.file
    with st.container(horizontal=True):
        options = {"step": 0.25, "format": "%g", "width": 150}
        setting(st.number_input, "file factor", file.factor, "Multiply it by", **options)
        hint = "The efficiency of such cells. 0 is safe, since it counts on no detection there."
        no_data = file.efficiency_without_data
        setting(
            st.number_input, "file no data", no_data, "Where it has no data", help=hint, **options
        )
    controls.kind_picker(visit.scenario)
    values = _efficiency(visit, overlay)
    apply = partial(_use_efficiency, visit, overlay, Lattice.of(visit.scenario))
    button("Use it as the efficiency", apply, key="apply file", type="primary")
    return Layer("The efficiency α that the file gives", np.array([values]), "neutral")


def _efficiency(visit: Visit, overlay: Overlay) -> list[float]:
    file = visit.settings.maps.file
    no_data = argument("no_data", amount, file.efficiency_without_data.value)
    return overlay.efficiency(no_data, argument("factor", finite, file.factor.value))


def _use_efficiency(visit: Visit, overlay: Overlay, lattice: Lattice) -> None:
    _check_same_map(visit, lattice)
    kind, labels = controls.chosen_kind(visit.scenario), visit.scenario.kind_labels
    visit.change(**{kind_field(kind, "efficiency"): _efficiency(visit, overlay)})
    whose = f" of the kind “{labels[kind]}”, and of no other," if labels[1:] else ""
    visit.remarks.append(f"The efficiency{whose} now comes from the file.")


def _probability_map(visit: Visit, overlay: Overlay) -> Layer:
    """Offer a file that was read for its weights as the prior."""
    prior, remarks = _prior(visit, overlay)
    st.caption(
        "Each pixel's number is the chance that the target starts in it, on any scale."
        if overlay.is_raster
        else "Chance picks a feature, and the target starts anywhere in it."
    )
    apply = partial(_use_prior, visit, overlay, Lattice.of(visit.scenario))
    button("Use it as the probability map", apply, key="apply file", type="primary")
    if remarks:
        st.info(plain(" ".join(remarks)))
    title, chances = (
        "The chance that the target starts in each cell",
        np.array([prior]) / sum(prior),
    )
    return Layer(title, chances, "occupancy", unit="percent")


def _prior(visit: Visit, overlay: Overlay) -> tuple[list[float], list[str]]:
    return _prior_of(overlay, visit.scenario, visit.settings.maps.file.features.value or None)


def _use_prior(visit: Visit, overlay: Overlay, lattice: Lattice) -> None:
    _check_same_map(visit, lattice)
    prior, remarks = _prior(visit, overlay)
    cells = cells_of_weight(prior)
    visit.change(prior=prior, start_cells=cells)
    visit.remarks += [f"Chance now picks the target's start, among {_counted(cells)}.", *remarks]
    if isinstance(visit.scenario.drift, Tracks):
        visit.remarks.append(
            "Tracks have their own starts, so the probability map counts only if the target evades."
        )
