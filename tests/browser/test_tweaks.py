"""A visit and a tweak send no more than they need, and leave the rest of the page right."""

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.actions import metric, press, until, wait_until_drawn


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
    expect(page.get_by_role("combobox", name="Preset")).to_have_value("Paper §4.1, durability 0")
    assert page.url.partition("?")[2] in page.get_by_role("link", name="Plan").get_attribute("href")
    press(page, "Undo")
    until(page, lambda game: game.durability == 1)


def test_a_first_visit_fetches_its_scripts_compressed_and_no_formula_library(new_page, server):
    page = new_page()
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
