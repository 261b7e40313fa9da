"""The Maps page's parts: the gallery and the editor."""

from typing import Any

import numpy as np
import streamlit as st

from sagmodel import digits
from sagmodel.catalogue import GALLERY, preset
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.components import board
from sagmodel.dashboard.visit import Visit
from sagmodel.editing import land, paint
from sagmodel.errors import ScenarioError
from sagmodel.scenario import Scenario

BRUSHES = {
    "Start": "start_cells",
    "Land": "land",
    "Shelter": "shelters",
    "Goal": "goals",
    "Depot": "depots",
    "Efficiency": "efficiency",
    "Clear": "clear",
}


def _chart(key: str, scenario: Scenario, **options: Any) -> None:
    """Draw the space itself: its land, its marked cells and its efficiency."""
    closed = scenario.mask(land(scenario))[None]
    layer = Layer("Efficiency α", np.array(scenario.efficiency) * ~closed, "neutral")
    board(key, scenario, ~closed, [layer], closed=closed, numbered=True, **options)


def gallery(visit: Visit) -> None:
    """Offer the ready-made maps, and have them solved while the visitor chooses."""
    for name in GALLERY:
        solving.solve_ahead(preset(name))
    st.subheader("Open a map", anchor=False)
    with st.container(horizontal=True):
        for name in GALLERY:
            with st.container(border=True, width=280, height="stretch"):
                st.markdown(f"**{preset(name).name}**")
                _chart(f"thumbnail {name}", preset(name), thumbnail=True)
                st.caption(preset(name).notes)
                if st.button("Open", key=f"open {name}", icon=":material/map:"):
                    visit.open(preset(name))
                    st.switch_page("app.py")


def editor(visit: Visit) -> None:
    """Let the visitor paint the current game's cells, and show the result beneath."""
    scenario = visit.scenario
    with st.container(horizontal=True, vertical_alignment="bottom"):
        brush = st.pills(
            "Click or drag to paint. Start on a painted cell to take the paint off.",
            list(BRUSHES),
            default="Land",
            required=True,
            wrap=True,
            key="brush",
            persist_state="session",
        )
        if brush == "Efficiency":
            st.number_input(
                "α",
                0.0,
                value=0.5,
                step=0.25,
                format="%g",
                key="paint value",
                width=130,
                persist_state="session",
            )
        st.button("Undo", icon=":material/undo:", on_click=visit.undo, disabled=not visit.past)

    def stroke(sites: list[tuple[int, int]]) -> None:
        name, cells, before = (
            BRUSHES[st.session_state["brush"]],
            [cell for _, cell in sites],
            visit.scenario,
        )
        painted = land(before) if name == "land" else getattr(before, name, ())
        visit.remarks = []
        try:
            on = name == "efficiency" or not set(cells[:1]) & set(painted)
            visit.revise(paint(before, name, cells, on, st.session_state.get("paint value", 0.5)))
        except ScenarioError as error:
            visit.remarks.append(f"Not painted: {error}.")

    _chart("editor", scenario, on_stroke=stroke)
    with st.container():
        if scenario.space.kind == "line":
            st.button(
                "Turn this line into a grid",
                on_click=visit.change,
                kwargs={"kind": "grid", "reach": 1.5},
            )
        if scenario.depots and not scenario.refuel:
            st.caption(
                "The depots give nothing yet: set Refuel under Shelters, goals and depots in the "
                "sidebar."
            )
    solution = solving.solution()
    st.markdown(f"**{digits.headline(solution)}**")
    show.layers(
        "edited", scenario, solution.game.graph.reachable, list(solution_layers(solution).values())
    )
