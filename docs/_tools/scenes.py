"""What each screenshot shows. A scene takes a way to open the dashboard, and returns its page."""

from collections.abc import Callable
from typing import Any, Protocol

from playwright.sync_api import Page

from tests.browser import classes
from tests.browser.actions import PHONE, press, wait_until_drawn, wait_until_still
from tests.support.classes import LEFT

TALL = {"width": 1280, "height": 900}


class Open(Protocol):
    """Opens an address of the dashboard, such as ``/Maps``, in a browser of its own."""

    def __call__(self, address: str, **device: Any) -> Page: ...


def _page(address: str, words: str, **device: Any) -> Callable[[Open], Page]:
    """Return the scene of a page as it opens, once it shows some words."""

    def scene(open_page: Open) -> Page:
        page = open_page(address, **device)
        wait_until_drawn(page, words)
        return page

    return scene


def _start_lesson(open_page: Open) -> Page:
    projector = open_page("/Learn")
    press(projector, "Start a lesson for a class")
    projector.locator(".code").wait_for()
    return projector


def _lesson(open_page: Open) -> Page:
    projector = _start_lesson(open_page)
    for label in ("Players and results", "Add 10 simulated", "Back to the slides"):
        press(projector, label)
    classes.click_on(projector, "Who is caught here is luck")
    classes.click_on(projector, "The best mix holds")
    wait_until_still(projector)
    return projector


def _student(open_page: Open) -> Page:
    code = _start_lesson(open_page).locator(".code").inner_text()
    phone = open_page(f"/join?code={code}", **classes.SMALL_PHONE)
    phone.get_by_label("Your nickname").fill("Student 1")
    press(phone, "Join")
    wait_until_drawn(phone, "Step back")
    for time, cell in enumerate(LEFT[:4], 1):
        classes.tap_cell(phone, time, cell, size=5)
    wait_until_drawn(phone, "for time 5")
    return phone


def _real_search(open_page: Open) -> Page:
    page = open_page("/", viewport=TALL)
    press(page, "Plan a real search")
    press(page, "Plan the search")
    wait_until_drawn(page, "Brief to print")
    return page


SCENES: dict[str, Callable[[Open], Page]] = {
    "solve": _page("/", "Play the search"),
    "phone": _page("/", "Play the search", **PHONE),
    "editor": _page("/Maps?preset=strait&tab=Editor", "Whatever the target does"),
    "real-place": _page("/?preset=gibraltar", "Play the search", viewport=TALL),
    "adrift": _page("/?preset=adrift", "Play the search", viewport=TALL),
    "share": _page("/Share", "More files"),
    "sweep": _page("/Sweep", "raises detection"),
    "duality": _page("/Duality", "bound"),
    "real-search": _real_search,
    "lesson": _lesson,
    "student": _student,
}
