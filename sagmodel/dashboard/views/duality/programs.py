"""The paper's linear programs: each solved by itself, and written out with its residuals."""

from dataclasses import replace

import streamlit as st

from sagmodel.analysis import duality
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.widgets.components import reachable_scrollers
from sagmodel.dashboard.widgets.text import plain
from sagmodel.engines import engine_name
from sagmodel.reports import typeset
from sagmodel.solution import Solution, Status, digits
from sagmodel.solvers.lp.formulations import NOT_LINEAR, SYMBOLS, is_within_limits

FEW_ARCS, FEW_PATHS = 4000, 30_000
"""Up to these sizes CBC solves a program within a few seconds."""


def solve_each(solution: Solution) -> None:
    """Solve each program by itself, and put the values side by side."""
    graph = solution.game.graph
    if solution.scenario._has_chance:
        st.markdown(
            f"{NOT_LINEAR} So the paper's four programs do not apply, and only the two bounds do."
        )
        return
    st.markdown(
        "The paper writes each side's problem as a linear program, in two ways: step by step "
        "(markov), and with a list of every path (path). Solved separately, they must all give the "
        "same value η."
    )
    if graph.arcs > FEW_ARCS:
        st.markdown(
            f"With {graph.arcs:,} possible moves, this game is too large to give to the solver, "
            f"{engine_name()}, at once. The proof does not need that. The target's paths satisfy "
            "$\\tilde P^T$ with the upper bound as its objective, and the searcher's plan "
            "satisfies $\\tilde P^S$ with the lower bound. The next section checks both."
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
                st.caption(f"proved, with a gap of {digits.gap_text(outcome.gap)}")
            else:
                st.metric(label, None)
                st.caption(plain(outcome or "solving…"))
    counted = (
        f"all {paths:,.0f} paths that the target can take"
        if has_few_paths
        else f"every path, and {paths:.3g} are too many"
    )
    st.caption(
        f"The solver is {engine_name()}. Each program gives one side's strategy, and its dual "
        f"values give the other's. $P^T$ and $P^S$ list {counted}."
    )


def write_out(solution: Solution) -> None:
    """Typeset both programs, each with the residuals of this solution."""
    if solution.scenario._has_chance:
        _write_out_with_chance(solution)
        return
    st.markdown(
        "Each program lists the conditions that one side must keep. The table under it checks the "
        "answer against them: a residual is the most by which a condition is missed, and should "
        "be 0 apart from rounding."
    )
    scenario = solution.scenario
    texts = {
        "target": typeset.target_program(scenario),
        "searcher": typeset.searcher_program(scenario),
    }
    titles = {player: f"The {player}'s, ${SYMBOLS[f'markov-{player}']}$" for player in texts}
    _side_by_side(solution, titles, texts)
    st.caption(
        "The conditions are numbered as in the paper, which calls sensors effort φ. Both programs "
        "range over the states on a path that the target can "
        f"take.{typeset.symbols_in_use(scenario)}"
    )


def _write_out_with_chance(solution: Solution) -> None:
    st.markdown(
        "With chance, these two bounds take the place of the paper's programs. The table under "
        "each one checks the answer: a residual should be 0 apart from rounding."
    )
    titles = {"target": "The upper bound", "searcher": "The lower bound"}
    _side_by_side(solution, titles, typeset._bounds_with_chance())
    st.caption(
        "A state $s$ is a cell at a time, $c$ its exposure, and $p$ chance's odds. The root picks "
        "evading or drifting, and then the start. The upper bound holds for any other odds $\\mu$, "
        "with their presence $q$ and flow $v$ (the inequality of Donsker and Varadhan). It is "
        "tight for those of a target that is never found."
    )


def _side_by_side(solution: Solution, titles: dict[str, str], texts: dict[str, str]) -> None:
    """Typeset each player's conditions above their residuals."""
    reachable_scrollers()
    residuals = None if solution.status == Status.RUNNING else derive(duality.residuals, solution)
    for column, (player, text) in zip(st.columns(2, gap="medium"), texts.items(), strict=True):
        with column:
            st.markdown(f"**{titles[player]}**")
            st.latex(rf"\small {text}")
            if residuals is not None:
                own = residuals[residuals["program"] == player]
                st.dataframe(
                    own[["constraint"]].assign(residual=own["residual"].map(digits.gap_text)),
                    hide_index=True,
                )
