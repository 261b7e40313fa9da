"""Games at real places: a new one, and the cells that are marked in it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.errors import ScenarioError
from sagmodel.geo.coast import obstacles_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.shorelines import RESOLUTION_KM
from sagmodel.scenario import Scenario

ROLES = ("start_cells", "obstacles", "shelters", "goals", "depots", "no_drop")
"""The fields in which a map file's features can be marked."""

USUAL_REACH = {"grid": 1.5, "hex": 1.0}
USUAL_SEARCH_START, USUAL_DURABILITY = 3, 2


def new_game(lattice: Lattice, horizon: int, terrain: str, **clock: Any) -> Scenario:
    """Return a game in which the target flees from the open cell nearest the middle."""
    bare = Scenario(
        **layout_fields(lattice, {"reach": USUAL_REACH.get(lattice.kind)}, clock),
        horizon=horizon,
        start_cells=[1],
    )
    obstacles = natural_obstacles(lattice, terrain)
    return bare.replace(
        obstacles=cell_numbers(obstacles),
        start_cells=[nearest_open(lattice, obstacles, lattice.centres.max(axis=0) / 2)],
        search_start=min(USUAL_SEARCH_START, bare.horizon),
        durability=USUAL_DURABILITY,
    )


def layout_fields(
    lattice: Lattice, space: Mapping[str, Any], clock: Mapping[str, Any]
) -> dict[str, Any]:
    """Return a lattice as a scenario's fields."""
    size = {"kind": lattice.kind, "rows": lattice.rows, "columns": lattice.columns}
    where = {**lattice.middle._asdict(), "cell_km": lattice.cell_km}
    return {"space": {**space, **size}, "place": {**clock, **where}}


def natural_obstacles(lattice: Lattice, terrain: str) -> Mask:
    """Mark the coast's obstacles, and refuse a map that has no other cells."""
    obstacles = obstacles_of(lattice, terrain)
    if obstacles.all():
        other = "land" if terrain == "sea" else "water"
        raise ScenarioError(
            f"place: every cell around {lattice.middle} is mostly {other}, and the target moves "
            f"on {terrain}. Check the position, or let it move on "
            f"{'land' if terrain == 'sea' else 'sea'}."
        )
    return obstacles


def cell_numbers(cells: Mask) -> list[int]:
    """List the marked cells, from 1."""
    return list((np.flatnonzero(cells) + 1).tolist())


def nearest_open(lattice: Lattice, obstacles: Mask, point: Floats) -> int:
    """Return the open cell, from 1, that is nearest a point of the board."""
    if obstacles.all():
        raise ScenarioError(
            "obstacles: would cover every cell, leaving the target nowhere to be. Use fewer."
        )
    distance = np.linalg.norm(lattice.centres - point, axis=1).round(9)
    return int(np.where(obstacles, np.inf, distance).argmin()) + 1


def start_at(scenario: Scenario, field: str, position: Position) -> int:
    """Return the cell, from 1, for a start that is given by its position."""
    lattice = Lattice.of(scenario)
    point = lattice.point_at(position)
    cell = int(lattice.cells_at(point[None])[0]) + 1
    if not cell:
        raise ScenarioError(
            f"{field}: {position} lies off the map around {lattice.middle}. Choose a "
            "position on it."
        )
    if cell in scenario.obstacles:
        nearest = nearest_open(lattice, scenario.mask(scenario.obstacles), point)
        raise ScenarioError(
            f"{field}: {position} lies in cell {cell}, which is an obstacle. The nearest open "
            f"cell is at {lattice.position_of(nearest - 1)}."
        )
    return cell


def fine_cells_warning(lattice: Lattice) -> str:
    """Say so if the cells are smaller than what the coastline can tell apart."""
    if lattice.cell_km >= 2 * RESOLUTION_KM:
        return ""
    return "The coastline can be off by some hundreds of metres, which is more than a cell."


def marked(scenario: Scenario, role: str, cells: Iterable[int]) -> tuple[dict[str, Any], list[str]]:
    """Return the changes that give one of `ROLES` to some cells, and remarks on them.

    The cells replace the starts, and are added to any other role's.
    """
    cells, obstacles = set(cells), set(scenario.obstacles)
    if role == "obstacles":
        changes = {role: sorted(obstacles | cells)}
        if cells.issuperset(set(scenario.start_cells) - obstacles):
            lattice = Lattice.of(scenario)
            was = lattice.centres[scenario.start_cells[0] - 1]
            changes["start_cells"] = [nearest_open(lattice, scenario.mask(changes[role]), was)]
            return changes, ["The start is an obstacle now, so it moved to the nearest open cell."]
        return changes, []
    if role in {"start_cells", "goals"} and cells <= obstacles:
        raise ScenarioError(
            f"{role}: all of these cells are obstacles, where the target never is. Use smaller "
            "cells, or let the target move on both land and sea."
        )
    remarks = []
    if covered := len(cells & obstacles):
        marked_as = "no-drop cells" if role == "no_drop" else role.replace("_", " ")
        remarks.append(
            f"Obstacles cover {covered} of the {len(cells)} cells marked as {marked_as}."
        )
    kept = () if role == "start_cells" else getattr(scenario, role)
    return {role: sorted(cells.union(kept))}, remarks
