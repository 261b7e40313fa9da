"""How an editor's clicks and strokes reach the server: directly, or through the `Outbox`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel.charts.layers import Layer
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.outbox import Button, Command, Look
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import components, controls
from sagmodel.scenario import Scenario

ICONS = {"back": ":material/undo:", "undo": ":material/undo:", "restart": ":material/replay:"}


class Transport(Protocol):
    """Draws an editor's controls, and turns each use of them into a `Command`."""

    def buttons(self, name: str, rows: Sequence[Sequence[Button]], look: Look) -> None:
        """Draw rows of buttons. One whose command is ``["erase"]`` switches the brush over."""

    def board(
        self,
        name: str,
        scenario: Scenario,
        reachable: Mask,
        layers: Sequence[Layer],
        **options: Any,
    ) -> None:
        """Draw a board that takes strokes or, if the options have ``choices``, a path's cells."""


@dataclass(frozen=True)
class Direct:
    """A `Transport` by ordinary widgets, which need a connection. `apply` takes each command."""

    apply: Callable[[Command], object]

    def buttons(self, name: str, rows: Sequence[Sequence[Button]], look: Look) -> None:
        """Draw rows of Streamlit's buttons."""
        for row in rows:
            with st.container(
                horizontal=True,
                horizontal_alignment="center" if look == "compass" else "left",
                vertical_alignment="center",
                gap="small" if look == "tools" else "xsmall",
            ):
                for each in row:
                    self._button(each)

    def _button(self, shown: Button) -> None:
        """Draw a button. A move keeps its identity while its label and its time change."""
        options: dict[str, Any]
        match shown.command:
            case ["erase"]:
                is_erasing = current().settings.is_erasing
                controls.setting(st.toggle, "erase", is_erasing, shown.label, help=shown.hint)
                return
            case ["head", right, down, _]:
                options = {"key": f"head {right} {down}", "width": 108}
            case ["go", _, cell]:
                options = {"key": f"go {cell}"}
            case _:
                options = {"icon": ICONS.get(shown.command[0]), "type": "tertiary"}
        press = partial(self.apply, shown.command)
        button(shown.label, press, disabled=not shown.is_enabled, **options)

    def board(
        self,
        name: str,
        scenario: Scenario,
        reachable: Mask,
        layers: Sequence[Layer],
        **options: Any,
    ) -> None:
        """Draw a board whose strokes are applied as they arrive."""
        settings = current().settings

        def choose(sites: list[tuple[int, int]]) -> None:
            for time, cell in sites:
                self.apply(["go", time, cell])

        def paint(sites: list[tuple[int, int]]) -> None:
            tool = "erase" if settings.is_erasing.value else "paint"
            self.apply([tool, controls.chosen_kind(scenario), sites])

        on_stroke = choose if "choices" in options else paint
        components.board(name, scenario, reachable, layers, on_stroke=on_stroke, **options)
