"""Lead the target step by step, on a board or by buttons."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from sagmodel.analysis.walk import Walk, by_direction, feasible_start
from sagmodel.charts.layers import Layer, is_sea
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.derived import once_per_solution
from sagmodel.solution import Solution

Cells = tuple[int, ...]

COMPASS = (
    {(-1, -1): "↖ NW", (0, -1): "↑ North", (1, -1): "↗ NE"},
    {(-1, 0): "← West", (0, 0): "Stay", (1, 0): "→ East"},
    {(-1, 1): "↙ SW", (0, 1): "↓ South", (1, 1): "↘ SE"},
)
"""The rows of buttons for a map, by the signs of a step to the right and down."""

MOST_BUTTONS = 24
MOST_WALKS = 200
SIGNS = "Pink outlines are your choices, and blue is your path."


@once_per_solution
def _walks(solution: Solution) -> dict[Cells, tuple[Cells, Walk]]:
    """Return the walks that anyone has lately taken in a game. A class shares many of them."""
    return {}


@dataclass(frozen=True)
class Helm:
    """A visitor's path in one game, which `read` gives and `store` replaces.

    Each move starts from wherever the path ends by then, so that quick presses all count.
    """

    solution: Solution
    read: Callable[[], Sequence[int]]
    store: Callable[[Cells], object]

    def walk(self) -> tuple[Cells, Walk]:
        """Return as much of the path as is feasible, and where that leaves the target."""
        known, cells = _walks(self.solution), tuple(self.read())
        if (found := known.get(cells)) is None:
            if len(known) >= MOST_WALKS:
                known.clear()
            found = known[cells] = feasible_start(self.solution, cells)
        return found

    def go(self, time: int, cell: int | None) -> None:
        """Add a cell, if it is one of the choices for the next time."""
        cells, state = self.walk()
        if time == len(cells) + 1 and cell is not None and cell in state.options:
            self.store((*cells, cell))

    def head(self, direction: tuple[int, int]) -> None:
        """Take a step along one of a map's lines."""
        cells, state = self.walk()
        if cells:
            ways = by_direction(self.solution.scenario.space, cells[-1], state.options)
            self.go(len(cells) + 1, ways.get(direction))

    def step_back(self) -> None:
        """Take back the last step."""
        self.store(self.walk()[0][:-1])


def steer(
    name: str, helm: Helm, layer: Layer, report: Callable[[Cells, Walk], None], **options: Any
) -> None:
    """Draw the board over a layer, the buttons, and what `report` says of the path so far.

    Nothing whose size depends on the path comes before the board, so the board never moves.
    """
    scenario = helm.solution.scenario
    cells, state = helm.walk()

    def pick(sites: list[tuple[int, int]]) -> None:
        for time, cell in sites:
            helm.go(time, cell)

    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        board(
            name,
            scenario,
            helm.solution.game.graph.reachable,
            [layer],
            on_stroke=pick,
            path=cells,
            choices=list(state.options),
            time=min(len(cells) + 1, scenario.horizon),
            **options,
        )
    with side:
        with st.container(key="moves", gap="xsmall"):
            if is_sea(scenario) and cells:
                _compass(helm, cells[-1], state)
            else:
                _cell_buttons(helm, cells, state)
        report(cells, state)
        with st.container(horizontal=True):
            for label, icon, action in (
                ("Step back", ":material/undo:", helm.step_back),
                ("Start again", ":material/replay:", partial(helm.store, ())),
            ):
                button(label, action, icon=icon, disabled=not cells, type="tertiary")


def time_and_energy(solution: Solution, cells: Cells, state: Walk) -> dict[str, str]:
    """Return two figures of a path so far."""
    return {
        "Time": f"{len(cells)} of {solution.scenario.horizon}",
        "Energy left": "unlimited" if state.energy is None else f"{state.energy:g}",
    }


def _priced(label: str, cost: float) -> str:
    return f"{label} (−{cost:g})" if cost else label


def _compass(helm: Helm, here: int, state: Walk) -> None:
    space = helm.solution.scenario.space
    ways = by_direction(space, here, state.options)
    for row in COMPASS:
        with st.container(horizontal=True, horizontal_alignment="center", gap="xsmall"):
            for (right, down), label in row.items():
                if space.kind == "hex" and down and not right:
                    continue
                cell = ways.get((right, down))
                button(
                    _priced(label, state.options[cell] if cell else 0),
                    partial(helm.head, (right, down)),
                    key=f"head {right} {down}",
                    disabled=cell is None,
                    width=108,
                )


def _cell_buttons(helm: Helm, cells: Cells, state: Walk) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for cell, cost in list(state.options.items())[:MOST_BUTTONS]:
            if not cells:
                label = f"Start in cell {cell}"
            elif cell == cells[-1]:
                label = f"Stay in cell {cell}"
            elif helm.solution.scenario.space.kind == "line":
                label = f"{'↑ Up' if cell < cells[-1] else '↓ Down'} to cell {cell}"
            else:
                label = f"Go to cell {cell}"
            go = partial(helm.go, len(cells) + 1, cell)
            button(_priced(label, cost), go, key=f"go {cell}")
