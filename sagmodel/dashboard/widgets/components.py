"""The parts that run in the browser, above all the board of cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel._util.assets import assets
from sagmodel.charts.board import SCRIPT, STYLE, board_data
from sagmodel.charts.layers import Layer
from sagmodel.charts.locator import locator_data
from sagmodel.dashboard._streamlit.markup import SCROLLERS_SCRIPT, with_selectors
from sagmodel.dashboard.state.binding import no_subject, panel
from sagmodel.dashboard.state.visit import Action, current, per_visitor
from sagmodel.geo.coordinates import Position, wrapped
from sagmodel.scenario import Scenario

Stroke = Callable[[list[tuple[int, int]]], object]
"""Takes the times and cells, both from 1, that the visitor clicked or brushed."""


def style(*names: str) -> None:
    """Apply some of the dashboard's style sheets to the page."""
    st.html(_style_element(*names))


@cache
def _style_element(*names: str) -> str:
    return f"<style>{with_selectors(assets('dashboard', *names))}</style>"


def copy_button(address: str, remark: str, offer_file: Action | None) -> None:
    """Draw a button that copies an address. If `offer_file` is given, a copy offers that too.

    Its script also makes Streamlit's own copy icons, and pasting into tables, work on plain http.
    That lasts until a reload, so it holds for later pages that have no such button.
    """
    mount = st.components.v2.component(
        "copy_link",
        js=assets("dashboard", "clipboard.js", "copy.js"),
        css=assets("charts", "controls.css") + assets("dashboard", "copy.css"),
    )
    mount(
        key="copy",
        data={"address": address, "remark": remark, "offersFile": offer_file is not None},
        width="content",
        on_file_change=partial(panel().clicks.append, offer_file or (lambda: None)),
    )


def browser_key() -> str:
    """Return the secret by which this browser is known; nothing in the run before it is sent."""
    known = per_visitor("browser key", str) or _take_key(st.session_state.get("secret"))
    mount = st.components.v2.component("browser_key", js=assets("dashboard", "key.js"))
    # It stays on the page, so that a browser which has lost its session sends it with any request.
    sent = mount(
        key="secret",
        data={"isKnown": bool(known)},
        default={"secret": ""},
        on_secret_change=lambda: None,
    )
    # A new session can read what was sent only now, having just learnt of the component.
    return known or _take_key(sent)


def _take_key(sent: Mapping[str, object] | None) -> str:
    key = sent.get("secret") if sent else None
    if not (isinstance(key, str) and re.fullmatch("[0-9a-f]{32}", key)):
        return ""
    st.session_state["browser key"] = key
    return key


def countdown(seconds: float) -> None:
    """Draw a clock that runs down in the browser."""
    mount = st.components.v2.component(
        "countdown",
        html='<b role="timer" aria-label="Time left"></b>',
        css=assets("dashboard", "countdown.css"),
        js=assets("dashboard", "countdown.js"),
    )
    mount(key="countdown", data={"seconds": seconds}, width="content")


def reachable_scrollers() -> None:
    """Give the page's formulas and code blocks tab stops, so that the keyboard can scroll them."""
    st.components.v2.component("scrollers", js=SCROLLERS_SCRIPT)(key="scrollers")


def board(
    name: str,
    scenario: Scenario,
    reachable: Mask,
    layers: Sequence[Layer],
    *,
    on_stroke: Stroke | None = None,
    **options: Any,
) -> None:
    """Draw a board. With `on_stroke` it takes the visitor's marks; `board_data` has the options."""
    visit = current()
    usual = {"editable": on_stroke is not None, "large": visit.view.present is not None}
    data = board_data(scenario, reachable, layers, **usual | options)

    def receive(state: Mapping[str, Any]) -> None:
        """Take the strokes not yet seen; the browser repeats recent ones, as requests can merge."""
        times, cells = reachable.shape
        for stroke in state["strokes"]:
            if on_stroke and stroke not in control.previous["strokes"]:
                sites = [(t, i) for t, i in stroke["sites"] if 0 <= t < times and 0 <= i < cells]
                visit.act(partial(on_stroke, [(t + 1, i + 1) for t, i in sites]))

    unpainted: dict[str, Any] = {"strokes": []}
    form = (data["columns"], scenario.cells)
    subject = (lambda: visit.scenario) if on_stroke else no_subject
    control = panel().claim(name, unpainted, receive, form=form, subject=subject)
    data |= {"name": name, "isReplacement": bool(control.earlier and control.earlier.form == form)}
    script = SCRIPT + assets("dashboard", "mount.js")
    mount = st.components.v2.component("board", js=script, css=STYLE)
    mount(key=control.key, data=data, default=unpainted, on_strokes_change=lambda: None)


def locator(zoom: str, position: Position | None, on_click: Callable[[Position], object]) -> None:
    """Draw the small map on which a position is clicked."""

    def receive(state: Mapping[str, Any]) -> None:
        if state["click"]:
            latitude, longitude, _ = state["click"]
            on_click(Position(latitude, wrapped(longitude)))

    unclicked = {"click": None}
    # Any test makes it a widget that edits the state, whose lost click must not come later.
    control = panel().claim("locator", unclicked, receive, is_right=lambda _: True)
    mount = st.components.v2.component(
        "locator",
        html='<canvas role="img" aria-label="A map on which to click a position"></canvas>',
        css="canvas { display: block; width: 100%; aspect-ratio: 2; cursor: crosshair; }",
        js=assets("charts", "coast.js") + assets("dashboard", "locator.js"),
    )
    data = locator_data(zoom, position)
    mount(key=control.key, data=data, default=unclicked, on_click_change=lambda: None)
