"""The paper's printed values and tables, beside those that are computed here."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis import paper
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.scenario.presets import PAPER, preset
from sagmodel.solution import Solution
from sagmodel.solution.summary import summary


def solutions() -> dict[str, Solution]:
    """Solve the paper's six cases."""
    settings = {"method": "auto", "gap": 1e-6, "even": True, "time_limit": None}
    solved = {}
    for name, outcome in zip(
        PAPER,
        solving.outcomes([solving.solve_task(preset(name), **settings) for name in PAPER]),
        strict=True,
    ):
        if not isinstance(outcome, Solution):
            st.info("Solving the paper's six cases…")
            raise outcome or solving.Pending
        solved[name] = outcome
    return solved


def values(solved: dict[str, Solution]) -> None:
    """Put the printed values beside ours."""
    rows = {
        preset(name).name: {
            "printed value": paper.PRINTED_VALUES[name],
            "our η": (figures := summary(solution))["Value η"],
            "certified gap": figures["Certified gap"],
            "detection": figures["Detection probability"],
            "E": figures["Cumulative effort E"],
            "printed G/E": paper.PRINTED_RATIOS.get(name, ""),
            "our G/E": figures["G/E"],
        }
        for name, solution in solved.items()
    }
    st.dataframe(pd.DataFrame.from_dict(rows, orient="index"))


def tables(visit: Visit, solved: dict[str, Solution], number: int) -> None:
    """Put one group of printed tables beside ours, and judge the printed strategies."""
    solution = solved[paper.CASES[number]]
    lower, upper, rounding = paper.printed_bounds(number)
    show.metrics_row(
        {
            "The printed effort guarantees": f"{lower:.3f}",
            "The value η": summary(solution)["Value η"],
            "The printed distribution concedes": f"{upper:.3f}",
        }
    )
    miss = max(abs(lower - solution.value), abs(upper - solution.value))
    verdict = (
        "an equilibrium to within their rounding"
        if miss <= rounding
        else "further from an equilibrium than rounding explains"
    )
    st.markdown(
        f"These best replies are within {miss:.4f} of the value, and three decimals allow "
        f"{rounding:.4f}. So the printed strategies are {verdict}. Single cells may still differ "
        "from ours, because the game has many equilibria with one value. Ours is the most even "
        "one."
    )
    scenario = solution.scenario
    if number <= 2:
        column = paper.printed_table(number, "a")[1].sum()
        st.info(
            f"A misprint: at time 2, Table {number}-a adds up to {column:.2f}. Its 0.663 should "
            "be 0.633. The search starts later, so no value is affected."
        )
    for part in paper.parts_of(number):
        ours, printed = (
            solution_layers(solution)[paper.PARTS[part]],
            paper.printed_table(number, part),
        )
        layers = [
            Layer(f"Table {number}-{part}, as printed", printed, ours.ramp),
            Layer(f"{ours.title}, ours", ours.values, ours.ramp),
        ]
        top = np.maximum(printed, ours.values)[scenario.search_start - 1 :].max()
        show.layers(part, scenario, solution.game.graph.reachable, layers, top)
    button("Open this case", partial(visit.open, preset(paper.CASES[number]), "Solve"))
