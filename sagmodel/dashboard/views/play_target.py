"""Play the target: lead it step by step past the optimal effort."""

from functools import partial

import streamlit as st

from sagmodel.analysis.walk import Walk
from sagmodel.charts.layers import is_sea, legend, solution_layers
from sagmodel.dashboard import show
from sagmodel.dashboard.views.steering import SIGNS, Cells, Helm, steer, time_and_energy
from sagmodel.dashboard.visit import current
from sagmodel.solution import Solution, digits
from sagmodel.solution.paths import path_text


def as_target(solution: Solution) -> None:
    """Let the visitor walk a path against the optimal effort."""
    visit = current()
    helm = Helm(solution, lambda: visit.view.path, lambda cells: visit.set_view(path=cells))
    layer = solution_layers(solution)["effective_effort"]
    steer("walk board", helm, layer, partial(_progress, solution))
    st.caption(f"{legend(solution.scenario)} {SIGNS}")


def _progress(solution: Solution, cells: Cells, state: Walk) -> None:
    scenario, exposure = solution.scenario, sum(state.exposure)
    show.figures_row(time_and_energy(solution, cells, state))
    show.figures_row(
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
        elif exposure <= solution.upper_bound * (1 + 1e-6):
            st.success(f"{path} is a best path: no path does better against this plan.")
        else:
            own, best = (digits.at_least(each, 5) for each in (exposure, solution.lower_bound))
            st.info(f"{path} is exposed to {own}; the best paths, to {best}. Try again.")
        if len(current().view.path) > len(cells):
            st.info(f"In this game your path ends at time {len(cells)}; the rest is not possible.")
