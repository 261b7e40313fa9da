"""Every page works at the first touch after an outage, with the visitor's game."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from sagmodel import from_link, preset, to_link
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.io.scenarios import scenario_text
from tests.browser.actions import (
    SUPPLY,
    download,
    metric,
    press,
    until,
    wait_until_drawn,
)
from tests.browser.outages import OUTAGES, back_online, banner, offline, outage
from tests.support.relay import relay_to
from tests.support.server import ONE_WORKER, free_port, serve

GAME = preset("paper-4.1-tc2").replace(name="Mine", notes="", budget=2)


def open_game(page, address):
    page.goto(to_link(GAME, address))
    back_online(page)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    expect(page.get_by_test_id("stProgress")).to_have_count(0)


def shorten_durability(page, to):
    page.get_by_role("slider", name="Durability").press("ArrowLeft")
    until(page, GAME.replace(durability=to).__eq__)


@pytest.mark.parametrize("kind", OUTAGES)
def test_a_slider_works_after_each_kind_of_outage(new_page, forgetful_relay, kind):
    page = new_page()
    open_game(page, forgetful_relay.url)
    wait_until_drawn(page, "Solved by")
    with outage(page, forgetful_relay, kind):
        pass
    shorten_durability(page, 1)
    with outage(page, forgetful_relay, kind):  # Now the last run was of some parts only.
        pass
    shorten_durability(page, 0)
    expect(metric(page, "Value η")).to_have_text("2.43571")


def test_each_page_works_in_a_new_session(new_page, forgetful_relay):
    page, durability = new_page(), GAME.durability
    open_game(page, forgetful_relay.url)
    for name in [name for name in PAGES if name != "Solve"]:
        with outage(page, forgetful_relay, "cut"):
            pass
        page.locator(".st-key-menu").get_by_role("link", name=name).click()
        page.wait_for_url(f"**/{name}?s=*")
        until(page, GAME.replace(durability=durability).__eq__)
        with outage(page, forgetful_relay, "cut"):
            pass
        key, durability = ("ArrowLeft", 1) if durability == 2 else ("ArrowRight", 2)
        page.get_by_role("slider", name="Durability").press(key)
        until(page, GAME.replace(durability=durability).__eq__)


def test_a_button_and_a_download_work_after_a_restart(new_page, tmp_path):
    port, share, solve = free_port(), new_page(), new_page()
    with serve(port=port, **ONE_WORKER) as server:
        open_game(share, f"{server.url}/Share")
        open_game(solve, server.url)
        wait_until_drawn(share, "Download the report")
        wait_until_drawn(solve, "Solved by")
    offline(share)
    offline(solve)
    with serve(port=port, **ONE_WORKER):
        # Neither click waits for the banner to go: no control can be touched before it works.
        saved = download(share, "Scenario file", tmp_path)
        assert json.loads(saved.read_text()) == json.loads(scenario_text(GAME))
        press(solve, "Take the tour")
        solve.wait_for_url("**/Learn?*")
        assert from_link(solve.url) == GAME


def test_a_short_outage_keeps_the_session_and_what_was_changed_during_it(new_page, server):
    page = new_page()
    with relay_to(server.url) as relay:
        open_game(page, relay.url)
        shorten_durability(page, 1)
        with outage(page, relay, "stranded"):
            page.get_by_role("slider", name="Durability").press("ArrowLeft")
            page.wait_for_timeout(500)
        until(page, lambda game: game.durability == 0)
        press(page, "Undo")
        press(page, "Undo")
        until(page, GAME.__eq__)


def test_a_change_that_a_new_session_never_got_is_owned_up_to(new_page, forgetful_relay):
    page = new_page()
    open_game(page, forgetful_relay.url)
    wait_until_drawn(page, "Solved by")
    with outage(page, forgetful_relay, "stranded"):
        page.locator(".st-key-menu").get_by_role("link", name="Duality").click()
        page.get_by_role("slider", name="Durability").press("ArrowLeft")
    expect(banner(page)).to_contain_text("Your last change may not have arrived")
    shorten_durability(page, 1)
    expect(banner(page)).to_be_empty()


def test_a_download_works_while_a_redraw_is_on_its_way(new_page, forgetful_relay):
    page = new_page()
    open_game(page, f"{forgetful_relay.url}/Share")
    wait_until_drawn(page, "Download the report")
    forgetful_relay.stall_replies()
    page.locator("summary", has_text=SUPPLY).click()
    offline(page)  # Meanwhile the server has drawn new buttons.
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Scenario file").click()
        forgetful_relay.restore()
    assert json.loads(waiting.value.path().read_text()) == json.loads(scenario_text(GAME))


def test_a_long_outage_leaves_the_page_readable(new_page, forgetful_relay):
    page = new_page()
    open_game(page, forgetful_relay.url)
    wait_until_drawn(page, "Solved by")
    with outage(page, forgetful_relay, "cut"):
        for _ in range(7):  # Streamlit opens its dialog at the sixth failure.
            page.wait_for_event("requestfailed", lambda request: "health" in request.url)
            page.wait_for_timeout(50)
        expect(page.locator("summary", has_text=SUPPLY)).to_have_attribute("inert", "")
        expect(page.get_by_role("dialog")).to_have_count(0)
        expect(page.get_by_role("heading", name="sagmodel")).to_be_visible()


def test_a_game_that_is_too_large_for_a_link_comes_back(new_page, forgetful_relay, tmp_path):
    efficiency = np.random.default_rng(0).uniform(0.5, 1, (40, 30))
    large = GAME.replace(space={"kind": "line", "cells": 30}, horizon=40, energy=3)
    large = large.replace(efficiency=efficiency.tolist())
    page = new_page()
    open_game(page, f"{forgetful_relay.url}/Share")
    file = {"name": "a.json", "mimeType": "text/plain", "buffer": scenario_text(large).encode()}
    page.locator("[class*=st-key-scenario-] input[type=file]").set_input_files(file)
    page.wait_for_url("**s=too-large")
    wait_until_drawn(page, "Download the report")
    for _ in range(2):
        with outage(page, forgetful_relay, "cut"):
            pass
        saved = download(page, "Scenario file", tmp_path)
        assert json.loads(saved.read_text()) == json.loads(scenario_text(large))


def test_a_script_that_an_outage_kept_away_is_fetched_afterwards(new_page, forgetful_relay):
    page = new_page(first_visit=True)
    page.route("**/Metric.*.js", lambda route: route.abort())
    open_game(page, f"{forgetful_relay.url}/Maps")
    with page.expect_event("requestfailed"):
        page.locator(".st-key-menu").get_by_role("link", name="Solve").click()
    with outage(page, forgetful_relay, "cut"):
        page.unroute("**/Metric.*.js")
    assert float(metric(page, "Value η").inner_text()) == pytest.approx(2 * 2.67108, abs=2e-5)
