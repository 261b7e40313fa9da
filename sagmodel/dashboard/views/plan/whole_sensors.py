"""The Plan page's tab for whole sensors: the guarantee, and a list that can be carried out."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.charts.layers import Layer, kind_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.text import plain
from sagmodel.deployment.model import SEED_BITS, Deployment, new_seed
from sagmodel.deployment.planner import USUAL_SECONDS, deploy
from sagmodel.io.files import file_stem
from sagmodel.reports.drops import MAP_ENDINGS, drops_file
from sagmodel.solution import Solution, Status
from sagmodel.workers.jobs import Task

SECONDS = (5.0, USUAL_SECONDS, 60.0)
MOST_LISTED = 20_000

HINTS = {
    "This plan guarantees": "Whatever the target does, even if it knows how the plan is made.",
    "With divisible effort": "The game's value on the Solve page. No real plan can pass it.",
    "Best fixed plan found": "The same drops every time, which the target may know.",
    "Best random plan found": "Drops drawn by chance. The target may know the odds, but no draw.",
}


def draw(visit: Visit) -> None:
    """Find the plan, and draw a list from it."""
    seconds = setting(
        st.segmented_control,
        "deploy seconds",
        visit.settings.plan.search_seconds,
        "Effort is counted in sensors here. Search for at most",
        SECONDS,
        format_func="{:g} s".format,
        required=True,
    )
    seconds, solution = min(seconds, solving.time_limit()), solving.solution()
    if solution.status == Status.RUNNING:
        raise solving.Pending
    task = Task(
        ("deploy", solving.solve_task(visit.scenario).key, seconds),
        partial(deploy, solution.scenario, seconds, solution=solution),
        seconds,
        stoppable=True,
    )
    plan = solving.awaited(task, f"Searching for the best plans, for up to {seconds:g} s…")
    st.subheader(plan.headline(), anchor=False)
    show.metrics_row(plan.figures(), HINTS)
    map_cautions()
    st.markdown(" ".join(plan.explanation()))
    with st.container():
        if plan.notes:
            st.info(plain(" ".join(plan.notes)))
    if not plan.is_empty:
        _list(visit, plan, solution)


def _list(visit: Visit, plan: Deployment, solution: Solution) -> None:
    """Draw a list of drops from the visitor's seed, and show it."""
    chosen = visit.settings.plan.drops_seed
    seed = chosen.value
    drops, counts = plan.drops(seed), plan.draw(seed)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if plan.is_random:
            hint = "The same plan and seed give the same list. A link does not hold the seed."
            bounds = {"min_value": 0, "max_value": 2**SEED_BITS}
            setting(st.number_input, "deploy seed", chosen, "Seed", width=220, help=hint, **bounds)
            button("Draw another list", lambda: chosen.set(new_seed()))
        named = replace(plan, scenario=visit.scenario)
        for ending in ("csv", *(MAP_ENDINGS if visit.scenario.place else ())):
            download(
                f"The list as {ending.upper()}",
                partial(drops_file, named, seed, ending),
                f"{file_stem(visit.scenario.name)}-drops.{ending}",
            )
    scenario, game = solution.scenario, solution.game
    effort = counts.reshape(-1, scenario.cells).astype(float)
    layers = [
        *kind_layers(scenario, "Sensors dropped", effort),
        Layer("Their effective effort", game.exposure(effort), "effective_effort"),
    ]
    table, pictures = st.columns([3, 4], gap="medium")
    with table:
        st.markdown(f"**The list: {counts.sum():,} in all**")
        shown = drops.drop(columns="sensor")
        if scenario.extra_sensors:  # Last, since a long name would push the counts out of sight.
            shown["sensor"] = drops["sensor"]
        st.dataframe(shown.head(MOST_LISTED), hide_index=True, alt="The drops")
        if len(drops) > MOST_LISTED:
            st.caption(f"The first {MOST_LISTED:,} lines; the CSV file has them all.")
    with pictures:
        show.layers("drops", scenario, game.graph.reachable, layers)
