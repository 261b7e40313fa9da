"""With every optional patch off, the dashboard is still right."""

import pytest
from playwright.sync_api import expect

from sagmodel import preset, to_link
from sagmodel.dashboard._streamlit.patches import PLAIN_VARIABLE
from tests.browser.actions import (
    MORE_FILES,
    MOVEMENT,
    PHONE,
    brush,
    download,
    metric,
    press,
    unfold,
    until,
    wait_until_drawn,
)
from tests.browser.classes import join, send, start, walk
from tests.support.server import serve


@pytest.fixture(scope="module")
def plain_server(browser):
    with serve(**{PLAIN_VARIABLE: "1"}) as running:
        yield running


def test_a_slider_back_and_a_download(new_page, plain_server, tmp_path):
    page = new_page()
    page.goto(plain_server.url)
    wait_until_drawn(page, "Solved by")
    script = page.locator("script[src]").first.evaluate("script => script.src")
    assert "content-encoding" not in page.request.get(script).headers
    page.get_by_role("slider", name="Durability").press("Home")
    expect(metric(page, "Value η")).to_have_text("1.21786")
    until(page, lambda game: game.durability == 0)
    page.go_back()
    expect(metric(page, "Value η")).to_have_text("2.67108")
    expect(page.get_by_role("slider", name="Durability")).to_have_value("2")
    page.get_by_role("link", name="Share").click()
    for title in (MORE_FILES, MOVEMENT):
        unfold(page, title)
    page.get_by_role("spinbutton", name="Reach").fill("2.25")
    assert "2.25" in download(page, "Python script", tmp_path).read_text("utf-8")


def test_a_phone_learns_its_rank_without_being_woken(new_page, plain_server):
    projector, address = start(new_page, plain_server, "preset=paper-4.1-tc0")
    phone = join(new_page(**PHONE), address, "Ada")
    walk(phone, [1] * 8)
    send(phone)
    expect(projector.get_by_text("1 of 1 have answered")).to_be_visible()
    press(projector, "Reveal")
    expect(phone.get_by_text("Your rank 1 of 1")).to_be_visible()


def test_back_replaces_a_brushed_board_and_keeps_its_time(new_page, plain_server):
    page = new_page()
    page.goto(to_link(preset("strait"), f"{plain_server.url}/Learn") + "&tab=Play the searcher")
    time = page.get_by_role("slider", name="Time", exact=True).first
    time.press("End")
    last, before = time.input_value(), page.url
    brush(page, (0.5, 0.5))
    until(page, lambda _: page.url != before)
    canvas = page.locator("canvas.editable").first.element_handle()
    page.go_back()
    page.wait_for_function("canvas => !canvas.isConnected", arg=canvas)
    expect(time).to_have_value(last)


HIDE_CONNECTION_STATE = """
const { setAttribute } = Element.prototype;
Element.prototype.setAttribute = function (name, value) {
  if (name !== "data-test-connection-state") setAttribute.call(this, name, value);
};
"""


def test_the_websocket_s_monitor_steps_aside_on_a_changed_page(new_page, plain_server):
    page, said = new_page(), []
    page.on("console", lambda message: said.append(message.text))
    page.add_init_script(HIDE_CONNECTION_STATE)
    page.goto(plain_server.url)
    wait_until_drawn(page, "Solved by")
    page.get_by_role("slider", name="Durability").press("Home")
    expect(metric(page, "Value η")).to_have_text("1.21786")
    assert sum("the connection is not monitored" in text for text in said) == 1
    assert page.evaluate("String(WebSocket.prototype.send).includes('[native code]')")
