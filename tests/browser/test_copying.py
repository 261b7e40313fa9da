"""Copying on plain http, where a browser has no clipboard API. Each copy is checked by pasting."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from sagmodel import from_link, preset
from sagmodel.analysis.paper import CITATION
from tests.browser.actions import MORE_FILES, MOVEMENT, click_cell, unfold, until, wait_until_drawn
from tests.browser.profiles import OTHER_HOST as HOST


@pytest.fixture
def visit(new_page, server):
    """Open a page of the dashboard by the made-up name, and wait for some of its text."""
    page = new_page(permissions=[])

    def open_page(path, text):
        page.goto(server.url.replace("127.0.0.1", HOST) + path)
        assert not page.evaluate("isSecureContext")
        if path == "/Share":
            unfold(page, MORE_FILES)
        wait_until_drawn(page, text)
        return page

    return open_page


def pasted(browser):
    """Return what the keyboard pastes into another page."""
    page = browser.new_page()
    page.set_content("<textarea></textarea>")
    page.locator("textarea").press("ControlOrMeta+v")
    text = page.locator("textarea").input_value()
    page.close()
    return text


def press_copy_icon(block):
    block.hover()
    block.get_by_role("button", name="Copy to clipboard").click()


def test_the_link_and_the_citation_are_copied_and_the_keyboards_focus_stays(browser, visit):
    page = visit("/?preset=goal", "Solved by")
    page.get_by_role("button", name="Copy link").press("Enter")
    expect(page.get_by_role("button", name="Copied")).to_be_focused()
    assert pasted(browser) == page.url
    assert from_link(page.url) == preset("goal")
    page.get_by_role("button", name="Cite the paper").click()
    press_copy_icon(page.get_by_test_id("stCode"))
    expect(page.get_by_test_id("stCode")).to_be_visible()
    assert pasted(browser) == CITATION


def test_a_challenges_answer_is_copied(browser, visit):
    page = visit("/challenge?challenge=searcher", "Spread evenly")
    for label in ["Spread evenly", "Give my answer"]:
        page.get_by_role("button", name=label).click()
    page.get_by_label("Your name").fill("Ada")
    for label in ["Make my link", "Copy link"]:
        page.get_by_role("button", name=label).click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert pasted(browser) == page.url


@pytest.mark.parametrize(
    ("path", "text", "starts"),
    [
        ("/Share", "The same result in Python", [f"http://{HOST}", "import sagmodel\n"]),
        ("/Learn?tab=Class", "A challenge for homework", [f"http://{HOST}"]),
    ],
)
def test_each_block_of_text_is_copied_by_its_icon(browser, visit, path, text, starts):
    blocks = visit(path, text).get_by_test_id("stCode").all()
    for block, start in zip(blocks, starts, strict=True):
        press_copy_icon(block)
        found = pasted(browser)
        assert found.startswith(start)
        assert found.strip() == block.locator("code").text_content().strip()


def test_a_tables_cell_is_copied_and_pasted_into_another(visit):
    page = visit("/?preset=ferry", "Solved by")
    unfold(page, MOVEMENT)
    moves = preset("ferry").space.moves
    table = page.get_by_test_id("stSidebar").locator(".dvn-scroller")
    assert moves[0].origin != moves[2].origin
    for row, keys in [(2, "ControlOrMeta+c"), (0, "ControlOrMeta+v")]:
        click_cell(page, table, 60, 50 + 35 * row)
        expect(page.get_by_test_id(f"glide-cell-1-{row}").first).to_be_focused()
        page.keyboard.press(keys)
    until(page, lambda game: game.space.moves[0].origin == moves[2].origin)


def test_the_script_for_a_game_that_is_too_large_for_a_link_is_copied(browser, visit, tmp_path):
    efficiency = np.random.default_rng(0).random(2000).tolist()
    game = {"space": {"kind": "line", "cells": 2000}, "horizon": 3, "start_cells": [1]}
    (file := tmp_path / "large.json").write_text(json.dumps(game | {"efficiency": efficiency}))
    page = visit("/Share", "The same result in Python")
    page.locator("input[type=file]").set_input_files(file)
    wait_until_drawn(page, "This game is too large for a link")
    unfold(page, MORE_FILES)
    wait_until_drawn(page, "The same result in Python")
    assert page.get_by_role("button", name="Copy link").count() == 0
    press_copy_icon(page.get_by_test_id("stCode"))
    assert pasted(browser).startswith("import sagmodel\n")


def test_nothing_says_copied_if_the_browser_refuses(visit):
    page = visit("/Share", "The same result in Python")
    page.evaluate("() => { document.execCommand = () => false }")
    press_copy_icon(page.get_by_test_id("stCode").first)
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("button", name="Not copied")).to_be_visible()
    assert page.get_by_role("button", name="Copied", exact=True).count() == 0
