"""The Learn page's tour of the paper's four findings."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.analysis.findings import find_all
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import legend, solution_layers
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.components import board
from sagmodel.solution import Solution


def draw(solution: Solution) -> None:
    """Step through the four findings, each marked where its rule holds."""
    findings = derive(find_all, solution)
    shown = current().settings.learn.tour_step
    step = shown.value
    finding = findings[step]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"{step + 1} of {len(findings)}: {finding.title}", anchor=False)
        for label, move in (("Back", -1), ("Next", 1)):
            turn = partial(shown.set, step + move)
            button(label, turn, disabled=step + move not in range(len(findings)))
    text, picture = st.columns([2, 3], gap="medium")
    with text:
        st.markdown(finding.reason)
        st.markdown(f"**The rule.** A cell and time is outlined when {finding.rule}.")
        if count := int(finding.marks.sum()):
            st.success(f"Found in {count} {'places' if count > 1 else 'place'} in this solution.")
        else:
            st.info(
                "Not found in this solution."
                + " It comes with durability: raise that."
                * (step > 0 and not solution.scenario.durability)
            )
    with picture:
        layer = replace(solution_layers(solution)[finding.table], marks=finding.marks)
        scenario, reachable = solution.scenario, solution.game.graph.reachable
        if is_map(scenario):
            board(
                "tour",
                scenario,
                reachable,
                [layer],
                time=int(finding.marks.sum(axis=1).argmax()) + 1,
            )
            st.caption(legend(scenario))
        else:
            show.layers("tour", scenario, reachable, [layer])
