"""Browser profiles that one test hands on to the next, with their caches and with nothing stored.

A new profile fetches and compiles Streamlit's scripts, which doubles the cost of opening a page.
"""

from contextlib import suppress
from urllib.parse import urlsplit

from playwright.sync_api import Error as BrowserError

OTHER_HOST = "lecture.test"
"""The browser takes this for another machine, and is told that it is 127.0.0.1."""

FLAGS = [
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {OTHER_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # A profile's tabs share one process, which keeps what it has compiled.
    "--process-per-site",
    "--js-flags=--no-flush-bytecode",
]

# With no graphics card, a pulsing placeholder takes more of the cores than the page it waits for.
NO_ANIMATIONS = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; transition-duration: 0s !important }`);
  document.adoptedStyleSheets.push(sheet);
}"""


class Profile:
    """What the dashboard sees as one browser. `options` are those of Playwright's contexts."""

    def __init__(self, browser, options):
        self.options, self.context = options, browser.new_context(**options)
        self.context.add_init_script(NO_ANIMATIONS)
        self._origins, self._blank_tabs = set(), {}

    def new_page(self):
        page = self.context.new_page()
        page.on("framenavigated", self._note_origin)
        return page

    def _note_origin(self, frame):
        if frame.url.startswith("http:"):
            self._origins.add(f"http://{urlsplit(frame.url).netloc}")

    def take_screenshots(self, folder):
        for page in self._own_pages():
            with suppress(BrowserError):
                page.screenshot(path=folder / f"page-{id(page)}.png", timeout=10_000)

    def _own_pages(self):
        return set(self.context.pages) - set(self._blank_tabs.values())

    def clear(self):
        """Close the pages, and forget what they stored. A blank tab keeps each process alive."""
        blank_tabs = {origin: self._blank_tab(origin) for origin in list(self._origins)}
        for page in self._own_pages():
            page.close()
        for origin, tab in blank_tabs.items():
            tools = self.context.new_cdp_session(tab)
            stored = {"origin": origin, "storageTypes": "cookies,local_storage"}
            tools.send("Storage.clearDataForOrigin", stored)
            tools.detach()
        self._origins.clear()

    def _blank_tab(self, origin):
        host = urlsplit(origin).hostname
        if host not in self._blank_tabs:
            tab = self._blank_tabs[host] = self.context.new_page()
            tab.route("**/*", lambda route: route.fulfill(content_type="text/html", body=""))
            tab.goto(origin)
        return self._blank_tabs[host]
