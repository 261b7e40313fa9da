"""The board: a canvas of cells that animates and takes a brush, and the data that it draws."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from sagmodel._util.arrays import Mask, packed
from sagmodel._util.assets import assets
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

SCRIPT = assets("charts", "draw.js", "tracks.js", "coast.js", "place.js", "input.js", "board.js")
"""It defines the class ``Board``, whose ``update`` takes the result of `board_data`."""

STYLE = assets("charts", "controls.css", "board.css")


def board_data(
    scenario: Scenario, reachable: Mask, layers: Sequence[Layer], **options: Any
) -> dict[str, Any]:
    """Describe layers side by side as maps, with a time slider, a play button and small multiples.

    Parameters
    ----------
    options
        ``path``: cells by time, to draw. ``caught``: the time at which the path ends in detection.
        ``tracks``: several paths, each with its ``cells``, ``label`` and ``colour``.
        ``editable``: makes the board a brush, or with ``choices`` a picker.
        ``taps``: a finger's tap paints, even while a swipe scrolls.
        ``choices``: the cells that may be picked at ``time``, which is also the first time shown.
        ``play``: a value whose every change starts the animation. ``closed``: replaces the
        scenario's closures. ``numbered``: print cell numbers, not values. ``pale``: use the light
        end of the colours only. ``timeline``: whether times run across. ``thumbnail``: draw it
        small and bare. ``compact``: fit half a page. ``large``: for a projector.
        ``kind``: the kind of sensor whose no-drop cells are marked, if not all.
        ``bare``: show no values. ``alike``: so many of the first layers share their scale.
    """
    closed = options.pop("closed", None)
    closed = scenario.closed() if closed is None else closed
    return {
        **_geometry(scenario.space),
        "times": len(reachable),
        "timeline": not is_map(scenario) and not options.get("numbered"),
        "badges": badges(scenario, options.pop("kind", None)),
        "meanings": dict(BADGES.values()),
        "state": packed(np.where(closed, 2, reachable), "u1"),
        "place": place_data(scenario),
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
                "values": packed(layer.values / top, "<f4"),
                "marks": None if layer.marks is None else packed(layer.marks, "u1"),
            }
            for layer in layers
        ],
        "time": min(scenario.first_search + 1, len(reachable)),
        **options,
    }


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
