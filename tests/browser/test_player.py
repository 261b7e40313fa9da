"""Play the search, and the rest of Solve's first screen."""

import math
import re

import pytest
from playwright.sync_api import expect

from sagmodel import preset, solve
from sagmodel.reports.html import to_html
from tests.browser.actions import PHONE, serious_faults, wait_until_drawn

SEEDED = """{
  let state = 1;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}"""
STEP_UNTIL = """(step, searches) => {
  const tally = step.closest('.player').querySelector('.player-tally');
  for (let n = 0; n < 5000 && !tally.textContent.includes(`of ${searches}`); n++) step.click();
}"""
LET_TIME_PASS = """async (milliseconds) => {
  window.now += milliseconds;
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""


def open_report(page, solution, folder, motion):
    (folder / "report.html").write_bytes(to_html(solution))
    page.emulate_media(reduced_motion=motion)
    page.add_init_script(SEEDED)
    page.goto((folder / "report.html").as_uri())


def picture(page):
    return page.locator(".player canvas").evaluate("canvas => canvas.toDataURL()")


@pytest.mark.parametrize(
    "name", ["paper-4.1-tc2", "flares", "ferry", "hex", "gibraltar", "either", "adrift"]
)
def test_the_tally_agrees_with_the_solution(new_page, tmp_path, name):
    page, solution, searches = new_page(), solve(preset(name)), 10_000
    open_report(page, solution, tmp_path, "reduce")
    page.get_by_role("button", name="Step").evaluate(STEP_UNTIL, f"{searches:,}")
    counts = re.search(r"Detected ([\d,]+), escaped ([\d,]+):", page.inner_text(".player-tally"))
    detected, escaped = (int(count.replace(",", "")) for count in counts.groups())
    chance = solution.detection_probability
    assert detected + escaped == searches
    assert abs(detected / searches - chance) < 3.5 * math.sqrt(chance * (1 - chance) / searches)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("paper-4.1-tc2", {}, "to cell 3 at time 3, then to cells 4, 5, 6, 7 and 8 in turn."),
        ("paper-4.1-tc0", {}, "drops begin near the start and spread outward, over 8 cells"),
        ("paper-4.1-tc2", {"shelters": [1]}, "No plan helps here"),
        ("gibraltar", {}, "If sensors could be split: the 4 outlined cells"),
        ("strait", {}, "the 2 outlined cells get more sensors than any other"),
    ],
)
def test_the_plan_is_summed_up(new_page, tmp_path, name, changes, words):
    page = new_page()
    open_report(page, solve(preset(name).replace(**changes), even=None), tmp_path, "reduce")
    assert words in page.inner_text(".player-plan")


@pytest.mark.parametrize(("motion", "frames"), [("reduce", 1), ("no-preference", 3)])
def test_a_step_glides_unless_motion_is_reduced(new_page, tmp_path, motion, frames):
    page = new_page()
    page.add_init_script("window.now = 0; performance.now = () => window.now")
    open_report(page, solve(preset("paper-4.1-tc2").replace(efficiency=1e-6)), tmp_path, motion)
    for _ in range(4):
        page.get_by_role("button", name="Step").click()
    pictures = set()
    for _ in range(3):
        page.evaluate(LET_TIME_PASS, 250)
        pictures.add(picture(page))
    assert len(pictures) == frames


def test_it_plays_and_pauses_without_a_rerun_and_outlives_one(new_page, server):
    page, reruns = new_page(), []

    def note(frame):
        """A rerun sends every widget. The connection's own greeting is none of the player's."""
        if b"durability" in frame and b"greeting" not in frame:
            reruns.append(frame)

    page.on("websocket", lambda socket: socket.on("framesent", note))
    page.goto(f"{server.url}/?efficiency=0.001")
    wait_until_drawn(page, "Solved by")
    expect(page.locator(".player-tally")).to_be_hidden()
    reruns.clear()
    page.get_by_role("button", name="Play the search").click()
    expect(page.locator(".player-sentence")).to_contain_text("energy left. At time")
    page.get_by_role("button", name="Pause").click()
    assert not reruns
    clock, paused = page.locator(".player-clock").inner_text(), picture(page)
    assert serious_faults(page) == []

    page.get_by_text("The paper's figures and tables").click()
    wait_until_drawn(page, "Cumulative effort E")
    assert reruns
    assert (page.locator(".player-clock").inner_text(), picture(page)) == (clock, paused)

    page.emulate_media(color_scheme="dark")
    expect(page.locator(".player")).to_have_attribute("style", re.compile("--paper: #0e1117"))
    assert picture(page) != paused


def test_on_a_phone_durability_and_its_effect_share_the_first_screen(new_page, server):
    page = new_page(**PHONE)
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    slider = page.locator(".st-key-phone-durability").get_by_role("slider")
    slider.press("ArrowLeft")
    change = page.get_by_text(
        "Sensors that run out one step sooner lower detection from 93% to 87%."
    )
    for part in (change, page.get_by_text("at least 87."), page.locator(".player canvas")):
        expect(part).to_be_in_viewport(ratio=0.99)
    slider.press("ArrowRight")
    expect(page.get_by_text("one step longer raise detection from 87% to 93%.")).to_be_visible()
