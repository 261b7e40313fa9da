"""Play the target: lead it step by step past the optimal effort."""

from functools import partial

import streamlit as st

from sagmodel.analysis.walk import Walk
from sagmodel.charts.layers import is_sea, legend, solution_layers
from sagmodel.classroom._optimality import is_optimal_for_target
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.editors.paths import (
    SIGNS,
    Cells,
    EditablePath,
    path_editor,
    time_and_energy,
)
from sagmodel.dashboard.widgets.editors.transport import Direct
from sagmodel.solution import Solution, digits
from sagmodel.solution.paths import path_text


def draw(solution: Solution) -> None:
    """Let the visitor walk a path against the optimal effort."""
    visit = current()
    path = EditablePath(solution, lambda: visit.view.path, lambda cells: visit.set_view(path=cells))
    layer = solution_layers(solution)["effective_effort"]
    path_editor(path, layer, Direct(path.apply), partial(_progress, solution))
    st.caption(f"{legend(solution.scenario)} {SIGNS}")


def _progress(solution: Solution, cells: Cells, state: Walk) -> None:
    scenario, exposure = solution.scenario, sum(state.exposure)
    show.metrics_row(time_and_energy(solution, cells, state))
    show.metrics_row(
        {
            "Chance of being caught": digits.percent_between(exposure, exposure),
            "The best path's chance": digits.percent_at_least(solution.lower_bound),
        }
    )
    path = "Your path" if is_sea(scenario) else path_text(cells)
    with st.container():
        if state.options:
            st.markdown(
                f"Choose your cell for time {len(cells) + 1}: an outlined one, or by a button."
            )
        elif is_optimal_for_target(solution, exposure):
            st.success(f"{path} is a best path: no path does better against this plan.")
        else:
            own, best = (digits.at_least(each, 5) for each in (exposure, solution.lower_bound))
            if own == best:  # A sixth figure tells apart any two that are not tied.
                own, best = (digits.at_least(each, 6) for each in (exposure, solution.lower_bound))
            st.info(f"{path} is exposed to {own}; the best paths, to {best}. Try again.")
        if len(current().view.path) > len(cells):
            st.info(f"In this game your path ends at time {len(cells)}; the rest is not possible.")
