"""The parts that run in the browser, above all the board of cells."""

import base64
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, partial
from importlib.resources import files
from typing import Any

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import (
    BADGES,
    LAND,
    MARK,
    OPEN_SEA,
    RAMPS,
    REACHED_SEA,
    SEA,
    Layer,
    badges,
    is_sea,
)
from sagmodel.dashboard.binding import panel
from sagmodel.dashboard.visit import current
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import Graph, Space

Stroke = Callable[[list[tuple[int, int]]], object]
"""Takes the times and cells, both from 1, that the visitor clicked or brushed."""


@cache
def asset(name: str) -> str:
    """Return one of the scripts and style sheets that ship with the dashboard."""
    return (files("sagmodel.dashboard") / "assets" / name).read_text(encoding="utf-8")


def copy_button(address: str, remark: str) -> None:
    """Draw a button that copies an address."""
    mount = st.components.v2.component("copy_link", js=asset("copy.js"), css=asset("controls.css"))
    mount(key="copy", data={"address": address, "remark": remark}, width="content")


def reachable_scrollers() -> None:
    """Give the page's formulas and code blocks tab stops, so that the keyboard can scroll them."""
    st.components.v2.component("scrollers", js=asset("scrollers.js"))(key="scrollers")


def board(
    name: str,
    scenario: Scenario,
    reachable: Mask,
    layers: Sequence[Layer],
    *,
    on_stroke: Stroke | None = None,
    **options: Any,
) -> None:
    """Draw layers side by side as maps, with a time slider, a play button and small multiples.

    Parameters
    ----------
    on_stroke
        Makes the board a brush, or with ``choices`` a picker.
    options
        ``path``: cells by time, to draw. ``caught``: the time at which the path ends in detection.
        ``tracks``: several paths, each with its ``cells``, ``label`` and ``colour``.
        ``choices``: the cells that may be picked at ``time``, which is also the first time shown.
        ``play``: a value whose every change starts the animation. ``closed``: replaces the
        scenario's closures. ``numbered``: print cell numbers, not values. ``timeline``: whether
        times run across. ``thumbnail``: draw it small and bare. ``compact``: fit half a page.
    """
    visit, closed = current(), options.pop("closed", None)
    closed = scenario.closed() if closed is None else closed
    geometry = _geometry(scenario.space)
    data = {
        **geometry,
        "times": len(reachable),
        "timeline": not is_map(scenario) and not options.get("numbered"),
        "badges": badges(scenario),
        "meanings": dict(BADGES.values()),
        "state": _packed(np.where(closed, 2, reachable), "u1"),
        "sea": is_sea(scenario),
        "colours": {
            "mark": MARK,
            "land": LAND,
            "sea": SEA,
            "reached": REACHED_SEA,
            "open": OPEN_SEA,
        },
        "layers": [
            {
                "title": layer.title,
                "ramp": RAMPS[layer.ramp],
                "signed": layer.ramp == "difference",
                "top": (top := float(np.abs(layer.values).max()) or 1.0),
                "values": _packed(layer.values / top, "<f4"),
                "marks": None if layer.marks is None else _packed(layer.marks, "u1"),
            }
            for layer in layers
        ],
        "editable": on_stroke is not None,
        "large": visit.view.present is not None,
        "time": min(scenario.search_start + 1, len(reachable)),
        **options,
    }

    def receive(state: Mapping[str, Any]) -> None:
        """Take the strokes not yet seen; the browser repeats recent ones, as requests can merge."""
        times, cells = reachable.shape
        for stroke in state["strokes"]:
            if on_stroke and stroke not in control.previous["strokes"]:
                sites = [(t, i) for t, i in stroke["sites"] if 0 <= t < times and 0 <= i < cells]
                visit.act(partial(on_stroke, [(t + 1, i + 1) for t, i in sites]))

    unpainted: dict[str, Any] = {"strokes": []}
    form = (geometry["columns"], scenario.cells)
    control = panel().claim(name, unpainted, receive, form=form, subject=lambda: visit.scenario)
    script = "".join(map(asset, ("draw.js", "tracks.js", "input.js", "board.js")))
    mount = st.components.v2.component(
        "board", js=script, css=asset("controls.css") + asset("board.css")
    )
    mount(key=control.key, data=data, default=unpainted, on_strokes_change=lambda: None)


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype=kind).tobytes()).decode()


@lru_cache(maxsize=16)
def _geometry(space: Space) -> dict[str, Any]:
    x, y = space.positions().round(3).T.tolist()
    moves = space.moves if isinstance(space, Graph) else ()
    return {
        "shape": {"line": "square", "grid": "square", "hex": "hex"}.get(space.kind, "node"),
        "columns": getattr(space, "columns", space.size),
        "x": x,
        "y": y,
        "edges": [
            [m.origin - 1, m.destination - 1, m.times and list(m.times)]
            for m in moves
            if m.times != ()
        ],
    }
