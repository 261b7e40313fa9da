"""The Sweep page's controls: what to vary in the sidebar's game, or the paper's own sweep."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.axes import choose_axes, usual_axis
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import preset
from sagmodel.sweeps._definition import Sweep

STUDY, STUDY_AXIS = "paper-4.2-tc0", "durability=0:6"

QUICK_STATES = 25_000
"""A game with at most so many cells × times × levels of energy is solved in about a second."""


def draw(visit: Visit) -> Sweep:
    """Draw the sweep's controls, and return the sweep."""
    view = visit.view
    scenario = preset(STUDY) if view.study else visit.scenario
    with st.container():
        if view.study:  # Only a link can ask for this.
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown("This link sweeps the game of the paper's §4.2, not the sidebar's.")
                button("Sweep the sidebar's game", partial(visit.set_view, study=None))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vary = choose_axes(
            "",
            scenario,
            lambda: visit.view.vary,
            lambda texts: visit.set_view(vary=texts),
            ["Vary", "And also"],
        )
        button(
            "The paper's sweep",
            partial(_load_study, visit),
            type="tertiary",
            icon=":material/article:",
            help="Load the game of the paper's §4.2 into the sidebar, and vary its Durability.",
        )
    sweep = Sweep.checked(
        scenario,
        vary,
        method=view.method,
        gap=view.gap,
        time_limit=solving.time_limit(),
        adjust=True,
    )
    count = len(sweep.points)
    enforce(
        "page_sweep_games",
        count,
        f"vary: the sweep has {count:,} games",
        "Use fewer values, or the command sagmodel sweep.",
    )
    return sweep


def is_wanted(visit: Visit) -> bool:
    """Tell whether to solve the sweep: it is quick, or the visitor or a link has chosen it."""
    return bool(visit.view.vary or visit.view.study) or _is_quick(visit.scenario)


def offer(visit: Visit, sweep: Sweep) -> None:
    """Draw the button that starts a slow sweep."""
    count = len(sweep.points)
    start = partial(visit.set_view, vary=[usual_axis(visit.scenario)])
    button(f"Solve these {count} games", start, type="primary", icon=":material/play_arrow:")
    st.caption(
        f"This game is large, so each may take up to the time limit of {sweep.time_limit:g} s. "
        "The chart fills as they are solved."
    )


def _is_quick(scenario: Scenario) -> bool:
    levels = 1 if scenario.energy is None else scenario.energy + scenario.refuel + 1
    return scenario.cells * scenario.horizon * levels <= QUICK_STATES


def _load_study(visit: Visit) -> None:
    with visit.one_step():
        visit.open(preset(STUDY))
        visit.set_view(vary=[STUDY_AXIS], study=None)
    visit.remarks.append("The sidebar now has the game of the paper's §4.2. Undo takes that back.")
