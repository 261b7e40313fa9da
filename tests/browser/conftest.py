import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.server import find_browser, launch_browser, serve

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if not find_browser():
        pytest.skip("no browser: install chromium, or name one in SAGMODEL_BROWSER")
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture(scope="module")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Open pages as separate browsers; none may raise an error or call on another host."""
    contexts, faults = [], []

    def note(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
            faults.append(request.url)

    def open_page(**options):
        settings = {
            "viewport": {"width": 1280, "height": 720},
            "permissions": ["clipboard-read", "clipboard-write"],
        }
        contexts.append(browser.new_context(**settings | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", note)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
