"""The Learn page's simulation: the search played out, and the outcome of many."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis.simulation import simulate
from sagmodel.charts import curves
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.player import play_the_search
from sagmodel.solution import Solution
from sagmodel.solution.summary import summary

LAST_SEED = 10**9


def draw(solution: Solution) -> None:
    """Play the search in the browser, and sum up many more searches from a seed."""
    lead = st.container()
    map_cautions()
    play_the_search(solution, "simulation")
    settings = current().settings.learn
    st.markdown("**The more searches, the closer the share comes to the computed probability**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        searches = setting(
            st.selectbox,
            "searches",
            settings.simulated_searches,
            "Searches",
            [100, 1000, 10_000, 100_000],
            format_func="{:,}".format,
            width=150,
        )
        seed = setting(
            st.number_input,
            "seed",
            settings.simulation_seed,
            "Seed",
            min_value=1,
            max_value=LAST_SEED,
            width=150,
            help="The same seed gives the same searches.",
        )
        button("Try other searches", partial(settings.simulation_seed.set, seed % LAST_SEED + 1))
    outcome = derive(simulate, solution, searches, seed)
    lead.subheader(
        f"In {searches:,} random searches at best play, the target was detected "
        f"{np.count_nonzero(outcome.caught_at):,} times.",
        anchor=False,
    )
    _estimates(solution, outcome.estimates())


def _estimates(solution: Solution, estimates: pd.DataFrame) -> None:
    last = estimates.iloc[-1]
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
        curves.band(table, "searches", "detected", log=True), "The share of searches that detect"
    )
    st.caption(
        "The dashed line is the computed probability. The band shows how far chance alone can move "
        "the share, and misses the line for about one seed in twenty (Wilson's 95% interval)."
    )
