"""Short flows in Firefox and in WebKit, which is Safari's engine."""

from contextlib import ExitStack

import pytest

from sagmodel import from_link
from sagmodel.cli import main
from tests.browser.window import CONTROL, END, HOME, Window
from tests.support.processes import eventually
from tests.support.samples import slow
from tests.support.webdriver import firefox, webkit

METRIC = "[data-testid=stMetricValue]"


pytestmark = slow


@pytest.fixture(params=[firefox, webkit])
def new_window(request, tmp_path_factory):
    """Open windows as separate browsers."""
    with ExitStack() as browsers:

        def open_window(address, width=1280, height=900):
            send = browsers.enter_context(request.param(tmp_path_factory.mktemp("browser")))
            window = Window(send, width, height)
            window.open(address)
            return window

        yield open_window


def play_the_search(window):
    """Step twice, play to a search's end, and pause. Nothing is detected before time 3."""
    picture = (".player canvas", "", "return found.toDataURL()")
    still = window.ask(*picture)
    for time in (1, 2):
        window.click(".player button", "Step")
        window.text(".player-clock", f"time {time} of 8")
    eventually(lambda: window.ask(*picture) != still)
    window.click(".player button", "Reset")
    window.click(".player button", "Play the search")
    window.ask(".player-tally", "", "return /(Detected|escaped) [1-9]/.test(found.textContent)")
    window.click(".player button", "Pause")
    window.text(".player button", "Play on")


def test_a_slider_changes_the_result_and_the_link_that_is_copied(new_window, server):
    window = new_window(server.url)
    window.text(METRIC, "2.67108")
    window.type("[type=range][aria-label^=Durability]", HOME)
    window.text(METRIC, "1.21786")
    window.text("[data-testid=stVegaLiteChart] svg", "14%")
    play_the_search(window)
    # As on plain http, where there is only the older way to copy.
    window.run("delete Navigator.prototype.clipboard")
    window.click("button", "Copy link")
    window.text("button", "Copied")
    window.run("document.body.appendChild(document.createElement('textarea')).id = 'pasted'")
    window.type("#pasted", "v", holding=CONTROL)
    assert from_link(window.ask("#pasted", "", "return found.value")).durability == 0


def test_the_explorer_draws_each_position(new_window, tmp_path):
    def pictures():
        window.text("#explorer[aria-busy=false]")
        return window.run(
            "return [...document.querySelectorAll('canvas')]"
            ".filter((each) => each.offsetWidth).map((each) => each.toDataURL())"
        )

    file = tmp_path / "explorer.html"
    assert main(["export", "paper-4.1-tc0", "--out", str(file), "--vary", "durability=0:2"]) == 0
    window = new_window(file.as_uri())
    window.text("dd", "1.21786")
    first = pictures()
    window.type("#durability", END)
    window.text("dd", "2.67108")
    eventually(lambda: not set(first) & set(pictures()))
    assert len(first) == len(set(pictures())) == 5
    play_the_search(window)
    window.click("summary", "Licences")
    assert "Redistribution and use" in window.text("details[open] pre")


def test_a_class_plays_a_round(new_window, server):
    projector = new_window(f"{server.url}/Learn?tab=Class&preset=paper-4.1-tc0")
    projector.click("[aria-label='The students play the'] button", "searcher")
    projector.text("p", "Each student sends a plan")
    projector.click("button", "Start a round")
    address = projector.text(".st-key-address [data-testid=stText]")
    phone = new_window(f"http://{address}", width=500)
    phone.type("[aria-label='Your nickname']", "ada")
    phone.click("button", "Join")
    phone.click("canvas.editable")
    phone.click("button", "Undo")  # It is disabled until something is painted.
    phone.click("button", "Spread evenly")
    phone.click("button", "Send")
    projector.text("body", "1 of 1 ")
    projector.click("button", "Reveal")
    phone.text("h2", "at least 70.4% of the time")
    projector.text(".class-tally b", "caught")
    for label in ("Next: beside", "Next: the ranking"):
        projector.click("button", label)
    assert projector.text("td:nth-child(2)") == "ada"
