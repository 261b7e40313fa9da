"""The Maps page's tab for map files: load one, pick features, see their cells, and apply them."""

import hashlib
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button, no_subject, panel
from sagmodel.dashboard.state.settings import ALL_KINDS, MapFileSettings
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.views.maps.placing import layout_of, play_at
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.geo.coast import obstacles_of
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.moving import lattice_around
from sagmodel.geo.places import marked
from sagmodel.io.files import read_bytes
from sagmodel.io.mapfiles import read_overlay
from sagmodel.io.mapfiles.formats import ENDINGS
from sagmodel.io.mapfiles.overlay import Extent, Overlay
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.fields import amount, argument, finite
from sagmodel.scenario.kinds import kind_field
from sagmodel.workers.jobs import Task, WorkerError

FIELD = "map file"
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
        label = "GeoJSON, KML, KMZ, GPX or a zipped shapefile; or a GeoTIFF or ASCII grid"
        inputs.upload(
            FIELD, label, partial(_load, visit), no_subject, ENDINGS, None, partial(_forget, visit)
        )
        file = visit.settings.maps.file
        if file.data is None:
            preview.markdown(
                "Points, lines and areas can become the target's starts, goals, shelters or "
                "depots, obstacles, or zones where no sensor may be dropped. A grid of numbers (a "
                "raster) becomes Efficiency: how well sensors work in each cell. You see the cells "
                "here before anything changes."
            )
            return
        if panel().controls[FIELD].reported is None:
            st.caption("This is the file that you loaded before.")
        own, reading = st.container(), st.container()
        with reading:
            _reading_choices(file)
        with own, messages_here():
            overlay = _overlay(visit, file.data)
            if overlay.miss:
                _offer_a_map(visit, overlay)
                return
            layer = (_raster if overlay.is_raster else _features)(visit, overlay)
            with preview:
                _preview(visit, layer, overlay)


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


def _overlay(visit: Visit, data: bytes) -> Overlay:
    """Have a worker read the file, and lay it over the game's cells."""
    file = visit.settings.maps.file
    lattice = Lattice.of(visit.scenario) if visit.scenario.place else None
    how = lattice, file.projection.value, file.swaps_axes.value
    seconds = limit("map_seconds")
    task = Task(
        (FIELD, file.digest, *how),
        partial(read_overlay, FIELD, data, *how),
        seconds,
        megabytes=READING_MB,
    )
    try:
        return solving.awaited(task, "Reading the file…")
    except WorkerError as error:
        if "busy" in str(error):
            raise
        raise WorkerError(
            f"{FIELD}: it could not be read within {seconds} s and this server's memory. Export "
            "fewer or simpler shapes."
        ) from None


def _offer_a_map(visit: Visit, overlay: Overlay) -> None:
    if visit.scenario.place:
        st.warning(plain(in_words(f"{FIELD}: {overlay.miss}")), icon=":material/wrong_location:")
    else:
        st.info(plain(f"The file lies around {overlay.extent.middle}. This game has no place yet."))
    if overlay.notes:
        st.caption(plain(" ".join(overlay.notes)))
    button("Put a map around the file", partial(_map_around, visit, overlay.extent), type="primary")


def _map_around(visit: Visit, extent: Extent) -> None:
    lattice, terrain = layout_of(visit)
    lattice = lattice_around(*extent, like=lattice)
    if obstacles_of(lattice, terrain).mean() > 0.9:
        terrain = "land" if terrain == "sea" else "sea"
        visit.remarks.append(
            f"The target moves on {terrain} here; the Real place tab changes that."
        )
    play_at(visit, lattice, terrain)


def _features(visit: Visit, overlay: Overlay) -> Layer:
    on_map = [name for name, mark in overlay.marks.items() if mark.cells]
    settings, features = visit.settings.maps, visit.settings.maps.file.features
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
    label = "Use them as"
    role = setting(
        st.pills, "file role", settings.file_role, label, list(ROLES), required=True, wrap=True
    )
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


def _preview(visit: Visit, layer: Layer, overlay: Overlay) -> None:
    scenario = visit.scenario
    closed = scenario.mask(scenario.obstacles)[None]
    look: dict[str, Any] = {} if overlay.is_raster else {"bare": True, "pale": True}
    board("file preview", scenario, ~closed, [layer], closed=closed, **look)
    if overlay.notes:
        st.info(plain(" ".join(overlay.notes)))
