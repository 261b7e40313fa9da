"""The Plan page's tab for whole sensors: the guarantee, and a list that can be carried out."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from sagmodel.analysis._hindrances import why_undetected
from sagmodel.charts.layers import kind_layers, solution_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import Setting
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.dashboard.widgets.whole_sensors import list_files
from sagmodel.deployment.model import SEED_BITS, Deployment
from sagmodel.deployment.planner import USUAL_SECONDS, deploy
from sagmodel.deployment.rounding import LAST_DIGITS
from sagmodel.errors import counted
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution, Status, digits
from sagmodel.workers.jobs import Task

SECONDS = (5.0, USUAL_SECONDS, 60.0)
MOST_LISTED = 20_000
COLUMNS = ("time", "sensors", "latitude", "longitude", "clock", "cell", "row", "column")
LINE_PIXELS, LIST_PIXELS = 35, 248

HINTS = {
    "This plan guarantees": "Even if a target that evades knows how the plan is made.",
    "Ceiling, if sensors could be split": "The game's own figure. Whole sensors never pass it.",
    "Best fixed plan found": "The same drops every time, which the target may know.",
    "Best random plan found": "Drops drawn by chance. The target may know the odds, but no draw.",
}


def draw(visit: Visit) -> None:
    """Find the plan, and draw a list from it."""
    with st.container(), messages_here():
        _result(visit)
    if not (visit.scenario.search and visit.scenario._counts_sensors):
        setting(
            st.segmented_control,
            "deploy seconds",
            _seconds(visit),
            "Time to look for a better plan",
            (0.0, *SECONDS) if visit.scenario._counts_sensors else SECONDS,
            format_func=lambda seconds: f"{seconds:g} s" if seconds else "None",
            required=True,
        )


def _seconds(visit: Visit) -> Setting[float]:
    settings = visit.settings.plan
    return settings.further_seconds if visit.scenario._counts_sensors else settings.search_seconds


def deployment(visit: Visit, solution: Solution) -> Deployment:
    """Return the plan in whole sensors for a finished solution, once a worker has found it."""
    first: Deployment | None = solution._whole
    seconds = min(_seconds(visit).value, solving.time_limit())
    if first and (solution.scenario.search or not seconds):
        return first
    task = Task(
        ("deploy", solving.solve_task(visit.scenario).key, seconds),
        partial(deploy, solution.scenario, seconds, solution=solution),
        seconds,
        stoppable=True,
    )
    plan = solving.awaited(task, f"Working out where to drop whole sensors: up to {seconds:g} s…")
    return first if first and first.exposure >= plan.exposure else plan


def _result(visit: Visit) -> None:
    solution = solving.solution()
    if solution.status == Status.RUNNING:
        raise solving.Pending
    plan = deployment(visit, solution)
    st.subheader(plan.headline(), anchor=False)
    with st.container():
        if solution._whole and plan is not solution._whole:
            least = digits.percent_at_least(solution._whole.exposure)
            st.markdown(
                f"Looking longer found this plan. Other pages give the first, with {least}."
            )
        if assumed := plan._assumed():
            st.markdown(plain(assumed))
    map_cautions()
    with st.container():
        if solution.upper_bound == 0:
            st.info(plain(why_undetected(solution)))
            return
        if plan.notes:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(plain(" ".join(plan.notes)))
                button("Round up instead", partial(_round_up, visit))
    if not plan.is_empty:
        _list(visit, plan, solution)
        show.metrics_row(plan._titled_figures(), HINTS)
    st.markdown(" ".join(plan.explanation()))
    if plan.is_random:
        _seed(visit)


def _round_up(visit: Visit) -> None:
    """Make every budget and cap a whole number of sensors."""
    changes = {}
    for number, kind in enumerate(visit.scenario.kinds):
        for name in ("budget", "total_budget", "cap"):
            if (most := getattr(kind, name)) is not None:
                changes[kind_field(number, name)] = np.ceil(np.divide(most, LAST_DIGITS)).tolist()
    visit.change(**changes)


def _seed(visit: Visit) -> None:
    hint = "The same plan and seed give the same list. A link does not hold the seed."
    bounds = {"min_value": 0, "max_value": 2**SEED_BITS}
    chosen = visit.settings.plan.drops_seed
    setting(st.number_input, "deploy seed", chosen, "Seed", width=220, help=hint, **bounds)


def _list(visit: Visit, plan: Deployment, solution: Solution) -> None:
    """Draw a list of drops from the visitor's seed, and show it."""
    seed = visit.settings.plan.drops_seed.value
    drops, counts = plan.drops(seed), plan.draw(seed)
    if plan.is_random:
        secret = " The guarantee needs it to stay secret." * (solution.scenario.evades > 0)
        st.markdown(f"Below is one draw from that plan.{secret}")
    scenario, game = solution.scenario, solution.game
    effort = counts.reshape(-1, scenario.cells).astype(float)
    usual = solution_layers(solution)
    dropped = kind_layers(scenario, usual["effort"].title, effort)
    layers = [
        *(replace(layer, note="Whole sensors") for layer in dropped),
        replace(usual["effective_effort"], values=game.exposure(effort)),
    ]
    pictures, table = st.columns([5, 3], gap="medium")
    with pictures:
        if counts.any():
            show.layers("drops", scenario, game.graph.reachable, layers)
        else:
            st.info("This draw happens to drop no sensor.")
    with table:
        st.markdown(f"**The list: {counted(int(counts.sum()), 'sensor')}**")
        shown = drops.drop(columns="sensor").rename(columns={"count": "sensors"})
        shown = shown[[name for name in COLUMNS if name in shown]]
        if scenario.extra_sensors:  # Last, since a long name would push the rest out of sight.
            shown["kind"] = drops["sensor"]
        height = min(LINE_PIXELS * (len(shown) + 1) + 3, LIST_PIXELS)
        st.dataframe(shown.head(MOST_LISTED), height=height, hide_index=True, alt="The drops")
        if len(drops) > MOST_LISTED:
            st.caption(f"The first {MOST_LISTED:,} lines; the CSV file has them all.")
        list_files(visit, plan)
