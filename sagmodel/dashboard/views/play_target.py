"""Play the target: lead it step by step past the optimal effort."""

from functools import partial

import streamlit as st

from sagmodel.analysis.walk import Walk, by_direction, feasible_start
from sagmodel.charts.layers import is_sea, legend, solution_layers
from sagmodel.dashboard import show
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.visit import Visit, current
from sagmodel.solution import Solution, digits
from sagmodel.solution.paths import path_text

COMPASS = (
    {(-1, -1): "↖ NW", (0, -1): "↑ North", (1, -1): "↗ NE"},
    {(-1, 0): "← West", (0, 0): "Stay", (1, 0): "→ East"},
    {(-1, 1): "↙ SW", (0, 1): "↓ South", (1, 1): "↘ SE"},
)
"""The rows of buttons for a map, by the signs of a step to the right and down."""

MOST_BUTTONS = 24


def as_target(solution: Solution) -> None:
    """Let the visitor walk a path against the optimal effort.

    Nothing whose size depends on the path comes before the board, so the board never moves.
    """
    visit, scenario = current(), solution.scenario
    cells, state = feasible_start(solution, visit.view.path)

    def pick(sites: list[tuple[int, int]]) -> None:
        for time, cell in sites:
            _go(visit, solution, time, cell)

    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        board(
            "walk board",
            scenario,
            solution.game.graph.reachable,
            [solution_layers(solution)["effective_effort"]],
            on_stroke=pick,
            path=cells,
            choices=list(state.options),
            time=min(len(cells) + 1, scenario.horizon),
        )
    with side:
        with st.container(key="moves", gap="xsmall"):
            if is_sea(scenario) and cells:
                _compass(visit, solution, cells[-1], state)
            else:
                _cell_buttons(visit, solution, cells, state)
        _progress(solution, cells, state)
        with st.container(horizontal=True):
            for label, icon, action in (
                ("Step back", ":material/undo:", partial(_step_back, visit, solution)),
                ("Start again", ":material/replay:", partial(visit.set_view, path=())),
            ):
                button(label, action, icon=icon, disabled=not cells, type="tertiary")
        if len(visit.view.path) > len(cells):
            st.info(f"In this game your path ends at time {len(cells)}; the rest is not possible.")
    st.caption(f"{legend(scenario)} Pink outlines are your choices, and blue is your path.")


def _go(visit: Visit, solution: Solution, time: int, cell: int | None) -> None:
    cells, state = feasible_start(solution, visit.view.path)
    if time == len(cells) + 1 and cell in state.options:
        visit.set_view(path=(*cells, cell))


def _head(visit: Visit, solution: Solution, direction: tuple[int, int]) -> None:
    """Take a step from wherever the path ends by now, so that quick presses all count."""
    cells, state = feasible_start(solution, visit.view.path)
    if cells:
        ways = by_direction(solution.scenario.space, cells[-1], state.options)
        _go(visit, solution, len(cells) + 1, ways.get(direction))


def _step_back(visit: Visit, solution: Solution) -> None:
    visit.set_view(path=feasible_start(solution, visit.view.path)[0][:-1])


def _priced(label: str, cost: float) -> str:
    return f"{label} (−{cost:g})" if cost else label


def _compass(visit: Visit, solution: Solution, here: int, state: Walk) -> None:
    space = solution.scenario.space
    ways = by_direction(space, here, state.options)
    for row in COMPASS:
        with st.container(horizontal=True, horizontal_alignment="center", gap="xsmall"):
            for (right, down), label in row.items():
                if space.kind == "hex" and down and not right:
                    continue
                cell = ways.get((right, down))
                button(
                    _priced(label, state.options[cell] if cell else 0),
                    partial(_head, visit, solution, (right, down)),
                    key=f"head {right} {down}",
                    disabled=cell is None,
                    width=108,
                )


def _cell_buttons(visit: Visit, solution: Solution, cells: tuple[int, ...], state: Walk) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for cell, cost in list(state.options.items())[:MOST_BUTTONS]:
            if not cells:
                label = f"Start in cell {cell}"
            elif cell == cells[-1]:
                label = f"Stay in cell {cell}"
            elif solution.scenario.space.kind == "line":
                label = f"{'↑ Up' if cell < cells[-1] else '↓ Down'} to cell {cell}"
            else:
                label = f"Go to cell {cell}"
            go = partial(_go, visit, solution, len(cells) + 1, cell)
            button(_priced(label, cost), go, key=f"go {cell}")


def _progress(solution: Solution, cells: tuple[int, ...], state: Walk) -> None:
    scenario, exposure = solution.scenario, sum(state.exposure)
    show.figures_row(
        {
            "Time": f"{len(cells)} of {scenario.horizon}",
            "Energy left": "unlimited" if state.energy is None else f"{state.energy:g}",
        }
    )
    show.figures_row(
        {
            "Chance of being caught": digits.percent_between(exposure, exposure),
            "The best path's chance": digits.percent_at_least(solution.lower_bound),
        }
    )
    path = "Your path" if is_sea(scenario) else path_text(cells)
    with st.container():
        if state.options:
            st.markdown(
                f"Choose your cell for time {len(cells) + 1}: an outlined one, or by a button."
            )
        elif exposure <= solution.upper_bound * (1 + 1e-6):
            st.success(f"{path} is a best path: no path does better against this plan.")
        else:
            own, best = (digits.at_least(each, 5) for each in (exposure, solution.lower_bound))
            st.info(f"{path} is exposed to {own}; the best paths, to {best}. Try again.")
