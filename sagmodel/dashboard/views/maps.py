"""The Maps page's parts: the gallery and the editor."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer, is_sea, kind_titles, shown_layers, signs
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.controls import chosen_kind, kind_picker, setting
from sagmodel.dashboard.frame import messages_here
from sagmodel.dashboard.visit import Visit
from sagmodel.errors import listed
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import CELL_LISTS, Scenario
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.scenario.edits.painting import closed_land, land, paint
from sagmodel.scenario.presets import GALLERY, PLACES, preset
from sagmodel.solution.summary import headline

BRUSHES = {
    "Start": "start_cells",
    "Land": "land",
    "Shelter": "shelters",
    "Goal": "goals",
    "Depot": "depots",
    "No drops": "no_drop",
    "Efficiency": "efficiency",
    "Clear": "clear",
}
USUAL_EFFICIENCY = 0.5


def _chart(key: str, scenario: Scenario, kind: int = 0, **options: Any) -> None:
    """Draw the space itself: its land, its marked cells, and one kind of sensor's efficiency."""
    efficiency = np.array(scenario.kinds[kind].efficiency) * ~scenario.mask(land(scenario))[None]
    closed = np.broadcast_to(scenario.mask(land(scenario)), efficiency.shape)
    layer = Layer(kind_titles(scenario, "Efficiency α")[kind], efficiency, "neutral")
    board(key, scenario, ~closed, [layer], closed=closed, numbered=True, kind=kind, **options)


def gallery(visit: Visit) -> None:
    """Offer the ready-made maps, and have them solved while the visitor chooses."""
    for name in (*GALLERY, *PLACES):
        solving.solve_ahead(preset(name))
    st.subheader("Open a map", anchor=False)
    _cards(visit, GALLERY)
    st.subheader("Open a real place", anchor=False)
    st.caption(f"The places are real, and the searches are invented. {CREDIT}")
    _cards(visit, PLACES)


def _cards(visit: Visit, names: tuple[str, ...]) -> None:
    with st.container(horizontal=True):
        for name in names:
            with st.container(border=True, width=280, height="stretch"):
                st.markdown(f"**{preset(name).name}**")
                _chart(f"thumbnail {name}", preset(name), thumbnail=True)
                st.caption(preset(name).notes)
                show_it = partial(visit.open, preset(name), "Solve")
                button("Open", show_it, key=f"open {name}", icon=":material/map:")


def editor(visit: Visit) -> None:
    """Let the visitor paint the current game's cells, and show the result beside them."""
    scenario = visit.scenario
    _brushes(visit)
    is_line = scenario.space.kind == "line"  # One row of cells leaves room for the result beneath.
    canvas, result = (st.container(), st.container()) if is_line else st.columns(2, gap="medium")
    with canvas:
        kind = chosen_kind(scenario)
        _chart(
            "editor",
            scenario,
            kind,
            on_stroke=partial(_paint, visit),
            time=scenario.kinds[kind].search_start,
        )
        by_time = " The efficiency is painted at the time shown." * scenario.kinds[kind].is_by_time
        st.caption(signs(scenario) + by_time)
        if is_sea(scenario) and (closed := closed_land(scenario)):
            st.caption(
                f"{len(closed)} cells of land are closures, which a long or diagonal move can "
                "cross. Land that you paint is an obstacle, which nothing crosses."
            )
            button("Make all land an obstacle", partial(_make_solid, visit))
        if is_line:
            button("Turn this line into a grid", partial(visit.change, kind="grid", reach=1.5))
        if scenario.depots and not scenario.refuel:
            st.caption(
                "The depots give nothing yet: set Refuel under Shelters, goals and depots in the "
                "sidebar."
            )
    with result, messages_here():
        solution = solving.solution_or_old()[0]
        st.markdown(f"**{headline(solution)}**")
        layers = shown_layers(solution)
        show.layers(
            "edited", solution.scenario, solution.game.graph.reachable, layers, compact=not is_line
        )


def _brushes(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Click or drag to paint. Start on a painted cell to take the paint off."
        brush = setting(st.pills, "brush", "Land", label, list(BRUSHES), required=True, wrap=True)
        if brush == "Efficiency":
            options = {"min_value": 0.0, "step": 0.25, "format": "%g", "width": 130}
            setting(st.number_input, "paint value", USUAL_EFFICIENCY, "α", **options)
        if brush in {"Efficiency", "No drops"}:
            kind_picker(visit.scenario)
        button("Undo", visit.undo, icon=":material/undo:", disabled=not visit.past)


def _take(visit: Visit, after: Scenario) -> None:
    changes = changed_fields(visit.scenario, after)
    visit.change(**{field: new for field, (_, new) in changes.items()})


def _make_solid(visit: Visit) -> None:
    _take(visit, paint(visit.scenario, "land", closed_land(visit.scenario)))


def _paint(visit: Visit, sites: list[tuple[int, int]]) -> None:
    name, before = BRUSHES[visit.settings["brush"]], visit.scenario
    cells = [cell for _, cell in sites]
    kind, value = chosen_kind(before), visit.settings.get("paint value", USUAL_EFFICIENCY)
    owner = before.kinds[kind] if name == "no_drop" else before
    painted = land(before) if name == "land" else getattr(owner, name, ())
    on = name == "efficiency" or not set(cells[:1]) & set(painted)
    after = paint(before, name, cells, on, value, kind, time=sites[0][0] if sites else None)
    _take(visit, after)
    if name == "land":
        for marked in CELL_LISTS:
            if covered := sorted(set(getattr(before, marked)) - set(getattr(after, marked))):
                where = marked.replace("_", " ")
                visit.remarks.append(f"Removed from the {where}, being land: {listed(covered)}.")
