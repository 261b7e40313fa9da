"""A refused entry is explained exactly once, whatever is folded away."""

from playwright.sync_api import expect

from tests.browser.actions import until, wait_until_still

FOLD = "How many sensors, and how good?"


def test_a_refusal_moves_between_its_control_and_the_notice(new_page, server):
    page = new_page()
    page.goto(server.url)
    sidebar = page.get_by_test_id("stSidebar")
    said = page.get_by_role("alert").filter(has_text="must be at least 0, not -3")
    beneath = sidebar.get_by_role("alert")
    notice = page.locator(".st-key-notices").get_by_role("alert")

    sidebar.get_by_text(FOLD).click()
    box = sidebar.get_by_role("textbox", name="Total budget")
    box.fill("-3")
    box.press("Enter")
    expect(beneath).to_contain_text("Not applied. Total budget must be at least 0")
    wait_until_still(page)
    beneath.scroll_into_view_if_needed()
    expect(notice).to_have_count(0)
    expect(said).to_have_count(1)

    page.get_by_role("combobox", name="Preset").scroll_into_view_if_needed()
    expect(beneath).not_to_be_in_viewport()
    expect(notice).to_be_in_viewport()

    sidebar.get_by_text(FOLD).click()
    expect(notice).to_contain_text("Total budget must be at least 0")
    expect(said).to_have_count(1)

    sidebar.get_by_text(FOLD).click()
    wait_until_still(page)
    beneath.scroll_into_view_if_needed()
    expect(notice).to_have_count(0)

    page.set_viewport_size({"width": 390, "height": 780})  # The sidebar folds away.
    expect(notice).to_be_in_viewport()
    expect(beneath).not_to_be_in_viewport()
    page.locator(".st-key-notices").get_by_role("button", name="Discard").click()
    expect(said).to_have_count(0)


def test_a_button_mends_a_game_without_a_path(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?goals=8&reach=1&horizon=5")
    expect(page.get_by_role("alert")).to_contain_text("The target cannot reach goal 8 by time 5")
    page.get_by_role("button", name="Raise Horizon to 8").click()
    until(page, lambda game: game.horizon == 8)
    expect(page.get_by_role("alert")).to_have_count(0)
