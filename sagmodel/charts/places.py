"""What a picture of a real place has besides its cells: coast, scale bar, positions and clock."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, packed
from sagmodel.geo.coast import shores_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import MissingLibraryError
from sagmodel.scenario import Scenario
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, duration_text

COAST, ASHORE = "#33381c", "#7d8c4a38"
"""The true coastline, and the tint of the true land."""

BOARD_PIXELS = 450


def scale_bar(lattice: Lattice) -> tuple[float, str]:
    """Return a round length of at most a quarter of the map's width, in cells and in words."""
    return _scale_bar(lattice.cell_km, lattice.columns)


def _scale_bar(cell_km: float, columns: float) -> tuple[float, str]:
    most = cell_km * max(columns, 2) / 4
    decade = 10.0 ** math.floor(math.log10(most))
    km = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= most)
    return km / cell_km, f"{km:g} km, {float(f'{km / KM_PER_NAUTICAL_MILE:.3g}'):g} NM"


def coast_lines(lattice: Lattice, pixels: int) -> list[list[Floats]]:
    """Return the stretches of each outline on the board, fine enough for a picture's width."""
    try:
        return shores_of(lattice).lines(0.6 * max(lattice.rows, lattice.columns) / pixels)
    except MissingLibraryError:
        return []  # The game does not depend on them.


def centres_in_degrees(lattice: Lattice) -> Floats:
    """Return each cell's longitude and latitude, or none if this machine cannot project."""
    try:
        return lattice.to_degrees(lattice.centres)
    except MissingLibraryError:
        return np.zeros((0, 2))


def packed_lines(outlines: list[list[Floats]]) -> dict[str, Any]:
    """Return outlines for a script: all their points, and the length of each stretch."""
    lines = [line for outline in outlines for line in outline]
    return {
        "points": packed(np.vstack([np.zeros((0, 2)), *lines]), "<f4"),
        "lengths": [[len(line) for line in outline] for outline in outlines],
    }


def place_data(scenario: Scenario, columns: float | None = None) -> dict[str, Any] | None:
    """Describe a game's place for the board, if it has one. A zoomed map shows fewer `columns`."""
    if scenario.place is None:
        return None
    lattice = Lattice.of(scenario)
    return _on_board(lattice) | {
        "scale": _scale_bar(lattice.cell_km, columns or lattice.columns),
        "clock": scenario.place.clock(scenario.horizon),
    }


@lru_cache(maxsize=32)
def _on_board(lattice: Lattice) -> dict[str, Any]:
    return {
        "coast": packed_lines(coast_lines(lattice, BOARD_PIXELS)),
        "degrees": packed(centres_in_degrees(lattice), "<f8"),
        "colours": [COAST, ASHORE],
    }


def place_sentence(scenario: Scenario) -> str:
    """Say where and when a game with a place is played."""
    lattice, place = Lattice.of(scenario), scenario.place
    said = f"The map lies around {lattice.middle}, with cells {lattice.cell_km:g} km apart."
    if place and place.step_hours:
        said += f" A step lasts {duration_text(place.step_hours)}."
    if place and (start := place.moment(1)):
        said += f" Time 1 begins at {start:%H:%M %Z} on {start:%d %B %Y}."
    return said


def cell_titles(scenario: Scenario) -> list[str]:
    """Name each cell, with its position."""
    degrees = centres_in_degrees(Lattice.of(scenario)).tolist()
    positions = [f", {Position(y, x)}" for x, y in degrees] or [""] * scenario.cells
    return [f"Cell {cell}{position}" for cell, position in enumerate(positions, start=1)]


def with_coast(spec: dict[str, Any], scenario: Scenario, pixels: int) -> dict[str, Any]:
    """Add the coast and a scale bar to a Vega-Lite map, or to each of several in facets."""
    if scenario.place is None:
        return spec
    if "facet" in spec:
        return spec | {"spec": with_coast(spec["spec"], scenario, pixels)}
    lattice = Lattice.of(scenario)
    lines = [line for outline in coast_lines(lattice, pixels) for line in outline]
    length, label = scale_bar(lattice)
    axes = {name: spec["layer"][0]["encoding"][name] for name in "xy"}
    shore = [
        {"x": line[:, 0].round(3).tolist(), "y": line[:, 1].round(3).tolist(), "line": number}
        for number, line in enumerate(lines)
    ]
    coast: dict[str, Any] = {
        "data": {"values": shore},
        "transform": [{"flatten": ["x", "y"]}],
        "mark": {
            "type": "line",
            "color": COAST,
            "strokeWidth": 0.8,
            "clip": True,
            "order": False,
            "strokeJoin": "round",
        },
        "encoding": axes | {"detail": {"field": "line"}},
    }
    bar: dict[str, Any] = {
        "data": {"values": [{"x": -0.5, "end": length - 0.5, "y": lattice.frame[3] - 0.4}]}
    }
    beneath = {"color": COAST, "yOffset": 9}
    rule = {
        "mark": {"type": "rule", "strokeWidth": 3, **beneath},
        "encoding": axes | {"x2": {"field": "end"}},
    }
    words = {
        "mark": {
            "type": "text",
            "text": label,
            "align": "left",
            "dx": 5,
            "fontSize": 10,
            **beneath,
        },
        "encoding": axes | {"x": axes["x"] | {"field": "end"}},
    }
    added = [
        layer | {"mark": layer["mark"] | {"aria": False}}
        for layer in (coast, bar | rule, bar | words)
    ]
    return spec | {"layer": [*spec["layer"], *added]}
