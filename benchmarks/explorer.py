"""An explorer of 200 games of the paper's size: its size, and a slider's time to a new frame."""

import random
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.verdicts import verdict
from sagmodel.cli import main

VARY = ("durability=0:7", "energy=2,4,6,9,null", "search_start=1:5")
MOVES = 60

_TIME_A_MOVE = """async ([axis, step]) => {
  const slider = document.querySelectorAll('#sliders input')[axis];
  slider.value = (+slider.value + step) % (+slider.max + 1);
  const began = performance.now(), explorer = document.getElementById('explorer');
  const drawn = new Promise(resolve =>
    new MutationObserver(() => explorer.ariaBusy === 'false' && resolve())
      .observe(explorer, {attributes: true}));
  slider.dispatchEvent(new Event('input'));
  await drawn;
  await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - began) / 1000;
}"""


def explorer_verdicts(page: Page) -> None:
    """Print the measurements beside their targets."""
    dice, times = random.Random(0), []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "explorer.html"
        main(["export", "paper-4.2-tc2", "--out", str(file), *(f"--vary={v}" for v in VARY)])
        megabytes = file.stat().st_size / 1e6
        page.goto(file.as_uri())
        page.wait_for_timeout(2000)
        for _ in range(MOVES):
            times.append(page.evaluate(_TIME_A_MOVE, [dice.randrange(3), dice.randint(1, 4)]))
            page.wait_for_timeout(200)
    verdict("an explorer of 200 games", f"{megabytes:.1f} MB", "under 5 MB", megabytes < 5)
    figure = f"median {statistics.median(times):.3f} s, worst {max(times):.3f} s"
    verdict("its slider to a new frame", figure, "under 0.1 s", max(times) < 0.1)
