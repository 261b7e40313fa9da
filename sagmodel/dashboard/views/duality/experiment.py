"""The Duality page's experiment: spoil the searcher's plan, and watch the gap open."""

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis import duality
from sagmodel.charts import curves
from sagmodel.charts.layers import is_sea
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.game.certificate import detection_probability, relative_gap
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import percent_at_most
from sagmodel.solution.paths import path_text


def draw(solution: Solution) -> None:
    """Let the reader move sensors into one cell, and show what the plan then guarantees."""
    st.subheader("Try it: change the plan, and watch the gap", anchor=False)
    game, scenario, upper = solution.game, solution.scenario, solution.upper_bound
    if upper == 0:
        st.markdown(
            "In this game no plan detects the target, so no change can matter. Give the searcher "
            "a larger Budget or an earlier Search start, or the target fewer places to hide."
        )
        return
    controls, chart = st.columns(2, gap="medium")
    with controls:
        steps = {"min_value": 0, "max_value": 100, "step": 5, "format": "%d%%"}
        percent, label = current().settings.disturbed_percent, "Move this share of the sensors"
        share = setting(st.slider, "disturb", percent, label, **steps) / 100
        cell = st.number_input("into cell", 1, scenario.cells, scenario.start_cells[0])
        result = derive(duality.disturbance, solution, cell, share)
        if game.efforts.has_caps or not game.efforts.allowed[:, cell - 1].all():
            st.caption("Sensors that this cell may not take are lost.")
        st.markdown(
            f"This plan guarantees **{digits.percent_at_least(result.lower_bound)}** detection. "
            f"No plan can get more than {percent_at_most(upper)}."
        )
        show.metrics_row(
            {
                "Lower bound now": digits.at_least(result.lower_bound),
                "Gap now": digits.gap_text(relative_gap(result.lower_bound, upper)),
            }
        )
        title = "The target's safest path against this plan"
        if scenario._has_chance:
            title = "A likely way for the target to be missed"
        if is_sea(scenario):
            show.tracks("reply", scenario, title, {result.path: "safest path"})
        else:
            st.caption(f"{title}: {path_text(result.path)}")
    with chart:
        _curve(solution, cell, share, result.lower_bound)


def _curve(solution: Solution, cell: int, share: float, bound: float) -> None:
    """Draw the guarantee against the share that is moved, with a dot at the present one."""
    points = 11 if solution.game.graph.arcs < 10**6 else 2
    usual = tuple(np.linspace(0, 1, points).round(2).tolist())
    bounds = dict(zip(usual, derive(duality.disturbed_bounds, solution, cell, usual), strict=True))
    shares, lower = np.array(sorted((bounds | {share: bound}).items())).T
    least = [detection_probability(each) for each in lower]
    most = detection_probability(solution.upper_bound)
    table = pd.DataFrame(
        {"x": shares, "y": least, "low": least, "high": most, "level": most, "now": shares == share}
    )
    figure = curves.band(table, "share of the sensors moved", "detection probability")
    show.figure(figure, "What the plan guarantees, as its sensors are moved")
    st.caption("The solid line is what the plan guarantees. No plan can pass the dashed one.")
