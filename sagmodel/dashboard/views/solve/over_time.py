"""The search over time on the Solve page: when the target is found, and where it is if not."""

import streamlit as st

from sagmodel.charts._course import FOUND_TITLE, found_by_time, found_note, not_found_layer
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import Layer
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.widgets import show
from sagmodel.solution import Solution

TITLE = "When is the target found, and where is it if not?"


@once_per_solution
def _pictures(solution: Solution) -> tuple[Figure, Layer]:
    return found_by_time(solution), not_found_layer(solution)


def draw(solution: Solution) -> None:
    """Draw the chance of having found it by each time, and where it is until then."""
    (curve, layer), scenario = _pictures(solution), solution.scenario
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(f"**{FOUND_TITLE}**")
        show.figure(curve, FOUND_TITLE)
        st.caption(found_note(solution))
    with right:
        time = scenario.horizon if is_map(scenario) else None
        show.layers("not found", scenario, solution.game.graph.reachable, [layer], time=time)
