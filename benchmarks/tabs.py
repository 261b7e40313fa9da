"""A browser's tab as a websocket client, which presses buttons and can be woken."""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.AutoRerun_pb2 import AutoRerun
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Common_pb2 import StringArray
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection

from benchmarks.visitors import PATIENCE_SECONDS, socket_to
from tests.support.server import Server


class Tab:
    """Keeps the elements of the page, and asks for news when the page's timer does."""

    def __init__(self, socket: ClientConnection, address: str) -> None:
        self._socket = socket
        self._page, _, self._query = address.partition("?")
        self._page_hash = ""
        self._states: dict[str, WidgetState] = {}
        self._changed = asyncio.Event()
        self._timer: asyncio.Task[None] | None = None
        self._elements: list[tuple[str, Element]] = []

    def all(self, kind: str) -> list[Any]:
        """Return the page's elements of one kind, such as ``button``."""
        return [
            getattr(element, kind)
            for _, element in self._elements
            if element.WhichOneof("type") == kind
        ]

    def _components(self, name: str) -> Iterator[Any]:
        return (each for each in self.all("bidi_component") if each.component_name == name)

    def component(self, name: str) -> Any:
        """Return the page's component of this name, if it has one."""
        return next(self._components(name), None)

    def component_data(self, name: str, **wanted: object) -> dict[str, Any]:
        """Return what the server gave the first component of this name that has these values."""
        given = (json.loads(component.json) for component in self._components(name))
        return next(data for data in given if wanted.items() <= data.items())

    @property
    def text(self) -> str:
        """The page's words."""
        kinds = ("heading", "text", "markdown", "alert", "html")
        return "\n".join(element.body for kind in kinds for element in self.all(kind))

    async def until(self, condition: Callable[[], object]) -> None:
        """Wait for a run after which a condition holds."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not condition():
                self._changed.clear()
                await self._changed.wait()
                if failures := self.all("exception"):
                    raise RuntimeError(failures[0].message)

    async def until_shown(self, words: str) -> None:
        """Wait until the page says something."""
        await self.until(lambda: words in self.text)

    async def press(self, label: str) -> None:
        """Press the first button whose label holds these words, and wait for the next run."""
        button = next(button for button in self.all("button") if label in button.label)
        await self.run(self._part_of(button), WidgetState(id=button.id, trigger_value=True))

    def type(self, text: str) -> None:
        """Fill the page's text box."""
        box = self.all("text_input")[0]
        self._states[box.id] = WidgetState(id=box.id, string_value=text)

    def choose(self, label: str, option: str) -> None:
        """Choose in a row of options."""
        row = next(row for row in self.all("button_group") if row.label == label)
        self._states[row.id] = WidgetState(id=row.id, string_array_value=StringArray(data=[option]))

    async def set_component(self, name: str, state: dict[str, Any]) -> None:
        """Send a component's state, and wait for the next run."""
        found = self.component(name)
        self._states[found.id] = WidgetState(id=found.id, json_value=json.dumps(state))
        await self.run(self._part_of(found))

    async def run(self, fragment: str = "", *triggers: WidgetState) -> None:
        """Have the server run the page, or one part of it."""
        before = self._elements
        await self._request(fragment, triggers)
        await self.until(lambda: self._elements is not before)

    async def _request(
        self, fragment: str, triggers: tuple[WidgetState, ...] = (), is_timed: bool = False
    ) -> None:
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_script_hash = self._query, self._page_hash
        state.page_name = "" if self._page_hash else self._page
        state.fragment_id, state.is_auto_rerun = fragment, is_timed
        state.widget_states.widgets.extend([*self._states.values(), *triggers])
        await self._socket.send(request.SerializeToString())

    async def _poll(self, timer: AutoRerun) -> None:
        while True:
            await asyncio.sleep(timer.interval)
            await self._request(timer.fragment_id, is_timed=True)

    async def listen(self) -> None:
        """Take the server's messages until cancelled."""
        drawn: list[tuple[str, Element]] = []
        timer = None
        try:
            while True:
                reply = ForwardMsg.FromString(await self._socket.recv(decode=False))
                kind = reply.WhichOneof("type")
                if kind == "new_session":
                    drawn, timer = [], None
                elif kind == "navigation":
                    self._page_hash = reply.navigation.page_script_hash
                elif kind == "page_info_changed":
                    self._query = reply.page_info_changed.query_string
                elif kind == "delta":
                    drawn.append((reply.delta.fragment_id, reply.delta.new_element))
                elif kind == "auto_rerun":
                    timer = reply.auto_rerun
                elif kind == "script_finished":
                    self._finish(reply.script_finished, drawn, timer)
                    drawn = []  # A part that is sent as a patch has no beginning.
        finally:
            self._set_timer(None)

    def _finish(self, how: int, drawn: list[tuple[str, Element]], timer: AutoRerun | None) -> None:
        """Take a run's elements in place of the whole page's, or of its own part's."""
        if how == ForwardMsg.FINISHED_SUCCESSFULLY:
            self._elements = drawn
            self._set_timer(timer)
        elif how == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY and any(
            element.WhichOneof("type") for _, element in drawn
        ):
            parts = {part for part, _ in drawn}
            self._elements = [each for each in self._elements if each[0] not in parts] + drawn
        self._changed.set()

    def _part_of(self, widget: Any) -> str:
        """Return the fragment that a widget runs, or nothing if it runs the whole page."""
        return next(
            part
            for part, element in self._elements
            if (kind := element.WhichOneof("type")) and getattr(element, kind) == widget
        )

    def _set_timer(self, timer: AutoRerun | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.create_task(self._poll(timer)) if timer else None


def new_key() -> str:
    """Make a browser's secret key."""
    return secrets.token_hex(16)


@asynccontextmanager
async def open_tab(server: Server, address: str, key: str) -> AsyncIterator[Tab]:
    """Open one of a class's pages, in the browser that has this key."""
    async with socket_to(server) as socket:
        tab = Tab(socket, address)
        listening = asyncio.create_task(tab.listen())
        try:
            await tab.run()
            await tab.until(lambda: tab.component("browser_key"))
            await tab.set_component("browser_key", {"secret": key})
            yield tab
        finally:
            listening.cancel()
