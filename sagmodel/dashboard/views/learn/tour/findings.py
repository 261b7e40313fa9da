"""The tour's steps on the paper's four findings, each outlined where its rule holds."""

from dataclasses import replace

import streamlit as st

from sagmodel.analysis.findings import find_all
from sagmodel.charts.layers import solution_layers
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.views.learn.tour.pictures import beside, offer_example
from sagmodel.errors import counted
from sagmodel.solution import Solution

TITLES = {
    "Uniformity": "The searcher leaves no weak spot",
    "Bias to the boundary": "The target leans to the edge",
    "Periodic drops": "Sensors are dropped in bursts",
    "Pre-allocation": "Some sensors lie in wait",
}
"""By the paper's name, which is `Finding.title`. All but the first need sensors that last."""


def draw(name: str, solution: Solution) -> None:
    """Explain one finding, and outline it or offer a game that has it."""
    if solution.scenario.evades == 0:
        offer_example("The paper found this for a target that evades, and this one drifts.")
        return
    finding = next(each for each in derive(find_all, solution) if each.title == name)
    layer = solution_layers(solution)[finding.table]
    if finding.marks.any():
        layer = replace(layer, marks=finding.marks, marked=name.lower())
    with beside(solution, layer):
        st.markdown(f"{finding.reason} The paper calls this *{name.lower()}*.")
        if count := int(finding.marks.sum()):
            st.success(f"In this game it shows in {counted(count, 'place')}, outlined.")
        elif name == "Uniformity" or any(kind.durability for kind in solution.scenario.kinds):
            offer_example("It does not show in this game.")
        else:
            offer_example("It does not show in this game: it needs a Durability above 0.")
        with st.expander("The rule for outlining a cell"):
            st.markdown(f"A cell is outlined at a time when {finding.rule}.")
