"""What a visitor waits for, in this checkout and in another commit, side by side in one run."""

import argparse
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from itertools import product
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

import sagmodel
from benchmarks.checkouts import RELEASE, checkout
from benchmarks.load import class_log, faults_in
from benchmarks.page import time_change
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.scenario.presets import PAPER
from sagmodel.workers.pool import LEASE_SECONDS
from tests.support.cases import ROOT
from tests.support.ladder import FRESH_SEED, ladder
from tests.support.server import launch_browser, serve

REPEATS, MAPS = 5, 3
SETTLING_SECONDS = 25
"""A new server starts its workers and compiles the solver within so long."""

BARE_START = "import numpy, mip; from pydantic import BaseModel; mip.Model(solver_name=mip.CBC)"
NETWORK = {
    "offline": False,
    "latency": 30,
    "downloadThroughput": 1.25e6,
    "uploadThroughput": 1.25e6,
}
"""What Chromium emulates for a visitor who is not on the server's machine: 10 Mbit/s and 30 ms."""

# These scripts read the releases' pages too. There a third heatmap stands in for the player, and
# the gap is the third figure.
_CHARTS_ARE_DRAWN = """(document.querySelectorAll('[data-testid=stVegaLiteChart] svg').length
  + document.querySelectorAll('.st-key-player-solution').length) >= 3"""
_TIME_FIRST_PICTURE = """() => {
  const figures = () =>
    [...document.querySelectorAll('[data-testid=stMetricValue]')].map(e => e.textContent);
  const before = figures()[1];
  window.timing = new Promise(resolve => addEventListener('keydown', () => {
    const began = performance.now();
    const look = () => {
      const proof = document.querySelector('.st-key-lead')?.textContent.match(/\\(gap (.*)\\)/);
      const [, value, gap = proof?.[1]] = figures();
      if (value && value !== before && +gap <= 1e-2)
        requestAnimationFrame(() => resolve((performance.now() - began) / 1000));
      else requestAnimationFrame(look);
    };
    look();
  }, {once: true, capture: true}));
}"""


def _open(browser: Browser, address: str, is_remote: bool = False) -> tuple[Page, float]:
    """Open the paper's game in a browser with an empty cache, and time that."""
    page = browser.new_context(viewport={"width": 1280, "height": 720}).new_page()
    if is_remote:
        page.context.new_cdp_session(page).send("Network.emulateNetworkConditions", NETWORK)
    began = time.perf_counter()
    page.goto(address)
    page.wait_for_function(_CHARTS_ARE_DRAWN, timeout=90_000)
    return page, time.perf_counter() - began


def _opening(browser: Browser, address: str, is_remote: bool = False) -> float:
    page, seconds = _open(browser, address, is_remote)
    page.context.close()
    return seconds


def _paper_sliders(page: Page, address: str, name: str) -> list[float]:
    """Move two sliders three steps each. Every step leads to a game that nobody has asked for."""
    page.goto(f"{address}/?preset={name}")
    page.get_by_text("Solved by").wait_for()
    page.wait_for_timeout(1500)
    return [
        time_change(page, slider, "ArrowRight")[0]
        for slider in ("Search start", "Horizon")
        for _ in range(3)
    ]


def _map_sliders(page: Page, address: str, seed: int) -> list[float]:
    """Do the same on a 21×21 map of uneven efficiency, with about 250,000 arcs."""
    efficiency = np.random.default_rng(seed).uniform(0.4, 1.6, 441).round(1)
    game = ladder("rough21").replace(horizon=20, energy=18, efficiency=efficiency)
    page.goto(sagmodel.to_link(game, address))
    page.get_by_text("Detection probability", exact=True).wait_for(timeout=90_000)
    seconds = []
    for key in ["ArrowRight"] * REPEATS:
        page.wait_for_timeout(2000)
        page.get_by_role("slider", name="Search start").focus()
        page.evaluate(_TIME_FIRST_PICTURE)
        page.keyboard.press(key)
        seconds.append(page.evaluate("window.timing"))
    return seconds


def _in_browser(browser: Browser, folders: list[Path]) -> list[dict[str, float]]:
    """Return each checkout's median seconds. They take turns, since the machine's speed drifts."""
    found: dict[str, dict[str, list[float]]] = {}
    commands = {
        at: [sys.executable, "-m", "streamlit", "run", str(at / "app.py")] for at in folders
    }
    first_visits = defaultdict(list)
    for _, folder in product(range(REPEATS), folders):
        with serve(commands[folder], cwd=folder) as server:
            first_visits[folder].append(_opening(browser, server.url))
    with ExitStack() as servers:
        for folder in folders:
            address = servers.enter_context(serve(commands[folder], cwd=folder)).url
            found[address] = defaultdict(list, cold=first_visits[folder])
            _opening(browser, address)
            time.sleep(SETTLING_SECONDS)
        for _, address in product(range(REPEATS), found):
            found[address]["warm"].append(_opening(browser, address))
            found[address]["remote"].append(_opening(browser, address, is_remote=True))
        pages = {address: _open(browser, address)[0] for address in found}
        for name, address in product(PAPER, found):
            found[address]["paper"] += _paper_sliders(pages[address], address, name)
        for seed, address in product(range(FRESH_SEED, FRESH_SEED + MAPS), found):
            found[address]["map"] += _map_sliders(pages[address], address, seed)
            pages[address].goto("about:blank")
            time.sleep(LEASE_SECONDS + 1)  # Its last solve is cancelled meanwhile.
    return [
        {name: statistics.median(seconds) for name, seconds in times.items()}
        for times in found.values()
    ]


def _process(*arguments: str, folder: Path = ROOT) -> Callable[[], float]:
    def run() -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - began

    return run


def _compare(what: str, ours: float, theirs: float, most: float) -> None:
    figure = f"{ours:.2f} s against {theirs:.2f} s: {ours / theirs:.2f}"
    verdict(what, figure, f"at most {most:.2g}", ours <= most * theirs)


def main() -> None:
    """Print the measurements beside their targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=RELEASE)
    parser.add_argument("--seconds", type=float, default=40, help="of 100 visitors; 0 skips them")
    options = parser.parse_args()
    with checkout(options.commit) as other:
        with sync_playwright() as playwright:
            browser = launch_browser(playwright)
            ours, theirs = _in_browser(browser, [ROOT, other])
        verdicts_header()
        _compare("a slider on the paper's games", ours["paper"], theirs["paper"], 1 / 2)
        _compare("a 21×21 map's first picture, against that", ours["map"], theirs["paper"], 2)
        _compare("the same, against itself", ours["map"], theirs["map"], 1)
        _compare("opening a link on a warm server", ours["warm"], theirs["warm"], 1 / 2)
        _compare("the same over 10 Mbit/s", ours["remote"], theirs["remote"], 1 / 2)
        _compare("the first visitor of `streamlit run`", ours["cold"], theirs["cold"], 1 / 2)
        starts = _process("-m", "sagmodel", "solve", PAPER[1]), _process("-c", BARE_START)
        times = zip(*([start() for start in starts] for _ in range(2 * REPEATS)), strict=True)
        whole, bare = map(statistics.median, times)
        _compare("`sagmodel solve`, against a bare start", whole, bare, 2)
        if options.seconds:
            logs = [class_log(100, options.seconds, checkout=folder) for folder in (ROOT, other)]
            new, old = (statistics.quantiles(log.changes, n=20)[-1] for log in logs)
            _compare("100 visitors, 95th percentile", new, old, 1 / 3)
            faults, peak = faults_in(logs[0]), max(logs[0].megabytes)
            verdict("their errors", f"{faults} in {len(logs[0].values)} pages", "0", not faults)
            verdict("the peak memory", f"{peak:.0f} MB", "under 1000 MB", peak < 1000)


if __name__ == "__main__":
    main()
