"""The Maps page's tab for painting the current game's cells."""

from functools import partial

import streamlit as st

from sagmodel.charts.layers import is_sea, shown_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import PRIOR_BRUSH
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps import space_board
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import chosen_kind, kind_picker, setting
from sagmodel.errors import listed
from sagmodel.scenario import CELL_LISTS, Scenario
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.scenario.edits.painting import closed_land, land, paint
from sagmodel.solution.summary import headline

BRUSHES = {
    "Start": "start_cells",
    PRIOR_BRUSH: "prior",
    "Land": "land",
    "Shelter": "shelters",
    "Goal": "goals",
    "Depot": "depots",
    "No drops": "no_drop",
    "Efficiency": "efficiency",
    "Clear": "clear",
}
MEANINGS = {
    "Start": "where the target may start",
    PRIOR_BRUSH: "how likely the target is to start in a cell, by a weight on any scale",
    "Land": "land, which nothing crosses",
    "Shelter": "shelters, where the target cannot be detected",
    "Goal": "goals, one of which the target must reach",
    "Depot": "depots, where the target gains energy",
    "No drops": "cells where no sensor may be dropped",
    "Efficiency": "how well sensors work in a cell",
    "Clear": "plain cells again",
}


def draw(visit: Visit) -> None:
    """Let the visitor paint the current game's cells, and show the result beside them."""
    scenario = visit.scenario
    st.subheader("Paint the game's cells, and see what that does to detection.", anchor=False)
    _brushes(visit)
    is_line = scenario.space.kind == "line"  # One row of cells leaves room for the result beneath.
    canvas, result = (st.container(), st.container()) if is_line else st.columns(2, gap="medium")
    with canvas:
        kind = chosen_kind(scenario)
        space_board.draw(
            "editor",
            scenario,
            kind,
            on_stroke=partial(_paint, visit),
            time=scenario.kinds[kind].search_start,
            shows_prior=visit.settings.maps.brush.value != "Efficiency",
        )
        st.caption(_how_to_paint(visit.settings.maps.brush.value))
        if scenario.kinds[kind].is_by_time:
            st.caption("Efficiency is painted at the time shown.")
        if is_sea(scenario) and (closed := closed_land(scenario)):
            st.caption(
                f"{len(closed)} cells of land are only closed, so a long or diagonal move can jump "
                "them. Land that you paint is an obstacle, which nothing crosses."
            )
            button("Make all land an obstacle", partial(_make_solid, visit))
        if is_line:
            button("Turn this line into a grid", partial(visit.change, kind="grid", reach=1.5))
        if scenario.depots and not scenario.refuel:
            st.caption(
                "The depots give no energy yet. Set Refuel in the sidebar, under “Where can the "
                "target hide or refuel?”"
            )
    with result, messages_here():
        solution = solving.solution_or_old()[0]
        st.markdown(f"**{headline(solution)}**")
        map_cautions()
        layers = shown_layers(solution)
        show.layers(
            "edited", solution.scenario, solution.game.graph.reachable, layers, compact=not is_line
        )


def _how_to_paint(brush: str) -> str:
    said = f"Click or drag to paint {MEANINGS[brush]}."
    takes_off = brush not in {PRIOR_BRUSH, "Efficiency", "Clear"}
    return f"{said} Start on a painted cell to take the paint off." if takes_off else said


def _brushes(visit: Visit) -> None:
    settings = visit.settings.maps
    with st.container(horizontal=True, vertical_alignment="bottom"):
        brush = setting(
            st.pills,
            "brush",
            settings.brush,
            "Brush",
            list(BRUSHES),
            required=True,
            wrap=True,
            label_visibility="collapsed",
        )
        if brush == "Efficiency":
            options = {"min_value": 0.0, "step": 0.25, "format": "%g", "width": 130}
            setting(
                st.number_input,
                "paint value",
                settings.painted_efficiency,
                "Efficiency α",
                **options,
            )
        if brush == PRIOR_BRUSH:
            options = {"min_value": 0.0, "step": 1.0, "format": "%g", "width": 130}
            setting(st.number_input, "paint weight", settings.painted_weight, "Weight", **options)
        if brush in {"Efficiency", "No drops"}:
            kind_picker(visit.scenario)
        button("Undo", visit.undo, icon=":material/undo:", disabled=not visit.past)


def _take(visit: Visit, after: Scenario) -> None:
    changes = changed_fields(visit.scenario, after)
    visit.change(**{field: new for field, (_, new) in changes.items()})


def _make_solid(visit: Visit) -> None:
    _take(visit, paint(visit.scenario, "land", closed_land(visit.scenario)))


def _paint(visit: Visit, sites: list[tuple[int, int]]) -> None:
    name, before = BRUSHES[visit.settings.maps.brush.value], visit.scenario
    cells = [cell for _, cell in sites]
    settings, kind = visit.settings.maps, chosen_kind(before)
    value = (settings.painted_weight if name == "prior" else settings.painted_efficiency).value
    owner = before.kinds[kind] if name == "no_drop" else before
    painted = land(before) if name == "land" else getattr(owner, name, ())
    on = name in {"efficiency", "prior"} or not set(cells[:1]) & set(painted)
    after = paint(before, name, cells, on, value, kind, time=sites[0][0] if sites else None)
    _take(visit, after)
    if name == "land":
        for marked in CELL_LISTS:
            if covered := sorted(set(getattr(before, marked)) - set(getattr(after, marked))):
                where = marked.replace("_", " ")
                visit.remarks.append(f"Removed from the {where}, being land: {listed(covered)}.")
