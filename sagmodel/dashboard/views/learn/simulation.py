"""The Learn page's simulation: one random search, and the outcome of many."""

from functools import partial

import numpy as np
import streamlit as st

from sagmodel.analysis.simulation import simulate
from sagmodel.charts import curves
from sagmodel.charts.layers import legend, solution_layers
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.solution import Solution
from sagmodel.solution.summary import summary

LAST_SEED = 10**9


def draw(solution: Solution) -> None:
    """Animate one random search, and sum up many."""
    settings = current().settings.learn
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "The same seed gives the same searches."
        bounds = {"min_value": 1, "max_value": LAST_SEED}
        seed = setting(
            st.number_input,
            "seed",
            settings.simulation_seed,
            "Seed",
            width=150,
            help=hint,
            **bounds,
        )
        button("Another search", partial(settings.simulation_seed.set, seed % LAST_SEED + 1))
        counts = [100, 1000, 10_000, 100_000]
        searches = setting(
            st.selectbox,
            "searches",
            settings.simulated_searches,
            "Searches",
            counts,
            format_func="{:,}".format,
            width=150,
        )
    outcome = derive(simulate, solution, searches, seed)
    estimates, caught = outcome.estimates(), int(outcome.caught_at[0])
    map_cautions()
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
        show.metrics_row(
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
