"""The plan editor: what each of its commands does, and its tools and board."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.charts.layers import Layer, plan_layers
from sagmodel.classroom._strokes import after_stroke
from sagmodel.dashboard.state.outbox import Button, Command
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.editors.transport import Transport
from sagmodel.solution import Solution

TOOLS = {"erase": "Erase", "undo": "Undo", "spread": "Spread evenly", "clear": "Clear"}


class EditablePlan(ABC):
    """A plan as a table of amounts, with a row for each time of each kind of sensor.

    A subclass says where the table is kept, and in what unit: Learn keeps the effort itself, and
    a student counts marks, among which the budget is divided.

    Attributes
    ----------
    tools
        Those of `TOOLS` that the editor offers.
    brush_hint
        Says what painting does.
    """

    solution: Solution
    tools: tuple[str, ...] = tuple(TOOLS)
    brush_hint: str

    @abstractmethod
    def amounts(self) -> Floats:
        """Return the table as it now stands."""

    @abstractmethod
    def dab(self) -> float | Floats:
        """Return what a stroke adds to a cell: one number, or one for each row."""

    @abstractmethod
    def even_spread(self) -> Floats:
        """Return the table that treats alike all cells where the target can be."""

    @abstractmethod
    def store(self, amounts: Floats) -> None:
        """Bring a table within its limits, and keep it in place of the present one."""

    @abstractmethod
    def can_undo(self) -> bool:
        """Tell whether there is a change to take back."""

    @abstractmethod
    def undo(self) -> None:
        """Take back the last change."""

    def apply(self, command: Command) -> None:
        """Carry out a stroke or a tool. A command that does not fit this game does nothing."""
        game = self.solution.game
        match command:
            case ["paint" | "erase" as tool, int(kind), list(sites)] if (
                0 <= kind < game.efforts.kinds
            ):
                inside = [(site[0], site[1]) for site in sites if self._has_site(site)]
                erase = tool == "erase"
                self.store(after_stroke(game, self.amounts(), inside, erase, kind, self.dab()))
            case ["spread"]:
                self.store(self.even_spread())
            case ["clear"]:
                self.store(np.zeros(game.efforts.allowed.shape))
            case ["undo"] if self.can_undo():
                self.undo()

    def _has_site(self, site: object) -> bool:
        times, cells = self.solution.game.graph.reachable.shape
        match site:
            case [int(time), int(cell)]:
                return bool(1 <= time <= times and 1 <= cell <= cells)
        return False


def plan_editor(
    plan: EditablePlan,
    effort: Floats,
    transport: Transport,
    place_for_tools: AbstractContextManager[object] | None = None,
    layers_of: Callable[[Solution, Floats, int], list[Layer]] = plan_layers,
    **options: Any,
) -> int:
    """Draw the tools, and a board with the plan's `effort`. Return the kind of sensor shown.

    `layers_of` says what the board shows of it. The options are those of `board_data`.
    """
    solution = plan.solution
    is_enabled = {"undo": plan.can_undo(), "clear": bool(effort.any())}
    hints = {"erase": plan.brush_hint}
    tools = [
        Button(TOOLS[tool], [tool], is_enabled.get(tool, True), hints.get(tool))
        for tool in plan.tools
    ]
    with place_for_tools or nullcontext():
        transport.buttons("plan tools", [tools], "tools")
    with st.container():
        kind = controls.kind_picker(solution.scenario)
    reachable, layers = solution.game.graph.reachable, layers_of(solution, effort, kind)
    transport.board("plan board", solution.scenario, reachable, layers, kind=kind, **options)
    return kind
