"""Take the manual's screenshots and its animation, from a dashboard on loopback.

The headings and controls in each screenshot are recorded in `labels.json`. A test opens the same
scenes, and fails when one of those has gone, so a picture cannot go stale unnoticed.
"""

import io
import json
import re
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

import sagmodel
from docs._tools.scenes import SCENES
from sagmodel.reports.html import to_html
from tests.support.server import launch_browser, serve

LAPTOP = {"viewport": {"width": 1280, "height": 720}}

TEXT_IN_VIEW = """(elements) => elements.filter((element) => {
  const box = element.getBoundingClientRect();
  return element.checkVisibility() && box.width && box.top >= 0 && box.bottom <= innerHeight
    && box.left >= 0 && box.right <= innerWidth;
}).map((element) => element.textContent)"""

# The player's clock and luck are replaced, so that the animation is the same every time.
OWN_CLOCK_AND_LUCK = """{
  let state = 1;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  window.now = 0;
  performance.now = () => window.now;
}"""
LET_TIME_PASS = """async (milliseconds) => {
  window.now += milliseconds;
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""
FRAME_MILLISECONDS = 160


def _labelled(page: Page) -> Locator:
    return page.locator("h1, h2, h3, h4, button, label, summary, nav a, [role=tab]")


def _without_numbers(texts: list[str]) -> set[str]:
    """Drop the numbers, some of which are drawn by lot, and even out the spaces."""
    return {" ".join(re.sub(r"\d[\d.,]*", "#", text).split()) for text in texts} - {""}


def all_labels(page: Page) -> set[str]:
    """Return the headings and controls anywhere on a page."""
    return _without_numbers(_labelled(page).all_text_contents())


def take_all(folder: Path) -> None:
    """Write every screenshot, the record of their labels, and the animation."""
    expect.set_options(timeout=120_000)
    labels = {}
    with sync_playwright() as playwright, serve() as server:
        browser = launch_browser(playwright)

        def open_page(address: str, **device: Any) -> Page:
            page = browser.new_page(**(LAPTOP | device))
            page.set_default_timeout(120_000)
            page.goto(server.url + address)
            return page

        for name, scene in SCENES.items():
            print(f"Taking {name}.png", flush=True)
            page = scene(open_page)
            page.mouse.move(0, 0)
            page.wait_for_timeout(1500)
            _with_few_colours(_image(page), 128).save(folder / f"{name}.png", optimize=True)
            labels[name] = sorted(_without_numbers(_labelled(page).evaluate_all(TEXT_IN_VIEW)))
            for context in browser.contexts:
                context.close()
        _animate(browser, folder / "search.gif")
    record = json.dumps(labels, indent=1, ensure_ascii=False) + "\n"
    (folder / "labels.json").write_text(record, "utf-8", newline="\n")


def _image(shown: Page | Locator) -> Image.Image:
    return Image.open(io.BytesIO(shown.screenshot())).convert("RGB")


def _with_few_colours(image: Image.Image, count: int) -> Image.Image:
    """Choose the colours so that small, bright marks keep theirs."""
    return image.quantize(count, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)


def _animate(browser: Browser, path: Path) -> None:
    """Film the round in which a hundred targets try the strait."""
    page = browser.new_page(viewport={"width": 860, "height": 600})
    page.add_init_script(OWN_CLOCK_AND_LUCK)
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.html")
        report.write_bytes(to_html(sagmodel.solve(sagmodel.preset("strait"), even=None)))
        page.goto(report.as_uri())
    page.add_style_tag(content=".player { padding: 8px } .player-plan { display: none }")
    player = page.locator(".player")
    page.get_by_role("button", name="Play the search").click()
    while player.get_attribute("data-targets") != "many":
        page.evaluate(LET_TIME_PASS, FRAME_MILLISECONDS)
    frames: list[Image.Image] = []
    while len(frames) < 10 or not page.inner_text(".player-clock").startswith("time 1 "):
        frames.append(_image(player))
        page.evaluate(LET_TIME_PASS, FRAME_MILLISECONDS)
    middle = len(frames) * 2 // 5  # Where nothing moves, the first frame alone is shown.
    frames = frames[middle:] + frames[:middle]
    palette = _with_few_colours(frames[len(frames) // 4], 64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=FRAME_MILLISECONDS, loop=0)
