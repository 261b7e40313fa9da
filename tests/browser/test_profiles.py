"""The tests share browser profiles, so one must find nothing that another has stored."""

from tests.browser.profiles import Profile

STORED = "[localStorage.length, sessionStorage.length, document.cookie.includes('mine=1')]"


def test_a_cleared_profile_has_nothing_stored(browser, server):
    profile, address = Profile(browser, {}), f"{server.url}/_stcore/health"
    page = profile.new_page()
    page.goto(address)
    page.evaluate("localStorage.a = sessionStorage.a = document.cookie = 'mine=1'")
    assert page.evaluate(STORED) == [1, 1, True]
    profile.clear()
    assert page.is_closed()
    page = profile.new_page()
    page.goto(address)
    assert page.evaluate(STORED) == [0, 0, False]
    profile.context.close()
