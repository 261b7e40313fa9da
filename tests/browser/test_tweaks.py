"""A tweak sends only the parts of the page that it changes, and leaves the rest right."""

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
