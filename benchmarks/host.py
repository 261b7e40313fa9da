"""Whether a small host carries every page and every download.

The server is told its memory, starts with nothing compiled, and has no other setting. One browser
then opens every page of several games, the last of them near the limits, and takes every download.
The memory is what all its processes have in use, with each library counted once. Linux only.
"""

import argparse
import re
import tempfile
import threading
from contextlib import suppress

import psutil
from playwright.sync_api import Page, expect, sync_playwright

import sagmodel
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.dashboard.server.sizing import MEMORY_VARIABLE
from sagmodel.io.view import View
from tests.support.ladder import ladder
from tests.support.server import launch_browser, serve

PATIENCE_MILLISECONDS = 240_000

TAB_ROWS = re.compile("^(Section|Table)$")
LONG_TABLES = re.compile("each move's chance|The paper's figures and tables")
"""The folds that stay closed."""


def _games() -> dict[str, sagmodel.Scenario]:
    large = ladder("rough21").replace(horizon=21, energy=21)
    return {name: sagmodel.preset(name) for name in ("paper-4.1-tc2", "island")} | {"21×21": large}


def _megabytes(server: psutil.Process) -> float:
    own, files = 0, dict[str, int]()
    for process in [server, *server.children(recursive=True)]:
        with suppress(psutil.Error):
            # The kernel's total, since the sum over the maps of a process that is growing can be
            # many times too large.
            memory = process.memory_info()
            own += memory.rss - memory.shared
            for part in process.memory_maps():
                files[part.path] = max(files.get(part.path, 0), part.rss - part.anonymous)
    return (own + sum(files.values())) / 1e6


def _faults_once_drawn(page: Page) -> list[str]:
    expect(page.locator("h1.product")).to_be_visible()
    for _ in range(2):  # A page may start further solves when its first is done.
        page.wait_for_timeout(700)
        page.wait_for_selector("[data-test-script-state=notRunning]")
        expect(page.get_by_test_id("stProgress")).to_have_count(0)
        expect(page.get_by_test_id("stAlertContentInfo").filter(has_text="…")).to_have_count(0)
    return page.locator("[data-testid=stAlertContentError], .stException").all_inner_texts()


def _unfold(page: Page) -> list[str]:
    """Open a page's folds, start a sweep that waits for its button, and list the faults."""
    main, faults = page.get_by_test_id("stMain"), []
    folds = main.locator("details > summary:visible").filter(has_not_text=LONG_TABLES)
    start = main.get_by_role("button", name=re.compile(r"Solve these \d+ games"))
    for control in folds.all() + start.all():
        control.click()
        faults += _faults_once_drawn(page)
    return faults


def _visit(page: Page, address: str) -> tuple[int, int, list[str]]:
    """Open a page and each of its tabs; count those and the downloads, and list the faults."""
    page.goto(address)
    faults, downloads = _faults_once_drawn(page), 0
    faults += _unfold(page)
    tabs = page.get_by_role("radiogroup", name=TAB_ROWS).get_by_role("radio").all()
    for tab in [tab for tab in tabs if not tab.is_checked()]:
        tab.click()
        faults += _faults_once_drawn(page)
    for button in page.get_by_test_id("stDownloadButton").locator("button:visible:enabled").all():
        with page.expect_download() as waiting:
            button.click()
        downloads += 1
        if not waiting.value.path().stat().st_size:
            faults.append(f"{waiting.value.suggested_filename} is empty")
    return max(len(tabs), 1), downloads, faults


def main() -> None:
    """Print each game's peak memory, and the measurements beside their targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=690)
    megabytes = parser.parse_args().megabytes
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    sizes: list[float] = []
    faults: list[str] = []
    finished = threading.Event()
    with (
        tempfile.TemporaryDirectory() as cache,
        serve(
            None, None, None, NUMBA_CACHE_DIR=cache, **{MEMORY_VARIABLE: str(megabytes)}
        ) as server,
        sync_playwright() as playwright,
    ):

        def watch() -> None:
            while not finished.wait(0.1):
                sizes.append(_megabytes(psutil.Process(server.process.pid)))

        threading.Thread(target=watch, daemon=True).start()
        page = launch_browser(playwright).new_page()
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        for name, game in _games().items():
            # The downloads come early, so that new solves follow on what those have loaded.
            for title in dict.fromkeys(["Solve", "Share", *PAGES]):
                first, base = len(sizes), f"{server.url}/{title.removeprefix('Solve')}"
                views, downloads, found = _visit(page, sagmodel.to_link(game, base, View(gap=1e-3)))
                faults += found
                peak = max(sizes[first:])
                print(
                    f"{name}, {title}: {views} views, {downloads} downloads, {peak:.0f} MB",
                    *found,
                    flush=True,
                )
        finished.set()
    verdicts_header()
    verdict("errors", str(len(faults)), "0", not faults)
    verdict("peak memory", f"{max(sizes):.0f} MB", f"under {megabytes} MB", max(sizes) < megabytes)


if __name__ == "__main__":
    main()
