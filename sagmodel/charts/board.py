"""The board: a canvas of cells that animates and takes a brush, and the data that it draws."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sagmodel._util.arrays import Mask, packed
from sagmodel._util.assets import assets
from sagmodel.charts import _legend
from sagmodel.charts._framing import opening_time, window
from sagmodel.charts._palette import THEMED_RAMPS, THEMES
from sagmodel.charts._scales import FAINT, LEAST, Scale, scales_of
from sagmodel.charts.figure import BLUE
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
from sagmodel.charts.places import place_data
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import Graph, Space

SCRIPT = assets(
    "charts", "shades.js", "draw.js", "tracks.js", "coast.js", "place.js", "input.js", "board.js"
)
"""It defines the class ``Board``, whose ``update`` takes the result of `board_data`."""

STYLE = assets("charts", "controls.css", "board.css")


def board_data(
    scenario: Scenario, reachable: Mask, layers: Sequence[Layer], **options: Any
) -> dict[str, Any]:
    """Describe layers side by side as maps, with a legend, a time slider and small multiples.

    A board that only shows a result is zoomed to where things happen, and opens at a time that has
    something to show.

    Parameters
    ----------
    options
        ``path``: cells by time, to draw. ``caught``: the time at which the path ends in detection.
        ``path_label``: its name in the legend.
        ``tracks``: several paths, each with its ``cells``, ``label`` and ``colour``.
        ``editable``: makes the board a brush, or with ``choices`` a picker.
        ``taps``: a finger's tap paints, even while a swipe scrolls.
        ``choices``: the cells that may be picked at ``time``, which is also the first time shown.
        ``play``: a value whose every change starts the animation. ``closed``: replaces the
        scenario's closures. ``numbered``: print cell numbers, not values. ``pale``: use the faint
        end of the colours only. ``timeline``: whether times run across. ``thumbnail``: draw it
        small and bare. ``compact``: fit half a page. ``large``: for a projector.
        ``kind``: the kind of sensor whose no-drop cells are marked, if not all.
        ``bare``: show no values. ``alike``: so many of the first layers share their scale.
        ``fitted``: be as tall as fits the page, up to its ``--room``; a finger then always paints.
        ``pictured``: draw a submarine on the path, and a buoy in each marked cell.
    """
    closed = options.pop("closed", None)
    closed = scenario._barriers() if closed is None else closed
    kind = options.pop("kind", None)
    is_backdrop = any(options.get(name) for name in ("numbered", "pale"))
    scales = scales_of(scenario, layers, options.get("alike", 0), pale=is_backdrop)
    is_result = not is_backdrop and not any(
        options.get(name) for name in ("editable", "thumbnail", "bare")
    )
    time, part = min(scenario.first_search + 1, len(reachable)), None
    if is_result:
        time = opening_time(layers, time)
    if is_result and is_sea(scenario):
        paths = [options.get("path") or (), *(t["cells"] for t in options.get("tracks") or ())]
        part = window(scenario, layers, scales, (cell for path in paths for cell in path if cell))
    more = _own_signs(options) + ["<span>Zoomed to where things happen.</span>"] * bool(part)
    in_legend = layers
    if options.get("pictured"):
        marked = [layer.marked for layer in layers if layer.marks is not None]
        more += [_legend.entry(name, fill="sensors", style="border-radius:50%") for name in marked]
        in_legend = [replace(layer, marks=None) for layer in layers]
    return {
        **_geometry(scenario.space),
        "times": len(reachable),
        "timeline": not is_map(scenario) and not options.get("numbered"),
        "badges": badges(scenario, kind),
        "meanings": dict(BADGES.values()),
        "state": packed(np.where(closed, 2, reachable), "u1"),
        "place": place_data(scenario, part[2] - part[0] + 1 if part else None),
        "sea": is_sea(scenario),
        "colours": {
            "mark": MARK,
            "land": LAND,
            "sea": SEA,
            "reached": REACHED_SEA,
            "open": OPEN_SEA,
        },
        "themes": THEMES,
        "layers": [_layer_data(*pair, reachable) for pair in zip(layers, scales, strict=True)],
        "signs": _legend.signs_html(
            scenario, reachable, in_legend, closed=closed, kind=kind, more=more
        ),
        "isResult": is_result,
        "window": part,
        "time": time,
        **options,
    }


def _layer_data(layer: Layer, scale: Scale, reachable: Mask) -> dict[str, Any]:
    top = float(np.abs(layer.values).max()) or 1.0
    # An efficiency that is the same all over is left as plain sea.
    is_plain = layer.ramp == "neutral" and len(np.unique(layer.values[reachable])) <= 1
    return {
        "title": layer.title,
        "note": layer.note,
        "ramp": RAMPS[layer.ramp],
        "ramps": {theme: ramps[layer.ramp] for theme, ramps in THEMED_RAMPS.items()},
        "signed": scale.is_signed,
        "top": top,
        "scale": asdict(scale) | {"faint": FAINT, "least": LEAST},
        "isPlain": bool(is_plain),
        "swatches": "" if is_plain else _legend.colours_html(layer.ramp, scale),
        "values": packed(layer.values / top, "<f4"),
        "marks": None if layer.marks is None else packed(layer.marks, "u1"),
    }


def _own_signs(options: dict[str, Any]) -> list[str]:
    """Return the legend's entries for what a board draws over its layers."""
    entries = []
    if options.get("path") is not None:
        label = options.get("path_label", "the target's path")
        entries.append(_legend.line_entry(label, f"3px solid {BLUE}"))
    if options.get("choices") is not None:
        entries.append(_legend.outline_entry("where you can go next"))
    if options.get("caught"):
        entries.append(_legend.entry("detected", "!", "detected", "border-radius:50%"))
    return entries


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
