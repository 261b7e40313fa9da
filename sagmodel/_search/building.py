"""Make the game for a layout.

A cell is open from the time at which the target can have got to any of its water. Land is closed,
but is no obstacle: that would block a straight move which the real target makes round a headland.
"""

from typing import Any

import numpy as np

from sagmodel._search.layouts import Layout
from sagmodel._util.arrays import Mask
from sagmodel.errors import ScenarioError
from sagmodel.geo._current import RealCurrent
from sagmodel.geo._waters import waters_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice, degrees_at
from sagmodel.geo.places import cell_numbers, layout_fields
from sagmodel.scenario import Scenario
from sagmodel.scenario.place import Place

BEACH_KM = 0.5
"""The coastline can be off by so much, so a position that is no farther inland counts as afloat."""

HAIR = 1e-3
"""In cells. A cell that the target misses by less is open, whatever the rounding of positions."""


def game_of(layout: Layout) -> Scenario:
    """Return the game, with the search that it was made from."""
    search, lattice = layout.search, lattice_of(layout)
    position = Position(search.latitude, search.longitude)
    waters = waters_of(lattice, position, search.error_km)
    if waters.ashore > BEACH_KM / layout.cell_km + waters.pixel + layout.radii[0]:
        raise ScenarioError(
            f"position: {position} is on land. Check it: south and west need their letters, or a "
            "minus sign. For a search on land, use Real place on the Maps page."
        )
    clock = {"step_hours": layout.step, "start_time": search.start_time}
    budgets, radii = layout.budgets, np.maximum(layout.radii, waters.ashore)
    is_open = waters.distances <= radii[:, None] + HAIR
    is_open[:, waters.distances.argmin()] = True
    fields: dict[str, Any] = {
        **layout_fields(lattice, {"reach": layout.reach}, clock),
        "name": f"Search from {position}",
        "horizon": layout.horizon,
        "start_cells": cell_numbers(is_open[0]),
        "search_start": layout.first,
        "budget": budgets if len(set(budgets)) > 1 else budgets[0],
        "total_budget": search.sensors,
        "durability": layout.durability,
        "efficiency": layout.efficiency,
        "footprint": [1] * ((layout.rings or 0) + 1),
    }
    if search.evades < 1:
        current = RealCurrent(search.current_knots, search.bearing, search.spread_km)
        fields |= {"drift": current.in_cells(Place(**fields["place"])), "evades": search.evades}
    if search.evades == 0:
        is_open |= np.isfinite(waters.distances)
    game = Scenario(**fields, closures=_closures(is_open), search=search.replace())
    return game.replace(search=search.replace(fingerprint=game._fingerprint()))


def lattice_of(layout: Layout) -> Lattice:
    """Put the middle cell's centre on the position. The map's middle is a quarter cell east."""
    position = Position(layout.search.latitude, layout.search.longitude)
    longitude, latitude = degrees_at(position, np.array([[layout.cell_km / 4, 0]]))[0].round(7)
    return Lattice(
        Position(float(latitude), float(longitude)), layout.cell_km, "hex", *layout.shape
    )


def _closures(is_open: Mask) -> list[dict[str, Any]]:
    """Close each cell until the time at which it opens."""
    last_closed = (~is_open).sum(axis=0)
    return [
        {"cells": cell_numbers(last_closed == time), "to": time}
        for time in np.unique(last_closed[last_closed > 0]).tolist()
    ]
