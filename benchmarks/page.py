"""In Chromium, the time from a slider's change to finished charts, and to open each gallery map.

Every change leads to a game that the server has not solved before. A second pass repeats them from
the cache, which shows how much of the time is the solve.
"""

import re
import statistics
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.explorer import explorer_verdicts
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.scenario.presets import GALLERY, PAPER, PLACES
from sagmodel.solvers import warm_up
from tests.support.server import launch_browser, serve

_TIME_NEXT_CHANGE = """() => {
  const charts = () => [...document.querySelectorAll('[data-testid=stVegaLiteChart]')]
    .slice(1, 3).map(chart => chart.querySelector('svg')?.textContent);
  const before = charts();
  window.timing = new Promise(resolve => addEventListener('keydown', () => {
    const began = performance.now();
    const look = () => {
      const idle = document.querySelector('[data-test-script-state=notRunning]');
      if (idle && charts().every((text, at) => text && text !== before[at]))
        requestAnimationFrame(() => resolve((performance.now() - began) / 1000));
      else if (performance.now() - began > 10000) resolve(Infinity);
      else requestAnimationFrame(look);
    };
    look();
  }, {once: true, capture: true}));
}"""


def time_change(page: Page, slider: str, key: str) -> tuple[float, float]:
    """Press a key on a slider; return the seconds to finished charts, and those of the solve."""
    page.wait_for_timeout(700)
    page.get_by_role("slider", name=slider).focus()
    page.evaluate(_TIME_NEXT_CHANGE)
    page.keyboard.press(key)
    seconds = page.evaluate("window.timing")
    return seconds, float(
        re.findall(r"in ([\d.]+) s", page.get_by_text("Solved by").inner_text())[0]
    )


def main() -> None:
    """Print the measurements beside their targets."""
    warm_up()
    fresh, cached, opening = [], [], []
    with serve() as server, sync_playwright() as playwright:
        page = launch_browser(playwright).new_page(viewport={"width": 1280, "height": 720})
        for name in PAPER:
            page.goto(f"{server.url}/?preset={name}")
            page.get_by_text("Solved by").wait_for()
            page.wait_for_timeout(2000)
            for slider, there, back in (
                ("Search start", "ArrowRight", "ArrowLeft"),
                ("Horizon", "ArrowLeft", "ArrowRight"),
            ):
                fresh.append(time_change(page, slider, there))
                cached.append(time_change(page, slider, back))
        for name in (*GALLERY, *PLACES):
            page.get_by_role("link", name="Maps").click()
            button = page.locator(f".st-key-open-{name} button")
            button.wait_for()
            page.wait_for_timeout(700)
            began = time.perf_counter()
            button.click()
            page.get_by_text("Solved by").wait_for()
            opening.append(time.perf_counter() - began)
    whole, solving = zip(*fresh, strict=True)
    ratio = statistics.median(whole) / statistics.median(seconds for seconds, _ in cached)
    print(f"A new game takes {ratio:.2f} times as long as one from the cache.")
    verdicts_header()
    for what, times, most in (
        ("slider to finished charts", whole, 0.5),
        ("of which the solve", solving, 0.15),
        ("a gallery map opens solved", opening, 2),
    ):
        figure = f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
        verdict(what, figure, f"under {most} s", max(times) < most)
    with sync_playwright() as playwright:
        explorer_verdicts(
            launch_browser(playwright).new_page(viewport={"width": 1280, "height": 720})
        )


if __name__ == "__main__":
    main()
