"""Visitors for the load benchmarks: websocket clients that speak Streamlit's own protocol."""

import asyncio
import random
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.AutoRerun_pb2 import AutoRerun
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

import sagmodel
from sagmodel.scenario.presets import DEFAULT
from tests.support.cases import ROOT
from tests.support.server import Server, serve

PATIENCE_SECONDS = 60

SPACE_FOLD = "Where is the search?"
"""The sidebar's fold that has the slider for the number of cells."""

Settings = tuple[tuple[str, int], ...]
"""The positions of the sliders that a visitor moves."""

_COUNTING_SERVER = """
import pathlib, runpy, sys, threading, time
try:
    from sagmodel.dashboard.server.startup import shared_pool
except ImportError:  # In the checkout of an older commit.
    from sagmodel.dashboard.server import shared_pool
def count(path=pathlib.Path(sys.argv.pop(1))):
    while not time.sleep(0.5):
        path.with_suffix(".new").write_text(str(shared_pool().runs))
        path.with_suffix(".new").replace(path)
threading.Thread(target=count, daemon=True).start()
runpy.run_module("sagmodel.dashboard")
"""


@dataclass
class Log:
    """What the visitors saw, and the memory of the server and its workers at each second."""

    openings: list[float] = field(default_factory=list)
    changes: list[float] = field(default_factory=list)
    values: list[tuple[Settings, str]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)
    solves: int = 0


class Visitor:
    """Keeps what a browser would: the address, the sliders, and the part of the page that polls."""

    def __init__(self, socket: ClientConnection, link: str) -> None:
        self._socket = socket
        path, _, self._query = link.partition("?")
        self._page = path.rpartition("/")[2]
        self._ids: dict[str, str] = {}
        self._folds: dict[str, str] = {}
        self._open_folds: list[str] = []
        self._timer = AutoRerun()
        self.sliders: dict[str, int] = {}
        self.value = ""

    async def show(self) -> float:
        """Run the page, and wait until it shows a value; return the seconds."""
        began, self.value = time.perf_counter(), ""
        async with asyncio.timeout(PATIENCE_SECONDS):
            await self.run()
            while not self.value:
                await self.poll()
        return time.perf_counter() - began

    async def find_sliders(self) -> None:
        """Open the space's fold, if the page does not show all of the visitor's sliders."""
        if self.sliders.keys() - self._ids.keys():
            self._open_folds.append(SPACE_FOLD)
            await self.show()
        if missing := self.sliders.keys() - self._ids.keys():
            raise RuntimeError(f"the page has no slider for {', '.join(sorted(missing))}")

    @property
    def is_waiting(self) -> bool:
        """Whether the page has work in the queue."""
        return bool(self._timer.fragment_id)

    async def poll(self) -> None:
        """Ask for news, as the page's timer does."""
        if not self.is_waiting:
            raise RuntimeError("the page waits for nothing")
        await asyncio.sleep(self._timer.interval)
        await self.run(self._timer.fragment_id)

    async def run(self, fragment: str = "") -> None:
        """Have the server run the page, or one fragment of it."""
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_name = self._query, self._page
        state.context_info.url = "http://localhost"
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        for name, position in self.sliders.items():
            if name in self._ids:
                widget = state.widget_states.widgets.add(id=self._ids[name])
                widget.double_array_value.data.append(position)
        for title in self._open_folds:
            state.widget_states.widgets.add(id=self._folds[title], bool_value=True)
        await self._socket.send(request.SerializeToString())
        timer = AutoRerun()
        while True:
            reply = ForwardMsg.FromString(await self._socket.recv(decode=False))
            self._read(reply)
            if reply.HasField("auto_rerun"):
                timer = reply.auto_rerun
            elif reply.HasField("script_finished"):
                if reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY or not fragment:
                    self._timer = timer
                if reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return

    def _read(self, reply: ForwardMsg) -> None:
        element, fold = reply.delta.new_element, reply.delta.add_block.expandable
        if reply.HasField("page_info_changed"):
            self._query = reply.page_info_changed.query_string
        elif element.HasField("exception") or element.HasField("alert"):
            raise RuntimeError(element.exception.message or element.alert.body)
        elif fold.id:
            self._folds[fold.label] = fold.id
        elif element.HasField("slider"):
            self._ids[element.slider.id.rpartition("-")[2].partition(":")[0]] = element.slider.id
        elif element.metric.label == "Value η":
            self.value = element.metric.body


def socket_to(server: Server) -> connect:
    """Open a browser's connection."""
    address = server.url.replace("http", "ws") + "/_stcore/stream"
    return connect(address, max_size=None, proxy=None, ping_interval=None)


@asynccontextmanager
async def arrive(server: Server, link: str, log: Log) -> AsyncIterator[Visitor]:
    """Connect a visitor. Whatever goes wrong ends the visit, and is logged."""
    async with socket_to(server) as socket:
        try:
            yield Visitor(socket, link)
        except Exception as error:
            log.errors.append(repr(error))


async def student(
    server: Server, log: Log, sliders: Mapping[str, range], seed: int, seconds: float
) -> None:
    """Open the paper's example within 5 s, and then move a slider every 2 to 6 s."""
    dice, scenario = random.Random(seed), sagmodel.preset(DEFAULT)
    await asyncio.sleep(dice.uniform(0, 5))
    async with arrive(server, sagmodel.to_link(scenario), log) as visitor:
        fields = scenario.to_dict(defaults=True) | scenario.space.model_dump()
        visitor.sliders = {name: fields[name] for name in sliders}
        log.openings.append(await visitor.show())
        log.values.append((tuple(visitor.sliders.items()), visitor.value))
        await visitor.find_sliders()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            await asyncio.sleep(dice.uniform(2, 6))
            name = dice.choice(list(sliders))
            others = [value for value in sliders[name] if value != visitor.sliders[name]]
            visitor.sliders[name] = dice.choice(others)
            log.changes.append(await visitor.show())
            log.values.append((tuple(visitor.sliders.items()), visitor.value))


def measure(
    crowd: Callable[[Server, Log], Iterable[Coroutine[Any, Any, None]]], checkout: Path = ROOT
) -> Log:
    """Run a crowd's visits together on a fresh server of a checkout, with the default limits."""
    log = Log()

    async def watch(server: Server) -> None:
        everyone, parent = asyncio.gather(*crowd(server, log)), psutil.Process(server.process.pid)
        while not everyone.done():
            log.megabytes.append(_megabytes(parent))
            await asyncio.sleep(1)
        await everyone

    with tempfile.TemporaryDirectory() as folder:
        counter, script = Path(folder) / "solves", str(checkout / "app.py")
        with serve(
            [sys.executable, "-c", _COUNTING_SERVER, str(counter), "run", script], cwd=checkout
        ) as server:
            time.sleep(15)  # The lecturer starts the server before the class arrives.
            asyncio.run(watch(server))
            time.sleep(0.75)
            log.solves = int(counter.read_text())
    for error in log.errors[:3]:
        print(error, file=sys.stderr)
    return log


def _megabytes(parent: psutil.Process) -> float:
    total = 0.0
    for process in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss / 1e6
    return total
