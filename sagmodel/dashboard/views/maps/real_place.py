"""The Maps page's tab for a real place: say where, and see the search there."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from sagmodel.charts.layers import shown_layers
from sagmodel.charts.locator import ZOOMS
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.layout.real_units import length_unit
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import Layout
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps.placing import layout_of, play_at
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.components import locator
from sagmodel.dashboard.widgets.controls import bound, setting
from sagmodel.errors import ScenarioError
from sagmodel.geo._relocating import middle_start
from sagmodel.geo.coast import TERRAINS, obstacles_of
from sagmodel.geo.coordinates import EXAMPLES, Position, read_position
from sagmodel.geo.places import (
    cell_numbers,
    fine_cells_warning,
    marked,
    natural_obstacles,
    new_game,
)
from sagmodel.geo.shorelines import CREDIT
from sagmodel.solution.summary import headline

SHAPES = {"grid": "squares", "hex": "hexagons"}


def draw(visit: Visit) -> None:
    """Draw the position and the extent, and the solved game beside them."""
    lead = st.container()
    form, result = st.columns([2, 3], gap="medium")
    with form:
        _form(visit)
    if not visit.scenario.place:
        lead.subheader("Click the map, or type a position, to search a real coast.", anchor=False)
        result.markdown(
            "Each click zooms in. The sidebar's game moves there with its sensors and times, and "
            "its answer appears here. Cells that are mostly land become obstacles."
        )
        result.caption(f"{CREDIT} It comes with sagmodel, so no position leaves this server.")
        return
    said = "The search at this place"
    with result, messages_here():
        _map_notes(visit)
        with st.container():
            solution, is_old = solving.solution_or_old()
            said = said if is_old else headline(solution)
            map_cautions()
            layers = shown_layers(solution)[:-1]
            show.layers("placed", solution.scenario, solution.game.graph.reachable, layers)
    lead.subheader(said, anchor=False)


def _form(visit: Visit) -> None:
    (lattice, terrain), unit = layout_of(visit), length_unit()
    settings = visit.settings.place

    def control(
        widget: Callable[..., Any], name: str, value: Any, *args: Any, **options: Any
    ) -> None:
        bound(widget, f"place {name}", value, partial(_enter, visit, name), *args, **options)

    text = str(lattice.middle) if visit.scenario.place else ""
    control(
        st.text_input,
        "position",
        text,
        "Latitude and longitude of the middle",
        placeholder=EXAMPLES,
    )
    position = settings.last_position if "place position" in visit.entries else None
    if (click := settings.refused_click) and click[1] is visit.scenario:
        position = position or click[0]
    position = position or (lattice.middle if visit.scenario.place else None)
    zoom = settings.zoom
    zoom.set(zoom.value or ("Region" if position else "World"))
    locator(zoom.value, position, partial(_click, visit))
    hidden = {"label_visibility": "collapsed", "required": True}
    setting(
        st.segmented_control, "zoom", zoom, "Zoom", list(ZOOMS), disabled=not position, **hidden
    )
    with st.container(horizontal=True):
        size, label = float(f"{lattice.cell_km / unit.km:.5g}"), f"Cell size, {unit.symbol}"
        control(st.number_input, "size", size, label, step=0.5, format="%g", width=100)
        control(st.number_input, "rows", lattice.rows, "Rows", step=2, width=85)
        control(st.number_input, "columns", lattice.columns, "Columns", step=2, width=85)
    with st.container(horizontal=True):
        shapes = {"format_func": SHAPES.get, "required": True}
        control(st.segmented_control, "kind", lattice.kind, "Cells", list(SHAPES), **shapes)
        label = "The target moves on"
        control(st.segmented_control, "terrain", terrain, label, TERRAINS, required=True)


def _click(visit: Visit, position: Position) -> None:
    zooms, settings = list(ZOOMS), visit.settings.place
    closer = zooms[min(zooms.index(settings.zoom.value) + 1, len(zooms) - 1)]
    visit.attempt("place position", str(position), partial(_enter, visit, "position"))
    settings.zoom.set(closer)
    # A click on a small map is seldom exact, so one that lands far from any water only zooms in.
    if visit.entries.pop("place position", None):
        settings.refused_click = position, visit.scenario
        visit.remarks.append(
            "No cell is open there. Click nearer to a coast, or change where the target moves."
        )


def _enter(visit: Visit, name: str, value: Any) -> None:
    """Take an entry. Refused ones may fit only together with it, as land and a point inland do."""
    waiting = {
        other.removeprefix("place "): entry.value
        for other, entry in visit.entries.items()
        if other.startswith("place ")
    }
    try:
        _apply(visit, waiting | {name: value})
    except ScenarioError:
        if not waiting.keys() - {name}:
            raise
        _apply(visit, {name: value})


def _apply(visit: Visit, entries: dict[str, Any]) -> None:
    lattice, terrain = layout_of(visit)
    changes = {name: entries[name] for name in entries.keys() & {"rows", "columns", "kind"}}
    if "size" in entries:
        changes["cell_km"] = float(f"{entries['size'] * length_unit().km:.12g}")
    if has_position := bool(entries.get("position", "").strip()):
        visit.settings.place.last_position = None
        position = read_position("position", entries["position"])
        changes["middle"] = visit.settings.place.last_position = position
    lattice, terrain = replace(lattice, **changes), entries.get("terrain", terrain)
    if has_position or visit.scenario.place:
        play_at(visit, lattice, terrain)
    else:
        new_game(lattice, visit.scenario.horizon, "both")  # It refuses a bad size.
        visit.settings.place.first_layout = Layout(lattice, terrain)


def _map_notes(visit: Visit) -> None:
    scenario, (lattice, terrain) = visit.scenario, layout_of(visit)
    with st.container():
        if warning := fine_cells_warning(lattice):
            st.caption(warning)
        natural = obstacles_of(lattice, terrain)
        if count := int((natural != scenario.mask(scenario.obstacles)).sum()):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(f"Cells that differ from the coastline's own: {count}.", width="content")
                button("Reset them", partial(_reset, visit), type="tertiary")
        if scenario.start_cells != middle_start(scenario):
            with st.container(horizontal=True, vertical_alignment="center"):
                first, *others = scenario.start_cells
                where = f"at {lattice.position_of(first - 1)}"
                if others:
                    where = f"in any of {len(scenario.start_cells)} cells"
                st.caption(f"The target starts {where}.", width="content")
                button("Start in the middle", partial(_start_in_the_middle, visit), type="tertiary")


def _start_in_the_middle(visit: Visit) -> None:
    visit.change(start_cells=middle_start(visit.scenario))


def _reset(visit: Visit) -> None:
    natural = cell_numbers(natural_obstacles(*layout_of(visit)))
    changes, remarks = marked(visit.scenario.replace(obstacles=()), "obstacles", natural)
    visit.change(**changes)
    visit.remarks += remarks
