"""The Solve page's result: a sentence, the numbers, the pictures, and how it was solved."""

import streamlit as st

from sagmodel.charts.figure import Figure
from sagmodel.charts.layers import shown_layers
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.layout.parameters import matching_preset
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import folding_section
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import preset
from sagmodel.solution import Solution, Status
from sagmodel.solution.summary import STOPPED, TABLE_TITLES, headline, shown_tables, summary

HINTS = {
    "Detection probability": "1 − exp(−η), when both players play their best.",
    "Value η": "The paper's value of the game G: the effort accumulated along the target's path.",
    "Certified gap": "How far apart the two best-reply bounds on η are, relative to the upper one.",
    "Cumulative effort E": "Each time's budget, times the steps for which it works (§4.2).",
    "G/E": "The value per unit of cumulative effort (§4.2).",
}

QUICK_ARCS, MAIN_FIGURES = 15_000, 3
"""A larger game shows ranges on its way. So that nothing jumps, it leads with so many figures,
in places of a fixed width."""


def lead(scenario: Scenario, solution: Solution) -> None:
    """Say the result in a sentence, and then in numbers."""
    st.subheader(headline(solution), anchor=False)
    is_presenting = current().view.present is not None
    if not is_presenting:
        st.text(". ".join(filter(None, [scenario.name, scenario.notes])) or _untitled(scenario))
    figures = summary(solution)
    is_large = solution.game.graph.arcs > QUICK_ARCS
    is_brief = is_large or is_presenting or solution.status == Status.RUNNING
    names = list(HINTS)[: MAIN_FIGURES if is_brief else None]
    show.metrics_row({name: figures[name] for name in names}, HINTS, "steady" if is_large else None)
    map_cautions()
    with st.container():
        if solution.status in STOPPED:
            advice = " Raise it under Solver in the sidebar." * (
                solution.status == Status.TIME_LIMIT
            )
            bounds = f"η lies between {figures['Lower bound']} and {figures['Upper bound']}"
            st.warning(
                f"{STOPPED[solution.status]}{advice} This answer is not optimal, but its "
                f"bounds are true: {bounds}."
            )


def _untitled(scenario: Scenario) -> str:
    name = matching_preset(scenario)
    return preset(name).name if name else "Your own game"


@once_per_solution
def _heatmaps(_: Solution) -> dict[object, Figure]:
    return {}


def pictures(solution: Solution) -> None:
    """Draw the three tables of the paper, and offer them as numbers."""
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    show.layers("solution", scenario, reachable, shown_layers(solution), drawn=_heatmaps(solution))
    if section := folding_section("The same as tables"):
        with section:
            for name, table in shown_tables(solution).items():
                st.markdown(f"**{TABLE_TITLES[name]}**")
                show.table(table)


def footnote(solution: Solution) -> None:
    """Say how the game was solved, and give the figures that a large game's lead leaves out."""
    figures, arcs = summary(solution), solution.game.graph.arcs
    rest = [f" {name}: {figures[name]}." for name in list(HINTS)[MAIN_FIGURES:]]
    st.caption(
        f"Solved by {figures['Method']} in {solution.seconds:.2f} s, over {arcs:,} arcs."
        + "".join(rest if arcs > QUICK_ARCS else [])
    )
