"""A visit and a tweak send no more than they need, and leave the rest of the page right."""

import json

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from sagmodel import to_link
from sagmodel.dashboard.state.address import TRAVEL_SECONDS
from sagmodel.dashboard.views.solve import details
from tests.browser.actions import PHONE, download, metric, press, until, wait_until_drawn
from tests.support.ladder import ladder


def test_a_slider_redraws_the_result_and_the_links_but_not_the_sidebar(new_page, server):
    page, messages = new_page(), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda m: messages.append(m)))
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    slider = page.get_by_role("slider", name="Durability")
    slider.press("ArrowLeft")
    until(page, lambda game: game.durability == 1)
    wait_until_drawn(page, "Solved by")
    messages.clear()
    slider.press("ArrowLeft")
    expect(metric(page, "Value η")).to_have_text("1.21786")
    elements = [ForwardMsg.FromString(message).delta.new_element for message in messages]
    assert any(element.HasField("metric") for element in elements)
    assert not any(element.HasField("slider") for element in elements)
    expect(page.get_by_role("combobox", name="Preset")).to_have_value(
        "Short-lived sensors (paper §4.1)"
    )
    assert page.url.partition("?")[2] in page.get_by_role("link", name="Plan").get_attribute("href")
    press(page, "Undo")
    until(page, lambda game: game.durability == 1)


def test_a_first_visit_fetches_its_scripts_compressed_and_no_formula_library(new_page, server):
    page = new_page(first_visit=True)
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    fetched = page.evaluate("performance.getEntriesByType('resource').map(e => e.toJSON())")
    scripts = [each for each in fetched if each["name"].endswith(".js")]
    sent, whole = (
        sum(each[f"{size}BodySize"] for each in scripts) for size in ("encoded", "decoded")
    )
    assert sent < 0.4 * whole
    assert not any("katex" in each["name"] for each in scripts)
    plain = page.request.get(scripts[0]["name"], headers={"Accept-Encoding": "identity"})
    assert "content-encoding" not in plain.headers
    assert len(plain.body()) == scripts[0]["decodedBodySize"]


WATCH_PLACES = """() => {
  window.places = new Set();
  const look = () => {
    const folds = [...document.querySelectorAll('[data-testid=stMain] summary')];
    places.add(JSON.stringify(folds.map(fold => Math.round(fold.getBoundingClientRect().top))));
    requestAnimationFrame(look);
  };
  look();
}"""


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["laptop", "phone"])
def test_nothing_jumps_while_a_large_map_is_solved(new_page, server, screen):
    page, game = new_page(**screen), ladder("rough21").replace(durability=3 + len(screen))
    page.goto(f"{to_link(game, server.url)}&gap=0.0006&present=durability")
    wait_until_drawn(page, "Solved by")
    page.evaluate(WATCH_PLACES)
    page.get_by_role("slider", name="Durability").press("ArrowRight")
    page.get_by_text("before your change").first.wait_for()
    wait_until_drawn(page, "Solved by")
    (places,) = map(json.loads, page.evaluate("[...places]"))
    assert len(places) == len(details.SECTIONS)


def test_a_download_right_after_an_entry_holds_the_new_game(new_page, server, tmp_path):
    page = new_page()
    page.goto(f"{to_link(ladder('rough21').replace(budget=2), f'{server.url}/Share')}&gap=0.01")
    page.get_by_text("More files:").click()
    page.get_by_text("How does the target move?").click()
    page.get_by_role("spinbutton", name="Reach").wait_for()
    wait_until_drawn(page, "Python script")
    page.get_by_role("spinbutton", name="Reach").fill("2.25")
    assert "2.25" in download(page, "Python script", tmp_path).read_text("utf-8")


def test_going_back_quickly_keeps_the_way_forward(new_page, server):
    page = new_page()
    page.goto(server.url)
    wait_until_drawn(page, "Solved by")
    for horizon in (9, 10, 11):
        page.get_by_role("slider", name="Horizon").press("ArrowRight")
        until(page, lambda game, horizon=horizon: game.horizon == horizon)
    page.wait_for_timeout(1000 * TRAVEL_SECONDS)
    for _ in range(3):
        page.evaluate("history.back()")
        page.wait_for_timeout(60)
    expect(metric(page, "Value η")).to_have_text("2.67108")
    wait_until_drawn(page, "Solved by")
    page.evaluate("history.go(3)")
    until(page, lambda game: game.horizon == 11)
