"""Play the target: lead it step by step past the optimal effort."""

from functools import partial

import streamlit as st

from sagmodel.analysis.walk import _NO_PATH_TO_CHOOSE, Walk
from sagmodel.charts.layers import is_sea, solution_layers
from sagmodel.classroom._optimality import is_optimal_for_target
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.answers.briefing import EXPOSURE
from sagmodel.dashboard.widgets.editors.paths import (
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
    if solution.scenario._has_chance:
        st.info(_NO_PATH_TO_CHOOSE)
        button("Let it evade and pick its start", partial(visit.change, drift=None, prior=None))
        return
    path = EditablePath(solution, lambda: visit.view.path, lambda cells: visit.set_view(path=cells))
    layer = solution_layers(solution)["effective_effort"]
    safest = digits.percent_at_least(solution.lower_bound)
    st.subheader(f"Even the safest path is detected {safest} of the time.", anchor=False)
    st.markdown("Can you find it? Lead the target past as few working sensors as you can.")
    path_editor(path, layer, Direct(path.apply), partial(_progress, solution))


def _progress(solution: Solution, cells: Cells, state: Walk) -> None:
    scenario, exposure = solution.scenario, sum(state.exposure)
    show.metrics_row(time_and_energy(solution, cells, state))
    show.metrics_row(
        {
            "Detection so far": digits.percent_at_least(exposure),
            "Exposure so far": digits.at_least(exposure, 5),
        },
        {"Exposure so far": EXPOSURE},
    )
    path = "Your path" if is_sea(scenario) else path_text(cells)
    with st.container():
        if state.options:
            st.markdown(
                f"Where do you go at time {len(cells) + 1}? Press a button or an outlined cell."
            )
        elif is_optimal_for_target(solution, exposure):
            st.success(f"{path} is a best path: none is safer against this plan.")
        else:
            own, best = (digits.at_least(each, 5) for each in (exposure, solution.lower_bound))
            if own == best:  # A sixth figure tells apart any two that are not tied.
                own, best = (digits.at_least(each, 6) for each in (exposure, solution.lower_bound))
            st.info(
                f"{path} is detected {digits.percent_at_least(exposure)} of the time. There is a "
                f"safer path, with an exposure of {best} against your {own}. Try again."
            )
        if len(current().view.path) > len(cells):
            st.info(f"In this game your path ends at time {len(cells)}; the rest is not possible.")
