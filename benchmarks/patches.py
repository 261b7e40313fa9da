"""What each speed patch to Streamlit gains.

One server has the patch switched on and off in turn, in the order on, off, off, on, so that a drift
in the machine's speed or in the cache favours neither. Each figure is a median.
"""

import argparse
import asyncio
import re
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, contextmanager
from functools import partial
from itertools import count
from pathlib import Path

import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from benchmarks.feel import NETWORK
from benchmarks.load import SLIDERS, faults_in
from benchmarks.page import time_change
from benchmarks.tabs import new_key, open_tab
from benchmarks.visitors import Log, student
from sagmodel.dashboard.server.launch import site_folder
from sagmodel.dashboard.views.join.student import ASKING_SECONDS
from sagmodel.solvers import warm_up
from tests.support.processes import eventually
from tests.support.server import Server, launch_browser, serve

Figures = dict[str, float]
Measure = Callable[[], list[Figures]]
Switch = Callable[[str], None]
"""Switches the named patch off, and all others on."""

CROWD_SECONDS, TWEAKS = 10, 6

_SWITCHING_SERVER = """
import pathlib, runpy, sys, threading, time
from starlette.staticfiles import StaticFiles
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunner
from sagmodel.dashboard._streamlit import bursts, waking
from sagmodel.dashboard.server.startup import shared_pool
shared_pool()
def original(owner, name):
    return owner, name, getattr(owner, name).__wrapped__
OFF = {
    "bursts": original(AppSession, "_on_scriptrunner_event"),
    "redrawing in place": (bursts, "_shapes", lambda run: {}),
    "compression": original(StaticFiles, "file_response"),
    "run_queue": original(ScriptRunner, "_run_script"),
    "waking": (waking, "_is_installed", False),
}
ON = {patch: getattr(owner, name) for patch, (owner, name, _) in OFF.items()}
def obey(request=pathlib.Path(sys.argv.pop(1))):
    while not time.sleep(0.1):
        if request.exists():
            for patch, (owner, name, off) in OFF.items():
                setattr(owner, name, off if patch == request.read_text() else ON[patch])
            waking._LISTENERS.clear()
            request.unlink()
threading.Thread(target=obey, daemon=True).start()
runpy.run_module("sagmodel.dashboard")
"""

_COUNT_CHANGES = """() => {
  window.changes = 0;
  const all = {subtree: true, childList: true, attributes: true, characterData: true};
  new MutationObserver(() => changes++).observe(document.body, all);
}"""
_BYTES = "performance.getEntriesByType('resource').reduce((sum, e) => sum + e.transferSize, 0)"


@contextmanager
def _switching_server() -> Iterator[tuple[Server, Switch]]:
    with tempfile.TemporaryDirectory() as folder:
        request, script = Path(folder) / "request", str(site_folder() / "app.py")

        def switch(off: str) -> None:
            request.with_suffix(".new").write_text(off)
            request.with_suffix(".new").replace(request)
            eventually(lambda: not request.exists())

        command = [sys.executable, "-c", _SWITCHING_SERVER, str(request), "run", script]
        with serve(command, SAGMODEL_PLAIN_STREAMLIT="0") as server:
            yield server, switch


def _cpu_seconds(server: Server) -> float:
    times = psutil.Process(server.process.pid).cpu_times()
    return float(times.user + times.system)


def _first_visit(browser: Browser, server: Server) -> list[Figures]:
    """Open the paper's game with an empty cache, over an emulated network."""
    with browser.new_context() as context:
        page = context.new_page()
        context.new_cdp_session(page).send("Network.emulateNetworkConditions", NETWORK)
        began = time.perf_counter()
        page.goto(server.url, timeout=90_000)
        page.locator("[data-testid=stVegaLiteChart] svg").nth(1).wait_for(timeout=90_000)
        seconds = time.perf_counter() - began
        return [{"a first visit, MB": page.evaluate(_BYTES) / 1e6, "at 10 Mbit/s, s": seconds}]


@contextmanager
def _slider(browser: Browser, server: Server) -> Iterator[tuple[Measure, Measure]]:
    """Give two ways to go to and fro between solved games: a slider, and Back and Forward."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.goto(f"{server.url}/?durability=3")
        page.get_by_text("Solved by").wait_for(timeout=90_000)
        page.evaluate(_COUNT_CHANGES)
        tools = context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})

        def counters() -> tuple[float, float]:
            metrics = tools.send("Performance.getMetrics")["metrics"]
            cpu = next(each["value"] for each in metrics if each["name"] == "TaskDuration")
            return cpu, page.evaluate("changes")

        def tweak(key: str) -> Figures:
            cpu, changes = counters()
            seconds = time_change(page, "Search start", key)[0]
            page.wait_for_timeout(300)
            cpu_after, changes_after = counters()
            return {
                "a slider to finished charts, s": seconds,
                "the browser's CPU, s": cpu_after - cpu,
                "changes to the document": changes_after - changes,
            }

        def whole_run(step: int) -> Figures:
            slider = page.get_by_role("slider", name="Search start")
            before, (cpu, _) = slider.input_value(), counters()
            page.evaluate("step => history.go(step)", step)
            expect(slider).not_to_have_value(before, timeout=60_000)
            page.wait_for_selector("[data-test-script-state=notRunning]")
            page.wait_for_timeout(700)
            return {"the browser's CPU for a whole page, s": counters()[0] - cpu}

        yield (
            lambda: [tweak(key) for key in ("ArrowRight", "ArrowLeft") * (TWEAKS // 2)],
            lambda: [whole_run(step) for step in (-1, 1) * (TWEAKS // 2)],
        )


def _crowd(server: Server, visitors: int, seeds: Iterator[int]) -> list[Figures]:
    """Have a crowd open one link and move sliders, as in the benchmark `load`."""
    log, cpu = Log(), _cpu_seconds(server)

    async def visit() -> None:
        visits = (
            student(server, log, SLIDERS, next(seeds), CROWD_SECONDS) for _ in range(visitors)
        )
        await asyncio.gather(*visits)

    asyncio.run(visit())
    figures = {
        f"a change among {visitors} visitors, median, s": statistics.median(log.changes),
        "95th percentile, s": statistics.quantiles(log.changes, n=20)[-1],
        "opening, median, s": statistics.median(log.openings),
        "the server's CPU for a page, ms": 1000 * (_cpu_seconds(server) - cpu) / len(log.values),
    }
    if faults := faults_in(log):
        raise RuntimeError(f"{faults} errors or wrong values: {log.errors[:3]}")
    return [figures]


def _class(server: Server, phones: int) -> list[Figures]:
    """Have a class join and wait, and then close its round."""

    async def lesson() -> Figures:
        async with AsyncExitStack() as tabs:
            first = open_tab(server, "Learn?tab=Class", new_key())
            projector = await tabs.enter_async_context(first)
            await projector.press("Start a round")
            await projector.until_shown("have answered")
            address, joined = re.findall(r"join\?code=\d+", projector.text)[0], []
            for number in range(phones):
                joined.append(await tabs.enter_async_context(open_tab(server, address, new_key())))
                joined[-1].type(f"Student {number}")
                await joined[-1].press("Join")
            cpu = _cpu_seconds(server)
            await asyncio.sleep(ASKING_SECONDS)
            idle = (_cpu_seconds(server) - cpu) / ASKING_SECONDS
            began = time.perf_counter()
            await projector.press("Close the round")
            await asyncio.gather(*(phone.until_shown("The round is closed") for phone in joined))
            return {
                f"news reaches the last of {phones} phones, s": time.perf_counter() - began,
                "the server's CPU while they wait, %": 100 * idle,
            }

    return [asyncio.run(lesson())]


def _compare(patch: str, switch: Switch, measure: Measure, rounds: int) -> None:
    """Print a patch's rows of the table. The first measurement only warms the caches."""
    found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    switch("")
    measure()
    for off in ("", patch, patch, "") * rounds:
        switch(off)
        for figures in measure():
            for what, figure in figures.items():
                found[what][off].append(figure)
    for what, sides in found.items():
        on, without = statistics.median(sides[""]), statistics.median(sides[patch])
        print(f"| {patch} | {what} | {on:.3g} | {without:.3g} | {on / without:.2f} |", flush=True)


def main() -> None:
    """Print each figure with the patch and without it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=100, help="in the crowd and in the class")
    parser.add_argument("--rounds", type=int, default=1, help="of on, off, off, on")
    parser.add_argument("--only", choices=["compression", "bursts", "run_queue", "waking"])
    options = parser.parse_args()
    warm_up()
    print("| patch | what | on | off | ratio |\n| --- | --- | --- | --- | --- |", flush=True)
    with _switching_server() as (server, switch):
        compare = partial(_compare, switch=switch, rounds=options.rounds)
        with sync_playwright() as playwright:
            browser = launch_browser(playwright)
            if options.only in (None, "compression"):
                compare("compression", measure=partial(_first_visit, browser, server))
            if options.only in (None, "bursts"):
                with _slider(browser, server) as (tweaks, whole_runs):
                    compare("bursts", measure=tweaks)
                    compare("redrawing in place", measure=tweaks)
                    compare("bursts", measure=whole_runs)
        if options.only in (None, "run_queue"):
            compare("run_queue", measure=partial(_crowd, server, options.visitors, count()))
        if options.only in (None, "waking"):
            compare("waking", measure=partial(_class, server, options.visitors))


if __name__ == "__main__":
    main()
