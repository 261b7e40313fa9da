"""The path editor: lead the target step by step, on a board or by buttons."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from sagmodel.analysis.walk import Walk, by_direction, feasible_start
from sagmodel.charts.layers import Layer, is_sea
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.state.outbox import Button, Command
from sagmodel.dashboard.widgets.editors.transport import Transport
from sagmodel.scenario.spaces import Space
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


@once_per_solution
def _walks(solution: Solution) -> dict[Cells, tuple[Cells, Walk]]:
    """Return the walks that anyone has lately taken in a game. A class shares many of them."""
    return {}


@dataclass(frozen=True)
class EditablePath:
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

    def _go(self, time: int, cell: int | None) -> None:
        """Add a cell, if it is one of the choices for the next time."""
        cells, state = self.walk()
        if time == len(cells) + 1 and cell is not None and cell in state.options:
            self.store((*cells, cell))

    def _head(self, direction: tuple[int, int]) -> None:
        """Take a step along one of a map's lines."""
        cells, state = self.walk()
        if cells:
            nearest = by_direction(self.solution.scenario.space, cells[-1], state.options)
            self._go(len(cells) + 1, nearest.get(direction))

    def apply(self, command: Command) -> None:
        """Carry out a move. A command that is none, or is not feasible, does nothing."""
        match command:
            case ["go", int(time), int(cell)]:
                self._go(time, cell)
            case ["head", int(right), int(down), _]:
                self._head((right, down))
            case ["back"]:
                self.store(self.walk()[0][:-1])
            case ["restart"]:
                self.store(())


def path_editor(
    path: EditablePath,
    layer: Layer,
    transport: Transport,
    report: Callable[[Cells, Walk], None],
    **options: Any,
) -> None:
    """Draw the board over a layer, the buttons, and what `report` says of the path so far.

    Nothing whose size depends on the path comes before the board, so the board never moves. The
    options are those of `board_data`.
    """
    scenario, reachable = path.solution.scenario, path.solution.game.graph.reachable
    cells, state = path.walk()
    time = min(len(cells) + 1, scenario.horizon)
    options |= {"path": cells, "choices": list(state.options), "time": time}
    options |= {"path_label": "your path"}
    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        transport.board("walk board", scenario, reachable, [layer], **options)
    with side:
        with st.container(key="moves", gap="xsmall"):
            if is_sea(scenario) and cells:
                compass = _compass(scenario.space, cells[-1], state)
                transport.buttons("path compass", compass, "compass")
            else:
                moves = _cell_buttons(scenario.space, cells, state)
                transport.buttons("path moves", [moves], "moves")
        report(cells, state)
        labels = {"back": "Step back", "restart": "Start again"}
        tools = [Button(label, [word], bool(cells)) for word, label in labels.items()]
        transport.buttons("path tools", [tools], "tools")


def time_and_energy(solution: Solution, cells: Cells, state: Walk) -> dict[str, str]:
    """Return two figures of a path so far."""
    return {
        "Time": f"{len(cells)} of {solution.scenario.horizon}",
        "Energy left": "unlimited" if state.energy is None else f"{state.energy:g}",
    }


def _priced(label: str, cost: float, state: Walk) -> str:
    return f"{label} (−{cost:g})" if cost and state.energy is not None else label


def _compass(space: Space, here: int, state: Walk) -> list[list[Button]]:
    nearest = by_direction(space, here, state.options)

    def towards(label: str, direction: tuple[int, int]) -> Button:
        cell = nearest.get(direction)
        cost = state.options[cell] if cell else 0
        return Button(_priced(label, cost, state), ["head", *direction, cell], cell is not None)

    return [
        [
            towards(label, (right, down))
            for (right, down), label in row.items()
            if not (space.kind == "hex" and down and not right)
        ]
        for row in COMPASS
    ]


def _cell_buttons(space: Space, cells: Cells, state: Walk) -> list[Button]:
    buttons = []
    for cell, cost in list(state.options.items())[:MOST_BUTTONS]:
        if not cells:
            label = f"Start in cell {cell}"
        elif cell == cells[-1]:
            label = f"Stay in cell {cell}"
        elif space.kind == "line":
            label = f"{'↑ Up' if cell < cells[-1] else '↓ Down'} to cell {cell}"
        else:
            label = f"Go to cell {cell}"
        buttons.append(Button(_priced(label, cost, state), ["go", len(cells) + 1, cell]))
    return buttons
