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
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.scenario.presets import PAPER, preset
from sagmodel.solution import Solution, digits

TABS = {f"Table {number}": number for number in paper.CASES}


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
            st.info("Solving the paper's six games…")
            raise outcome or solving.Pending
        solved[name] = outcome
    return solved


def introduce(visit: Visit, solved: dict[str, Solution]) -> None:
    """Say whether the printed values hold, and how the sidebar's game stands to the paper's."""
    agreeing = sum(_agrees(paper.PRINTED_VALUES[name], solved[name]) for name in PAPER)
    count = f"all {agreeing}" if agreeing == len(PAPER) else f"{agreeing} of the {len(PAPER)}"
    st.subheader(f"Our results agree with {count} values that the paper prints.", anchor=False)
    own = _own_case(visit)
    tab = _tab_of(own)
    relation = f"is that of {tab}" if tab else "is one, with no table" if own else "is none of them"
    st.markdown(f"This page is about the paper's own games. The game in the sidebar {relation}.")


def _agrees(printed: str, solution: Solution) -> bool:
    """Tell whether both bounds round to a printed number."""
    decimals = len(printed.partition(".")[2])
    bounds = solution.lower_bound, solution.upper_bound
    return all(f"{eta:.{decimals}f}" == printed for eta in bounds)


def _own_case(visit: Visit) -> str:
    """Return the name of the paper's game that the sidebar has, if any."""
    return next((name for name in PAPER if preset(name).digest() == visit.scenario.digest()), "")


def _tab_of(name: str) -> str:
    return next((tab for tab, number in TABS.items() if paper.CASES[number] == name), "")


def values(solved: dict[str, Solution]) -> None:
    """Put the printed values beside ours."""
    rows = {}
    for name, solution in solved.items():
        lower, upper, total = solution.lower_bound, solution.upper_bound, solution.cumulative_effort
        rows[preset(name).name] = {
            "Detection": digits.percent_between(lower, upper),
            "Printed value η": paper.PRINTED_VALUES[name],
            "Our value η": digits.between(lower, upper),
            "Gap": digits.gap_text(solution.gap),
            "E": f"{total:.6g}",
            "Printed G/E": paper.PRINTED_RATIOS.get(name, ""),
            "Our G/E": digits.between(lower / total, upper / total, 4),
        }
    st.markdown("**All the paper's games**")
    st.dataframe(pd.DataFrame.from_dict(rows, orient="index"))
    st.caption(
        "The target escapes with probability exp(−η). The gap is how far apart the proved bounds "
        "on η are, as a share. E adds up the steps for which the sensors work, and G/E is η for "
        "each of those."
    )


def _chosen_table(visit: Visit) -> int:
    """Draw the tabs, which start at the table of the sidebar's game, and the button to load one."""
    own = _own_case(visit)
    tab = visit.view.tab if visit.view.tab in TABS else _tab_of(own) or "Table 1"
    name = paper.CASES[TABS[tab]]
    with st.container(horizontal=True, vertical_alignment="center"):
        bound(
            st.segmented_control,
            "tab",
            tab,
            lambda chosen: visit.set_view(tab=chosen),
            "Table",
            list(TABS),
            required=True,
            label_visibility="collapsed",
        )
        label = "Open this game on Solve" if name == own else "Load this game, and open it on Solve"
        button(label, partial(visit.open, preset(name), "Solve"))
    return TABS[tab]


def tables(visit: Visit, solved: dict[str, Solution]) -> None:
    """Put one group of printed tables beside ours, and judge the printed strategies."""
    number = _chosen_table(visit)
    solution = solved[paper.CASES[number]]
    scenario, (lower, upper, rounding) = solution.scenario, paper.printed_bounds(number)
    st.markdown(
        f"With {scenario.cells} cells and Durability {scenario.durability}, the printed plan "
        f"guarantees **{digits.percent_at_least(lower)}** detection, and ours "
        f"**{digits.percent_at_least(solution.lower_bound)}**."
    )
    for part in paper.parts_of(number):
        ours, printed = (
            solution_layers(solution)[paper.PARTS[part]],
            paper.printed_table(number, part),
        )
        layers = [
            Layer(f"{ours.title}: Table {number}-{part}", printed, ours.ramp, unit="printed"),
            Layer(f"{ours.title}: ours", ours.values, ours.ramp, unit="printed"),
        ]
        top = np.maximum(printed, ours.values)[scenario.search_start - 1 :].max()
        show.layers(part, scenario, solution.game.graph.reachable, layers, top)
    show.metrics_row(
        {
            "The printed plan guarantees η": f"{lower:.3f}",
            "Value η": digits.between(solution.lower_bound, solution.upper_bound),
            "The printed target concedes η": f"{upper:.3f}",
        }
    )
    miss = max(abs(lower - solution.value), abs(upper - solution.value))
    verdict = (
        "best play, to within their rounding"
        if miss <= rounding
        else "further from best play than rounding explains"
    )
    st.markdown(
        f"Both are within {miss:.4f} of the value, and printing three decimals can move them by "
        f"{rounding:.4f}. So the printed tables are {verdict}. Single cells may still differ from "
        "ours, because many ways to play are equally good. Ours is the most even one."
    )
    if number <= 2:
        column = paper.printed_table(number, "a")[1].sum()
        st.info(
            f"A misprint: at time 2, Table {number}-a adds up to {column:.2f}. Its 0.663 should "
            "be 0.633. The search starts later, so no value is affected."
        )
