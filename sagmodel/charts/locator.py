"""The small map on which a visitor clicks a position: the world, or a part of it."""

import math
from functools import lru_cache
from typing import Any

from sagmodel.charts.layers import MARK
from sagmodel.charts.places import packed_lines
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Window
from sagmodel.geo.shorelines import KM_PER_DEGREE, shores_within

ZOOMS = {"World": 180.0, "Region": 18.0, "Coast": 2.4}
"""The degrees of latitude that each shows."""

PIXELS_HIGH = 170


def locator_data(zoom: str, position: Position | None) -> dict[str, Any]:
    """Describe a map twice as wide as high, around a position, which is marked."""
    window = Window(-180.0, -90.0, 180.0, 90.0)
    if position and zoom != "World":
        half = ZOOMS[zoom] / 2
        latitude = min(max(position.latitude, half - 90), 90 - half)
        aside = min(2 * half / math.cos(math.radians(latitude)), 180)
        window = Window(
            position.longitude - aside, latitude - half, position.longitude + aside, latitude + half
        )
    # These are translucent, to suit either theme.
    colours = {"sea": "#80858f2b", "land": "#8c9c5078", "coast": "#727c50", "mark": MARK}
    return {"window": window, "coast": _coast(window), "position": position, "colours": colours}


@lru_cache(maxsize=16)
def _coast(window: Window) -> dict[str, Any]:
    pixel = (window.north - window.south) / PIXELS_HIGH
    # The cut ends of the land fall outside the picture, where their line is not seen.
    wider = Window(
        window.west - 3 * pixel,
        window.south - 3 * pixel,
        window.east + 3 * pixel,
        window.north + 3 * pixel,
    )
    return packed_lines(shores_within(wider, pixel * KM_PER_DEGREE / 2).lines(pixel / 2))
