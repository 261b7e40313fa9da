"""Lessons to watch: the tour of the paper's findings, and the simulation."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from sagmodel.analysis.findings import find_all
from sagmodel.analysis.simulation import simulate
from sagmodel.charts import curves
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import legend, solution_layers
from sagmodel.dashboard import show
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.controls import setting
from sagmodel.dashboard.offloading import derive
from sagmodel.dashboard.visit import current
from sagmodel.solution import Solution
from sagmodel.solution.summary import summary

LAST_SEED = 10**9


def tour(solution: Solution) -> None:
    """Step through the four findings, each marked where its rule holds."""
    findings = derive(find_all, solution)
    settings = current().settings
    step = settings.setdefault("finding", 0)
    finding = findings[step]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"{step + 1} of {len(findings)}: {finding.title}", anchor=False)
        for label, move in (("Back", -1), ("Next", 1)):
            turn = partial(settings.update, finding=step + move)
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


def simulation(solution: Solution) -> None:
    """Animate one random search, and sum up many."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "The same seed gives the same searches."
        bounds = {"min_value": 1, "max_value": LAST_SEED}
        seed = setting(st.number_input, "seed", 1, "Seed", width=150, help=hint, **bounds)
        button("Another search", partial(current().settings.update, seed=seed % LAST_SEED + 1))
        counts = [100, 1000, 10_000, 100_000]
        searches = setting(
            st.selectbox,
            "searches",
            10_000,
            "Searches",
            counts,
            format_func="{:,}".format,
            width=150,
        )
    outcome = derive(simulate, solution, searches, seed)
    estimates, caught = outcome.estimates(), int(outcome.caught_at[0])
    one, many = st.columns(2, gap="medium")
    with one:
        ending = (
            f"is detected at time {caught}, in cell {outcome.first_path[caught - 1]}"
            if caught
            else "escapes"
        )
        st.markdown(f"**One search:** the target {ending}.")
        layer = solution_layers(solution)["effective_effort"]
        board(
            "search",
            solution.scenario,
            solution.game.graph.reachable,
            [layer],
            path=outcome.first_path,
            caught=caught,
            play=f"{seed} {outcome.first_path}",
        )
        st.caption(f"{legend(solution.scenario)} Blue is the target, and ! its detection.")
    with many:
        last = estimates.iloc[-1]
        st.markdown(
            f"**{searches:,} searches:** {np.count_nonzero(outcome.caught_at):,} detections."
        )
        show.figures_row(
            {
                "Simulated": f"{last['caught']:.2%}",
                "95% interval": f"{last['low']:.2%} to {last['high']:.2%}",
                "Computed": summary(solution)["Detection probability"],
            }
        )
        table = estimates.rename(columns={"searches": "x", "caught": "y"}).assign(
            level=solution.detection_probability, now=False
        )
        show.figure(
            curves.band(table, "searches", "detected", log=True),
            "The share of searches that detect",
        )
        st.caption(
            "The band is Wilson's 95% interval. It closes on the dashed line, the computed "
            "probability, and misses it for about one seed in twenty."
        )
