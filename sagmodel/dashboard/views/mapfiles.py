"""The Maps page's tab for map files: load one, pick features, see their cells, and apply them."""

import hashlib
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer, signs
from sagmodel.dashboard import controls, inputs, solving
from sagmodel.dashboard.binding import button, no_subject, panel
from sagmodel.dashboard.components import board
from sagmodel.dashboard.controls import setting
from sagmodel.dashboard.frame import messages_here
from sagmodel.dashboard.text import plain
from sagmodel.dashboard.views.places import layout_of, play_at
from sagmodel.dashboard.visit import Visit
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
CHOICES = ("file projection", "file swap", "file features", "file factor", "file no data")
"""The settings that belong to one file."""

READING_MB = 200


def map_files(visit: Visit) -> None:
    """Draw the upload and its choices, and the cells beside them."""
    choices, preview = st.columns([2, 3], gap="medium")
    with choices:
        label = "GeoJSON, KML, KMZ, GPX or a zipped shapefile; or a GeoTIFF or ASCII grid"
        inputs.upload(
            FIELD, label, partial(_load, visit), no_subject, ENDINGS, None, partial(_forget, visit)
        )
        if FIELD not in visit.settings:
            preview.markdown(
                "Points, lines and polygons become starts, goals, shelters, depots, obstacles or "
                "no-drop zones. A raster becomes the efficiency. You see the cells here before "
                "anything changes."
            )
            return
        if panel().controls[FIELD].reported is None:
            st.caption("This is the file that you loaded before.")
        own, reading = st.container(), st.container()
        with reading:
            _reading_choices()
        with own, messages_here():
            overlay = _overlay(visit)
            if overlay.miss:
                _offer_a_map(visit, overlay)
                return
            layer = (_raster if overlay.is_raster else _features)(visit, overlay)
            with preview:
                _preview(visit, layer, overlay)


def _load(visit: Visit, data: bytes) -> None:
    _forget(visit)
    visit.settings[FIELD] = read_bytes(data, FIELD), hashlib.sha256(data).digest()


def _forget(visit: Visit) -> None:
    for name in (FIELD, *CHOICES):
        visit.settings.pop(name, None)


def _reading_choices() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "An EPSG code, if the file does not say its projection, or says a wrong one."
        setting(
            st.text_input,
            "file projection",
            "",
            "Projection",
            placeholder="As the file says",
            help=hint,
            width=150,
        )
        setting(st.toggle, "file swap", False, "Swap the axes")


def _overlay(visit: Visit) -> Overlay:
    """Have a worker read the file, and lay it over the game's cells."""
    data, digest = visit.settings[FIELD]
    lattice = Lattice.of(visit.scenario) if visit.scenario.place else None
    how = lattice, visit.settings["file projection"], visit.settings["file swap"]
    seconds = limit("map_seconds")
    task = Task(
        (FIELD, digest, *how),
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
        st.warning(plain(f"{FIELD}: {overlay.miss}"), icon=":material/wrong_location:")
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
    picked = visit.settings.get("file features", [])
    visit.settings["file features"] = [name for name in picked if name in on_map]
    setting(
        st.multiselect,
        "file features",
        [],
        "Features",
        on_map,
        format_func=lambda name: f"{name} ({overlay.marks[name].sort})",
        placeholder=f"All {len(on_map):,} on the map" if on_map[1:] else on_map[0],
    )
    role = setting(
        st.pills, "file role", "Goals", "Use them as", list(ROLES), required=True, wrap=True
    )
    if role == "No-drop zones":
        controls.kind_picker(visit.scenario)
    cells = overlay.cells(visit.settings["file features"] or None)
    apply = partial(_mark, visit, overlay, Lattice.of(visit.scenario))
    count = f"{len(cells):,} cells" if cells[1:] else "1 cell"
    button(f"Mark {count} as {role.lower()}", apply, key="apply file", type="primary")
    chosen = visit.scenario.mask(cells)[None]
    return Layer("The cells that the file marks", chosen.astype(float), "effort", chosen)


def _check_same_map(visit: Visit, lattice: Lattice) -> None:
    if not visit.scenario.place or Lattice.of(visit.scenario) != lattice:
        raise ScenarioError(f"{FIELD}: the map has just changed; press the button again")


def _mark(visit: Visit, overlay: Overlay, lattice: Lattice) -> None:
    _check_same_map(visit, lattice)
    title, cells = (
        visit.settings["file role"],
        overlay.cells(visit.settings["file features"] or None),
    )
    kind = controls.chosen_kind(visit.scenario) if ROLES[title] == "no_drop" else 0
    changes, remarks = marked(visit.scenario.with_only(kind), ROLES[title], cells)
    visit.change(**{kind_field(kind, name): value for name, value in changes.items()})
    count = len(changes[ROLES[title]])
    visit.remarks += [
        f"{title} in the game now: {count:,} {'cell' if count == 1 else 'cells'}.",
        *remarks,
    ]


def _raster(visit: Visit, overlay: Overlay) -> Layer:
    with st.container(horizontal=True):
        options = {"step": 0.25, "format": "%g", "width": 150}
        setting(st.number_input, "file factor", 1.0, "Multiply it by", **options)
        hint = "0 is the safe choice: where nothing is known, nothing is detected."
        setting(st.number_input, "file no data", 0.0, "α without data", help=hint, **options)
    controls.kind_picker(visit.scenario)
    values = _efficiency(visit, overlay)
    apply = partial(_use_efficiency, visit, overlay, Lattice.of(visit.scenario))
    button("Use it as the efficiency", apply, key="apply file", type="primary")
    return Layer("The efficiency α that the file gives", np.array([values]), "neutral")


def _efficiency(visit: Visit, overlay: Overlay) -> list[float]:
    no_data = argument("α without data", amount, visit.settings["file no data"])
    return overlay.efficiency(no_data, argument("factor", finite, visit.settings["file factor"]))


def _use_efficiency(visit: Visit, overlay: Overlay, lattice: Lattice) -> None:
    _check_same_map(visit, lattice)
    name = kind_field(controls.chosen_kind(visit.scenario), "efficiency")
    visit.change(**{name: _efficiency(visit, overlay)})
    visit.remarks.append("The efficiency now comes from the file.")


def _preview(visit: Visit, layer: Layer, overlay: Overlay) -> None:
    scenario = visit.scenario
    closed = scenario.mask(scenario.obstacles)[None]
    look: dict[str, Any] = {} if overlay.is_raster else {"bare": True, "pale": True}
    board("file preview", scenario, ~closed, [layer], closed=closed, **look)
    if overlay.notes:
        st.info(plain(" ".join(overlay.notes)))
    st.caption(signs(scenario))
