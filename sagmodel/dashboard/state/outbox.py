"""Controls whose every use is kept in the browser until the server has taken it.

A click on one of Streamlit's buttons is sent once, and is lost if the connection is down or
stalled. These controls add it to a list in the browser's storage instead. The list is sent until
the server names the last entry that it has taken, and the server takes none twice.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, Literal

import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel._util.assets import assets
from sagmodel.charts.board import SCRIPT, STYLE, board_data
from sagmodel.charts.layers import Layer
from sagmodel.dashboard.state.binding import panel
from sagmodel.dashboard.state.visit import current
from sagmodel.scenario import Scenario

Command = Sequence[Any]
"""One use of an editor: a word and its details, such as ``["go", time, cell]``. The scripts and
the browser's storage hold it under the name ``deed``."""

Look = Literal["moves", "compass", "tools"]

SEND = "send"

_BUTTONS = assets("charts", "controls.css") + assets("dashboard", "outbox.css")


@dataclass
class Receipt:
    """How far one sender's entries have been taken. Their numbers only rise."""

    _taken: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def last_taken(self) -> int:
        """Return the number of the last entry, once that has had its effect."""
        with self._lock:
            return self._taken

    def take_new(self, entries: object, take: Callable[[str, Command], object]) -> None:
        """Pass on the task and the command of each entry that is new, in their order."""
        with self._lock:  # Two tabs of one browser send the same entries.
            for entry in entries if isinstance(entries, list) else ():
                match entry:
                    case {"id": int(number), "task": str(task), "deed": list(command)}:
                        if number > self._taken:
                            self._taken = number
                            take(task, command)


@dataclass(frozen=True)
class Button:
    """A button of an editor. Its `hint` shows only where the transport has tooltips."""

    label: str
    command: Command
    is_enabled: bool = True
    hint: str | None = None


@dataclass(frozen=True)
class SendBar:
    """The bar at the foot of the screen, which says how the answer stands and sends it.

    Attributes
    ----------
    status, status_if_changed
        A sentence in bold and one that follows it. The second pair holds while changes wait.
    """

    label: str
    status: tuple[str, str]
    status_if_changed: tuple[str, str]
    is_complete: bool
    is_sent: bool = False


@dataclass(frozen=True)
class Outbox:
    """Draws the controls of one task, as an editor's `Transport`. The scripts read its fields.

    Attributes
    ----------
    box
        Names the receiver, such as a class.
    task
        Goes with each entry, so that one which comes late reaches no other task.
    taken
        The last entry whose effect the page shows.
    outlasts_tab
        Whether the receiver knows the browser, and not just this tab.
    path, horizon
        If the answer is a path: its cells so far, and how many it needs.
    """

    box: str
    task: str
    taken: int
    outlasts_tab: bool
    path: tuple[int, ...] | None = None
    horizon: int = 0

    def deliver(
        self, receipt: Receipt, take: Callable[[str, Command], object], bar: SendBar | None = None
    ) -> None:
        """Have the browser send its entries to `take`, and draw the bar if there is one."""
        visit = current()

        def take_or_remark(task: str, command: Command) -> None:
            visit.act(partial(take, task, command))

        def receive(state: Mapping[str, Any]) -> None:
            receipt.take_new(state["entries"], take_or_remark)

        nothing: dict[str, Any] = {"entries": []}
        control = panel().claim("outbox", nothing, receive, form=(self.box, id(receipt)))
        script = assets("dashboard", "outbox.js", "outbox_bar.js")
        mount = st.components.v2.component("outbox_bar", js=script, css=_BUTTONS)
        data = {"work": asdict(self), "bar": bar and asdict(bar)}
        with st.container(key="send" if bar else "post"):
            mount(key=control.key, data=data, default=nothing, on_entries_change=lambda: None)

    def buttons(self, name: str, rows: Sequence[Sequence[Button]], look: Look) -> None:
        """Draw rows of buttons."""
        script = assets("dashboard", "outbox.js", "outbox_keys.js")
        mount = st.components.v2.component("outbox_keys", js=script, css=_BUTTONS)
        listed = [
            [{"label": b.label, "deed": b.command, "is_enabled": b.is_enabled} for b in row]
            for row in rows
        ]
        mount(key=f"kept-{name}", data={"work": asdict(self), "rows": listed, "look": look})

    def board(
        self,
        name: str,
        scenario: Scenario,
        reachable: Mask,
        layers: Sequence[Layer],
        **options: Any,
    ) -> None:
        """Draw a board that takes strokes or a path's cells, and shows those that wait.

        With the option ``graph``, the browser finds a path's next choices by itself.
        """
        kind, graph = options.get("kind", 0), options.pop("graph", None)
        if self.path is None:  # The script marks a waiting spread from the first time shown on.
            options["time"] = scenario.kinds[kind].search_start
        board = board_data(scenario, reachable, layers, editable=True, **options)
        script = SCRIPT + assets("dashboard", "outbox.js", "outbox_board.js")
        mount = st.components.v2.component("outbox_board", js=script, css=STYLE)
        data = {"work": asdict(self), "board": board, "kind": kind, "graph": graph}
        mount(key=f"kept-{name}-{self.task}", data=data)
