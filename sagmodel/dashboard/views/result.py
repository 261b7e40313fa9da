"""The Solve page's parts: the sentence, the numbers, the pictures and the target's strategy."""

from weakref import WeakKeyDictionary

import pandas as pd
import streamlit as st

from sagmodel import digits
from sagmodel.charts import curves
from sagmodel.charts.layers import solution_layers
from sagmodel.dashboard import show
from sagmodel.io.exports import TITLES
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status

HINTS = {
    "Detection probability": "1 − exp(−η), when both players play their best.",
    "Value η": "The paper's value of the game G: the effort accumulated along the target's path.",
    "Certified gap": "How far apart the two best-reply bounds on η are, relative to the upper one.",
    "Cumulative effort E": "Each time's budget, times the steps for which it works (§4.2).",
    "G/E": "The value per unit of cumulative effort (§4.2).",
}
_PATHS: WeakKeyDictionary[Solution, pd.DataFrame] = WeakKeyDictionary()


def lead(scenario: Scenario, solution: Solution) -> None:
    """Say the result in a sentence, and then in numbers."""
    st.subheader(digits.headline(solution), anchor=False)
    about = (
        "A searcher spreads lasting effort over cells and times, and a target moves to evade it."
    )
    st.text(". ".join(filter(None, [scenario.name, scenario.notes])) or about)
    summary = digits.summary(solution)
    show.figures_row({name: summary[name] for name in HINTS}, HINTS)
    with st.container():
        if solution.status in digits.STOPPED:
            advice = " Raise it under Solver in the sidebar." * (
                solution.status == Status.TIME_LIMIT
            )
            bounds = f"η lies between {summary['Lower bound']} and {summary['Upper bound']}"
            st.warning(
                f"{digits.STOPPED[solution.status]}{advice} This answer is not optimal, but its "
                f"bounds are true: {bounds}."
            )


def pictures(solution: Solution) -> None:
    """Draw the three tables of the paper, and offer them as numbers."""
    show.layers(
        "solution",
        solution.scenario,
        solution.game.graph.reachable,
        list(solution_layers(solution).values()),
    )
    if (section := st.expander("The same as tables", key="tables", on_change="rerun")).open:
        with section:
            for attribute, title in TITLES.items():
                st.markdown(f"**{title}**")
                show.table(getattr(solution, attribute))


def target_strategy(solution: Solution) -> None:
    """Show the likeliest paths, the energy, the refuelling, and on request every move."""
    if solution.status == Status.RUNNING:
        return
    if solution not in _PATHS:
        paths = solution.paths(6)
        _PATHS[solution] = pd.DataFrame(
            {
                "probability": [p.probability for p in paths],
                "cells": [show.route(p.cells) for p in paths],
            }
        )
    percent = st.column_config.NumberColumn(format="percent", width="small")
    left, right = st.columns(2)
    with left:
        st.markdown("**The likeliest paths**")
        st.dataframe(_PATHS[solution], hide_index=True, column_config={"probability": percent})
        st.caption(
            f"Together {_PATHS[solution]['probability'].sum():.1%} of a mix of paths with the "
            "distribution above."
        )
    with right:
        st.markdown("**The target's energy**")
        show.figure(curves.energy(solution))
        st.caption(
            "Energy is unlimited."
            if solution.scenario.energy is None
            else "The mean on arrival, within the range of all paths used."
        )
    with st.container():
        if solution.scenario.depots:
            st.markdown("**Where and when it refuels**")
            if solution.refuelling.empty:
                st.caption("Nowhere: no path in this strategy gains energy.")
            else:
                st.dataframe(
                    solution.refuelling, hide_index=True, column_config={"probability": percent}
                )
    if (
        section := st.expander(
            "Move probabilities by state, and the prices ν", key="moves by state", on_change="rerun"
        )
    ).open:
        with section:
            st.caption(
                "Presence is the chance q of being in the state. Probability is that of the "
                "move, given the state."
            )
            moves = solution.moves
            st.dataframe(moves.head(20_000), hide_index=True)
            if len(moves) > 20_000:
                st.caption(
                    f"The first 20,000 of {len(moves):,} moves; in Python, solution.moves has "
                    "them all."
                )
            show.figure(curves.prices(solution.prices))
    st.caption(
        f"Solved by {digits.summary(solution)['Method']} in {solution.seconds:.2f} s, over "
        f"{solution.game.graph.arcs:,} arcs."
    )
