"""The two parts that run in the browser: the board of cells, and the Copy link button."""

import base64
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.arrays import Mask
from sagmodel.charts.layers import MARK, RAMPS, Layer, badges
from sagmodel.scenario import Scenario
from sagmodel.spaces import Graph, Space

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


def board(
    key: str,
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
        ``choices``: the cells that may be picked at ``time``, which is also the first time shown.
        ``play``: a value whose every change starts the animation. ``closed``: replaces the
        scenario's closures. ``numbered``: print cell numbers, not values. ``thumbnail``: draw it
        small and bare.
    """
    closed = options.pop("closed", None)
    closed = scenario.closed() if closed is None else closed
    data = {
        **_geometry(scenario.space),
        "times": len(reachable),
        "timeline": scenario.space.kind in {"line", "ring"} and not options.get("numbered"),
        "badges": badges(scenario),
        "state": _packed(np.where(closed, 2, reachable), "u1"),
        "mark": MARK,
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
        "time": min(scenario.search_start + 1, len(reachable)),
        **options,
    }

    def receive() -> None:
        """Take the strokes not yet seen; the browser repeats recent ones, as reruns can merge."""
        for stroke in st.session_state[key].get("strokes") or []:
            if on_stroke and stroke["id"] > st.session_state.get(f"{key}:seen", 0):
                st.session_state[f"{key}:seen"] = stroke["id"]
                times, cells = reachable.shape
                on_stroke(
                    [
                        (t + 1, i + 1)
                        for t, i in stroke["sites"]
                        if t in range(times) and i in range(cells)
                    ]
                )

    script = asset("draw.js") + asset("board.js")
    mount = st.components.v2.component(
        "board", js=script, css=asset("controls.css") + asset("board.css")
    )
    mount(key=key, data=data, on_strokes_change=receive)


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype=kind).tobytes()).decode()


@lru_cache(maxsize=16)
def _geometry(space: Space) -> dict[str, Any]:
    x, y = space.positions().round(3).T.tolist()
    moves = space.moves if isinstance(space, Graph) else ()
    return {
        "shape": {"line": "square", "grid": "square", "hex": "hex"}.get(space.kind, "node"),
        "x": x,
        "y": y,
        "edges": [
            [m.origin - 1, m.destination - 1, m.times and list(m.times)]
            for m in moves
            if m.times != ()
        ],
    }
