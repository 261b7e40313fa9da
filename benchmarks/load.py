"""A class on one link: websocket clients on loopback, speaking Streamlit's own protocol.

All open one link within 5 s. Then each moves one of three sliders every 2 to 6 s. A lone visitor
does the same on a server of its own first. Every value shown is checked against a direct solve.
"""

import argparse
import asyncio
import random
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

import sagmodel
from benchmarks.harness import Server, serve, verdict, verdicts_header
from sagmodel.catalogue import DEFAULT
from sagmodel.launch import site_folder
from sagmodel.solvers import warm_up

SLIDERS = {"durability": range(8), "search_start": range(1, 9), "energy": range(13)}

_COUNTING_SERVER = """
import atexit, pathlib, runpy, sys, threading, time
from sagmodel.dashboard.server import shared_pool
def count(path=pathlib.Path(sys.argv.pop(1))):
    while not time.sleep(0.5):
        path.write_text(str(shared_pool().runs))
threading.Thread(target=count, daemon=True).start()
runpy.run_module("sagmodel.dashboard")
"""


@dataclass
class Log:
    """What the visitors saw."""

    openings: list[float] = field(default_factory=list)
    changes: list[float] = field(default_factory=list)
    values: list[tuple[tuple[int, ...], str]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)
    solves: int = 0


class Visitor:
    """Keeps what a browser would: the address, and each slider's id and value."""

    def __init__(self, socket: ClientConnection, log: Log) -> None:
        self._socket, self._log = socket, log
        scenario = sagmodel.preset(DEFAULT)
        self._query = sagmodel.to_link(scenario).partition("?")[2]
        self._ids: dict[str, str] = {}
        self.sliders = {name: getattr(scenario, name) for name in SLIDERS}

    async def run(self) -> float:
        """Have the page run until it shows a value; return the seconds."""
        began, request, value = time.perf_counter(), BackMsg(), ""
        while not value:
            request.Clear()
            request.rerun_script.query_string = self._query
            for name, identity in self._ids.items():
                state = request.rerun_script.widget_states.widgets.add(id=identity)
                state.double_array_value.data.append(self.sliders[name])
            await self._socket.send(request.SerializeToString())
            while True:
                reply = ForwardMsg.FromString(
                    await asyncio.wait_for(self._socket.recv(decode=False), 60)
                )
                if reply.HasField("script_finished"):
                    break
                self._query = reply.page_info_changed.query_string or self._query
                value = self._note(reply.delta.new_element) or value
            if self._log.errors or time.perf_counter() - began > 60:
                raise RuntimeError("no value was shown")
            await asyncio.sleep(0 if value else 0.4)
        self._log.values.append((tuple(self.sliders.values()), value))
        return time.perf_counter() - began

    def _note(self, element: Any) -> str:
        if element.HasField("exception") or element.HasField("alert"):
            self._log.errors.append(element.exception.message or element.alert.body)
        for name in SLIDERS:
            if element.slider.id.endswith(f"-{name}:slider"):
                self._ids[name] = element.slider.id
        return str(element.metric.body) if element.metric.label == "Value η" else ""


async def _visit(server: Server, log: Log, seed: int, seconds: float) -> None:
    dice = random.Random(seed)
    await asyncio.sleep(dice.uniform(0, 5))
    address = server.url.replace("http", "ws") + "/_stcore/stream"
    try:
        async with connect(address, max_size=None, proxy=None, ping_interval=None) as socket:
            visitor = Visitor(socket, log)
            log.openings.append(await visitor.run())
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                await asyncio.sleep(dice.uniform(2, 6))
                name = dice.choice(list(SLIDERS))
                visitor.sliders[name] = dice.choice(
                    [v for v in SLIDERS[name] if v != visitor.sliders[name]]
                )
                log.changes.append(await visitor.run())
    except Exception as error:
        log.errors.append(repr(error))


async def _class(server: Server, visitors: int, seconds: float) -> Log:
    log = Log()
    everyone = asyncio.gather(*(_visit(server, log, seed, seconds) for seed in range(visitors)))
    while not everyone.done():
        parent = psutil.Process(server.process.pid)
        log.megabytes.append(sum(p.memory_info().rss for p in [parent, *parent.children()]) / 1e6)
        await asyncio.sleep(1)
    return log


def measure(visitors: int, seconds: float) -> Log:
    """Run a class against a fresh server."""
    with tempfile.TemporaryDirectory() as folder:
        counter = Path(folder) / "solves"
        with serve(
            [
                sys.executable,
                "-c",
                _COUNTING_SERVER,
                str(counter),
                "run",
                str(site_folder() / "app.py"),
            ]
        ) as server:
            time.sleep(8)  # The lecturer starts the server before the class arrives.
            log = asyncio.run(_class(server, visitors, seconds))
            time.sleep(0.75)
            log.solves = int(counter.read_text() or 0)
    return log


def wrong_values(log: Log) -> int:
    """Count the values shown that are not those of the visitor's own game."""
    base = sagmodel.preset(DEFAULT)
    games = {
        game: sagmodel.solve(base.replace(**dict(zip(SLIDERS, game, strict=True)))).value
        for game in dict(log.values)
    }
    return sum(abs(float(shown) - games[game]) > 1e-4 * games[game] for game, shown in log.values)


def main() -> None:
    """Print the measurements beside their targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, nargs="+", default=[30, 100])
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    warm_up()
    lone = statistics.median(measure(1, options.seconds / 2).changes)
    print(f"A lone visitor's change takes {lone * 1000:.0f} ms (median).")
    verdicts_header()
    for count in options.visitors:
        log = measure(count, options.seconds)
        faults, games = len(log.errors) + wrong_values(log), len(dict(log.values))
        slow, who = statistics.quantiles(log.changes, n=20)[-1], f"{count} visitors:"
        verdict(
            f"{who} errors and wrong values",
            f"{faults} in {len(log.values)} pages",
            "0",
            not faults,
        )
        figure = (
            f"{slow / lone:.1f} ({slow * 1000:.0f} ms; slowest opening {max(log.openings):.1f} s)"
        )
        verdict(f"{who} 95th percentile over a lone visitor", figure, "at most 4", slow <= 4 * lone)
        verdict(
            f"{who} solves",
            f"{log.solves} for {games} distinct games",
            "one each",
            log.solves <= games,
        )
        quarters = [log.megabytes[len(log.megabytes) * k // 4 - 1] for k in range(1, 5)]
        figure = (
            f"{max(log.megabytes):.0f} MB (by quarter: "
            f"{', '.join(f'{size:.0f}' for size in quarters)})"
        )
        verdict(
            f"{who} peak memory, all processes", figure, "under 1000 MB", max(log.megabytes) < 1000
        )
        for error in log.errors[:3]:
            print(error, file=sys.stderr)


if __name__ == "__main__":
    main()
