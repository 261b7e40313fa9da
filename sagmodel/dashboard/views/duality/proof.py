"""The Duality page's evidence: the programs' values, a disturbance, slackness and residuals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis import duality
from sagmodel.analysis.findings import in_use
from sagmodel.charts import curves
from sagmodel.charts.layers import Layer, is_sea, kind_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.components import reachable_scrollers
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.engines import engine_name
from sagmodel.game.certificate import relative_gap
from sagmodel.reports import typeset
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution.paths import path_text
from sagmodel.solution.summary import summary
from sagmodel.solvers.lp.formulations import SYMBOLS, is_within_limits

FEW_ARCS, FEW_PATHS = 4000, 30_000
"""Up to these sizes CBC solves a program within a few seconds."""


def values(solution: Solution) -> None:
    """Solve each program by itself, and put the values side by side."""
    st.subheader("The value lies between the two players' guarantees.", anchor=False)
    figures, graph = summary(solution), solution.game.graph
    show.metrics_row(
        {name: figures[name] for name in ("Lower bound", "Upper bound", "Certified gap")},
        {
            "Lower bound": "The cheapest feasible path against the effort, by (19)–(21).",
            "Upper bound": "The best effort against the target's distribution, by (10).",
        },
    )
    map_cautions()
    if graph.arcs > FEW_ARCS:
        st.caption(
            f"With {graph.arcs:,} arcs, this game is too large to give to {engine_name()} at "
            "once. The target's strategy is a feasible point of $\\tilde P^T$ whose objective is "
            "the upper bound, and the effort is one of $\\tilde P^S$ whose objective is the lower "
            "bound. The residuals below check both."
        )
        return
    paths = graph.count_paths()
    has_few_paths = paths <= FEW_PATHS and is_within_limits(solution.game, "path-target")
    methods = list(SYMBOLS)[: 4 if has_few_paths else 2]
    tasks = [
        replace(
            solving.solve_task(solution.scenario, method=method, even=False, gap=1e-6),
            background=method.startswith("path"),
        )
        for method in methods
    ]
    for column, method, outcome in zip(
        st.columns(4), methods, solving.outcomes(tasks, 0.5), strict=False
    ):
        with column.container(border=True):
            label = f"${SYMBOLS[method]}$ {method}"
            if isinstance(outcome, Solution):
                st.metric(label, digits.between(outcome.lower_bound, outcome.upper_bound, 7))
                st.caption(f"certified gap {digits.gap_text(outcome.gap)}")
            else:
                st.metric(label, None)
                st.caption(plain(outcome or "solving…"))
    counted = (
        f"all {paths:,.0f} feasible paths"
        if has_few_paths
        else f"every path, and {paths:.3g} are too many"
    )
    st.caption(
        f"{engine_name()} solves each program by itself, and the other player's strategy comes "
        f"from its duals. $P^T$ and $P^S$ list {counted}."
    )


def slackness(solution: Solution) -> None:
    """Picture complementary slackness."""
    st.subheader("Each player uses only what has no slack", anchor=False)
    st.markdown(
        "Outlines mark where the searcher drops effort, and where the target goes. At an "
        "equilibrium they lie on zeros: effort goes only where it yields the full price ν, and "
        "the target only along best paths."
    )
    game = solution.game
    used = [in_use(solution.searcher.effort), in_use(solution.target.occupancy)]
    shortfall = duality.price_shortfall(solution) * (
        game.useful()
        | (np.tile(game.graph.reachable, (len(game.sensors), 1)) & game.efforts.allowed)
    )
    detour = derive(duality.detour_cost, solution)
    noise = min(max(10 * solution.gap, 1e-6), 0.01)
    layers = [
        *kind_layers(
            solution.scenario,
            "A drop's shortfall from ν, as a share",
            shortfall * (shortfall > noise),
            used[0],
        ),
        Layer(
            "Extra exposure of the best path through here",
            detour * (detour > noise * solution.upper_bound),
            "occupancy",
            used[1],
        ),
    ]
    capped = " A drop that is at its cap may yield more than ν." if game.efforts.has_caps else ""
    show.layers("slackness", solution.scenario, solution.game.graph.reachable, layers)
    st.caption(f"Slack under {noise:.0e} of ν or η is drawn as 0.{capped}")


def disturbance(solution: Solution) -> None:
    """Let the reader spoil the effort, and watch the gap open."""
    st.subheader("Disturb the effort", anchor=False)
    game, upper = solution.game, solution.upper_bound
    scenario = solution.scenario
    controls, chart = st.columns(2, gap="medium")
    with controls:
        steps = {"min_value": 0, "max_value": 100, "step": 5, "format": "%d%%"}
        percent, label = current().settings.disturbed_percent, "Move this share of the effort"
        share = setting(st.slider, "disturb", percent, label, **steps) / 100
        cell = st.number_input("into cell", 1, scenario.cells, scenario.start_cells[0])
        result = derive(duality.disturbance, solution, cell, share)
        if game.efforts.has_caps or not game.efforts.allowed[:, cell - 1].all():
            st.caption("What that cell may not take is lost.")
        gap = relative_gap(result.lower_bound, upper)
        show.metrics_row(
            {
                "Lower bound now": digits.at_least(result.lower_bound),
                "Gap now": digits.gap_text(gap),
            }
        )
        if is_sea(scenario):
            show.tracks("reply", scenario, "The target's best reply", {result.path: "best reply"})
        else:
            st.caption(f"The target's best reply: {path_text(result.path)}")
    usual = tuple(np.linspace(0, 1, 11 if game.graph.arcs < 10**6 else 2).round(2).tolist())
    bounds = dict(zip(usual, derive(duality.disturbed_bounds, solution, cell, usual), strict=True))
    shares, lower = np.array(sorted((bounds | {share: result.lower_bound}).items())).T
    with chart:
        table = pd.DataFrame(
            {
                "x": shares,
                "y": lower,
                "low": lower,
                "high": upper,
                "level": upper,
                "now": shares == share,
            }
        )
        show.figure(curves.band(table, "share moved", "bounds on η"), "The gap, as effort is moved")


def programs(solution: Solution) -> None:
    """Typeset both programs, each with the residuals of this solution."""
    st.subheader("The two programs", anchor=False)
    reachable_scrollers()
    scenario = solution.scenario
    residuals = None if solution.status == Status.RUNNING else derive(duality.residuals, solution)
    texts = {
        "target": typeset.target_program(scenario),
        "searcher": typeset.searcher_program(scenario),
    }
    for column, (player, text) in zip(st.columns(2, gap="medium"), texts.items(), strict=True):
        with column:
            st.markdown(f"**The {player}'s, ${SYMBOLS[f'markov-{player}']}$**")
            st.latex(rf"\small {text}")
            if residuals is not None:
                own = residuals[residuals["program"] == player]
                st.dataframe(
                    own[["constraint"]].assign(residual=own["residual"].map(digits.gap_text)),
                    hide_index=True,
                )
    st.caption(
        "The numbers are the paper's. Both range over the states on a feasible path. A residual "
        "is the most by which the strategies shown miss a "
        f"constraint.{typeset.symbols_in_use(scenario)}"
    )
