"""The foot of the Solve page: what few people need, a step away."""

import streamlit as st

from sagmodel.charts.layers import shown_layers, solution_layers
from sagmodel.dashboard.views.solve import over_time, target_strategy
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.controls import folding_section
from sagmodel.solution import Solution
from sagmodel.solution._proof import BOUNDS_WITH_CHANCE
from sagmodel.solution.summary import TABLE_TITLES, shown_tables, summary

PAPER_FIGURES = {
    "Cumulative effort E": "Each time's sensors, times the steps for which they work (§4.2).",
    "G/E": "The value η, divided by E: how well the sensors' working time is used (§4.2).",
    "Lower bound": "Against this plan, every path of the target has at least this η.",
    "Upper bound": "Against these paths, no plan gets more than this η.",
}


def _working_sensors(solution: Solution) -> None:
    reachable = solution.game.graph.reachable
    show.layers("working", solution.scenario, reachable, shown_layers(solution)[-1:])


def _as_in_the_paper(solution: Solution) -> None:
    figures = summary(solution)
    hints = PAPER_FIGURES | (BOUNDS_WITH_CHANCE if solution.scenario._has_chance else {})
    show.metrics_row({name: figures[name] for name in PAPER_FIGURES}, hints)
    layers = solution_layers(solution)
    for name, table in shown_tables(solution).items():
        st.markdown(f"**{layers[name].title}** ({TABLE_TITLES[name].lower()})")
        show.table(table)


SECTIONS = {
    over_time.TITLE: over_time.draw,
    "Where are sensors working at each time?": _working_sensors,
    "Which paths does the target take, and with what energy?": target_strategy.paths_and_energy,
    "What is each move's chance, and each sensor's worth?": target_strategy.moves_and_prices,
    "The paper's figures and tables: E, G/E and the bounds": _as_in_the_paper,
}


def draw(solution: Solution) -> None:
    """Draw the sections that are open. With chance, the first is in plain sight."""
    for title, section_body in SECTIONS.items():
        if title == over_time.TITLE and solution.scenario._has_chance:
            with st.container():
                section_body(solution)
        elif section := folding_section(title):
            with section:
                section_body(solution)


def footnote(solution: Solution) -> None:
    """Say how the game was solved, and what its gap means."""
    st.caption(
        f"Solved by {summary(solution)['Method']} in {solution.seconds:.2f} s, over "
        f"{solution.game.graph.arcs:,} possible moves of the target (arcs). The gap is how far "
        "apart the two proved bounds on η are, as a share: 0 is exact, and 1e-6 is a millionth."
    )
