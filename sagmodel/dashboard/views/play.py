"""Lessons to play: the searcher against the best path, or the target against the best plan."""

import pandas as pd
import streamlit as st

from sagmodel import digits
from sagmodel.analysis.scoring import effort_array, score_effort, uniform_plan
from sagmodel.analysis.walk import walk
from sagmodel.arrays import Floats
from sagmodel.certificate import detection_probability
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.dashboard import controls, show, solving
from sagmodel.dashboard.components import board
from sagmodel.dashboard.visit import current
from sagmodel.errors import ScenarioError
from sagmodel.io.exports import to_csv
from sagmodel.io.tables import read_plan
from sagmodel.paths import path_text
from sagmodel.solution import Solution, cell_by_time

STARTS = (
    "Uniform over the reachable cells",
    "Best when durability is ignored",
    "The optimum",
    "Empty",
)
BRUSH = 0.25
"""A dab of paint adds this share of the time's budget."""


def _starting_plan(solution: Solution, name: str) -> Floats:
    if name == STARTS[1]:
        blind = solution.scenario.replace(durability=0, fade=None)
        (other,) = solving.outcomes([solving.solve_task(blind)])
        if not isinstance(other, Solution):
            st.info("Solving the game without durability…")
            raise other or solving.Pending
        return other.searcher.effort
    return (
        uniform_plan(solution.game)
        if name == STARTS[0]
        else solution.searcher.effort * (name == STARTS[2])
    )


def _set_plan(effort: Floats) -> None:
    st.session_state["plan"], st.session_state["start from"] = effort, None


def as_searcher(solution: Solution) -> None:
    """Let the visitor make a plan, and show the path that beats it."""
    scenario, game = solution.scenario, solution.game
    if "typed plan" in st.session_state:  # A widget's value can be set only before it is drawn.
        _set_plan(st.session_state.pop("typed plan"))
    own = st.session_state.get("plan")
    if not st.session_state.get("start from") and (
        own is None or own.shape != solution.searcher.effort.shape
    ):
        st.session_state["start from"] = STARTS[0]
    start = st.pills(
        "Start from a plan, then paint, type or upload your changes",
        STARTS,
        key="start from",
        persist_state="session",
    )
    plan: Floats = _starting_plan(solution, start) if start else st.session_state["plan"]
    st.session_state["shown plan"] = plan

    path: tuple[int, ...] = ()
    with st.container():
        try:
            result = score_effort(game, plan)
        except ScenarioError as error:
            st.error(controls.plain(error))
            st.button(
                "Scale it down to the budget", on_click=_set_plan, args=[game.within_budget(plan)]
            )
        else:
            path, lower, upper = result.path, solution.lower_bound, solution.upper_bound
            share = [
                min(100 * result.lower_bound / bound, 100) if bound else 100
                for bound in (upper, lower)
            ]
            show.figures_row(
                {
                    "Your plan guarantees": digits.percent_at_least(result.lower_bound),
                    "Your η": digits.at_least(result.lower_bound, 5),
                    "The optimal η": digits.between(lower, upper, 5),
                    "Share of the optimum": f"{digits.between(share[0], share[1], 3)}%",
                }
            )
            st.markdown(f"The target's best reply, drawn in blue: {path_text(path)}. {result.note}")

    def stroke(sites: list[tuple[int, int]]) -> None:
        painted = st.session_state["shown plan"].copy()
        for time, cell in sites:
            dab = painted[time - 1, cell - 1] + BRUSH * game.budget[time - 1]
            painted[time - 1, cell - 1] = 0 if st.session_state["erase"] else dab
        _set_plan(game.within_budget(painted))

    layers = [
        Layer("Your effort: paint here", plan, "effort"),
        Layer("Its effective effort", game.exposure(plan), "effective_effort"),
    ]
    board("plan board", scenario, game.graph.reachable, layers, on_stroke=stroke, path=path)
    st.toggle(
        "Erase",
        key="erase",
        help=(
            "Painting adds a quarter of that time's budget to a cell, and scales the time's "
            "effort back into its budget."
        ),
    )
    frame = cell_by_time(plan, scenario.search_start)
    if (section := st.expander("Type or upload the plan", key="type plan", on_change="rerun")).open:
        with section:

            def typed(edited: pd.DataFrame) -> None:
                st.session_state["typed plan"] = effort_array(current().scenario, edited.fillna(0))

            controls.table(
                "plan table",
                frame.rename(columns=str),
                typed,
                column_config=show.number_columns(frame),
            )
            controls.upload(
                "plan file",
                "A plan laid out like this table",
                lambda data: _set_plan(
                    effort_array(current().scenario, read_plan(data, current().scenario))
                ),
            )
            st.download_button(
                "Download the plan",
                lambda: to_csv(frame),
                "plan.csv",
                "text/csv",
                on_click="ignore",
            )


def as_target(solution: Solution) -> None:
    """Let the visitor walk a path against the optimal effort."""
    scenario = solution.scenario
    cells: list[int] = st.session_state.setdefault("walk", [])
    while True:  # After a change of the game, keep as much of the path as is still feasible.
        try:
            state = walk(solution, cells)
            break
        except ScenarioError:
            cells.pop()

    def go(sites: list[tuple[int, int]]) -> None:
        for time, cell in sites:
            if time == len(cells) + 1 and cell in walk(solution, cells).options:
                cells.append(cell)

    def step_back() -> None:
        del cells[-1:]

    risk = detection_probability(sum(state.exposure))
    show.figures_row(
        {
            "Time": f"{len(cells)} of {scenario.horizon}",
            "Energy left": "unlimited" if state.energy is None else f"{state.energy:g}",
            "Chance of being caught": f"{risk:.2%}",
            "The best path's chance": digits.percent_at_least(solution.lower_bound),
        }
    )
    with st.container():
        if state.options:
            st.markdown(
                f"Choose your cell for time {len(cells) + 1}: click an outlined one, or a button."
            )
        elif sum(state.exposure) <= solution.upper_bound * (1 + 1e-6):
            st.success(f"{path_text(cells)} is a best path: no path does better against this plan.")
        else:
            st.info(
                f"{path_text(cells)} is exposed to {sum(state.exposure):.4g}; the best paths, to "
                f"{digits.at_least(solution.lower_bound, 4)}. Try again."
            )
    with st.container(horizontal=True, gap="xsmall"):
        for cell, cost in list(state.options.items())[:24]:
            st.button(
                f"Cell {cell}" + f" (−{cost:g})" * bool(cost),
                key=f"go {cell}",
                on_click=go,
                args=[[(len(cells) + 1, cell)]],
            )
        st.button(
            "Step back",
            icon=":material/undo:",
            on_click=step_back,
            disabled=not cells,
            type="tertiary",
        )
        st.button(
            "Start again",
            icon=":material/replay:",
            on_click=cells.clear,
            disabled=not cells,
            type="tertiary",
        )
    board(
        "walk board",
        scenario,
        solution.game.graph.reachable,
        [solution_layers(solution)["effective_effort"]],
        on_stroke=go,
        path=cells,
        choices=list(state.options),
        time=min(len(cells) + 1, scenario.horizon),
    )
