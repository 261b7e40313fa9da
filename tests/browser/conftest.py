import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.profiles import FLAGS, OTHER_HOST, Profile
from tests.support.relay import relay_to
from tests.support.server import ONE_WORKER, find_browser, launch_browser, serve

expect.set_options(timeout=60_000)

OWN_ADDRESSES = ("http://127.0.0.1:", f"http://{OTHER_HOST}:", "file:", "data:", "blob:")


@pytest.fixture(scope="package")
def browser():
    """Chromium's headless shell comes first, since it draws no window around each page."""
    shell = shutil.which(os.environ.get("SAGMODEL_BROWSER", "chromium-headless-shell"))
    if not (program := shell or find_browser()):
        pytest.skip("no browser: install chromium, or name one in SAGMODEL_BROWSER")
    with sync_playwright() as playwright:
        yield launch_browser(playwright, program, FLAGS)


@pytest.fixture(scope="package")
def server(browser):
    """Tests share its solved games, so one that watches a solve needs a game of its own."""
    with serve() as running:
        yield running


@pytest.fixture(scope="package")
def forgetful_server(browser):
    """This forgets a session as soon as its connection ends, and not a minute later."""
    with serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="0", **ONE_WORKER) as running:
        yield running


@pytest.fixture(scope="package")
def lasting_relay(forgetful_server):
    """It keeps its address from test to test, and so the browser's cache holds."""
    with relay_to(forgetful_server.url) as relay:
        yield relay


@pytest.fixture
def forgetful_relay(lasting_relay):
    lasting_relay.cut()
    lasting_relay.restore()
    return lasting_relay


@pytest.fixture(scope="package")
def spare_profiles(browser):
    return []


@pytest.fixture
def new_page(browser, spare_profiles, request, tmp_path):
    """Open pages as separate browsers; none may raise an error or call on another host.

    A page may find the dashboard's scripts in its cache, unless it is a `first_visit`. A test that
    fails leaves screenshots in its `tmp_path`.
    """
    taken, faults, failures = [], [], request.session.testsfailed

    def note(sent):
        if not sent.url.startswith(OWN_ADDRESSES):
            faults.append(sent.url)

    def open_page(first_visit=False, viewport=None, color_scheme="light", **options):
        options = {"permissions": ["clipboard-read", "clipboard-write"]} | options
        fitting = [profile for profile in spare_profiles if profile.options == options]
        if fitting and not first_visit:
            spare_profiles.remove(profile := fitting[0])
        else:
            profile = Profile(browser, options)
        taken.append(profile)
        page = profile.new_page()
        page.set_viewport_size(viewport or {"width": 1280, "height": 720})
        page.emulate_media(color_scheme=color_scheme)
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", note)
        return page

    yield open_page
    for profile in reversed(taken):
        if request.session.testsfailed > failures:
            profile.take_screenshots(tmp_path)
            profile.context.close()  # Its process may be frozen.
        else:
            profile.clear()
            spare_profiles.insert(0, profile)
    assert faults == []
