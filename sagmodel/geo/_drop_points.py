"""Where in each cell a sensor really goes: at the centre, unless that is ashore or nearly so.

For a target on land, read "water" as land throughout.
"""

from functools import lru_cache

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel._util.readonly import read_only
from sagmodel.geo._regions import regions_of
from sagmodel.geo.coast import _pixels_in_a_cell, terrain_of
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import shapely
from sagmodel.geo.shorelines import shores_within
from sagmodel.scenario import Scenario

CLEARANCE_KM, MOST_CLEARANCE = 0.4, 0.25
"""The coastline can be off by some hundreds of metres. So a drop keeps so far from it if it can,
or in small cells this share of a cell."""

FINEST_KM = 0.001
"""So that no islet, and no point of the coastline, is left out."""

BATCHES = (1, 40, 200, None)
"""A cell's points are tried from its centre outward, up to each of these counts in turn."""


class _Coast:
    """The full coastline on a board."""

    def __init__(self, lattice: Lattice, terrain: str) -> None:
        self._lattice, self._is_on_land = lattice, terrain == "land"
        shores = shores_within(lattice.window, FINEST_KM)
        points, ends = lattice.to_board(shores.points), np.flatnonzero(shores.is_shore)
        self._shore = shapely.STRtree(shapely.linestrings(points[np.c_[ends - 1, ends]]))
        is_whole = np.bincount(shores.ring)[shores.ring] > 3
        ring = np.unique(shores.ring[is_whole], return_inverse=True)[1]
        outlines = shapely.linearrings(shores.points[is_whole], indices=ring) if len(ring) else []
        self._areas = shapely.polygons(np.array(outlines, dtype=object))
        self._is_lake = ~shapely.is_ccw(np.array(outlines, dtype=object))

    def clearance(self, points: Floats, enough: float) -> Floats:
        """Return each point's distance from the shore, up to `enough`; −1 if it is ashore."""
        is_wet = self._is_land(points) == self._is_on_land
        (near, _), distance = self._shore.query_nearest(
            shapely.points(points[is_wet]), enough, return_distance=True, all_matches=False
        )
        clearance = np.where(is_wet, enough, -1.0)
        clearance[np.flatnonzero(is_wet)[near]] = distance
        return clearance

    def _is_land(self, points: Floats) -> Mask:
        """Test in degrees, where outlines keep their inside even if they hold a pole."""
        degrees, west = self._lattice.to_degrees(points), self._lattice.window.west
        degrees[:, 0] = (degrees[:, 0] - west) % 360 + west
        area, point = shapely.STRtree(shapely.points(degrees)).query(self._areas, "intersects")
        return np.bincount(point, np.where(self._is_lake[area], -1, 1), len(points)) > 0


def drop_points(scenario: Scenario) -> Floats:
    """Return each cell's point for drops, on the board. It is NaN if the cell has no water.

    It is the point nearest the centre that is clear of the shore, in the cell's largest piece of
    water: a pond behind the beach is no place for a buoy. Failing that, it is the clearest there.

    Raises
    ------
    MissingLibraryError
        If this machine has no coastline.
    """
    return _drop_points(Lattice.of(scenario), terrain_of(scenario), scenario.obstacles)


@lru_cache(maxsize=8)
def _drop_points(lattice: Lattice, terrain: str, obstacles: tuple[int, ...]) -> Floats:
    if terrain == "both":
        return lattice.centres
    is_open = ~np.isin(np.arange(lattice.space.size) + 1, obstacles)
    coast, enough = _Coast(lattice, terrain), min(CLEARANCE_KM / lattice.cell_km, MOST_CLEARANCE)
    candidates = _candidates(lattice, terrain, is_open)
    points = np.where(is_open[:, None], np.nan, lattice.centres)
    best = dict.fromkeys(candidates, 0.0)
    for first, last in zip((0, *BATCHES), BATCHES, strict=False):
        tried = {c: own[first:last] for c, own in candidates.items() if best[c] < enough}
        if not tried:
            break
        clearances = coast.clearance(np.concatenate([*tried.values()]), enough)
        ends = np.cumsum([len(own) for own in tried.values()])
        for (cell, own), found in zip(tried.items(), np.split(clearances, ends), strict=False):
            if found.max(initial=0) > best[cell]:
                best[cell], points[cell] = found.max(), own[found.argmax()]
    return read_only(points)


def _candidates(lattice: Lattice, terrain: str, is_open: Mask) -> dict[int, Floats]:
    """List the points of each open cell's largest region, from the centre outward."""
    regions, scale = regions_of(lattice, terrain, is_open), _pixels_in_a_cell(lattice)
    row, column = np.nonzero(np.isin(regions.of_pixel, regions.largest()))
    cell = regions.cell[regions.of_pixel[row, column]]
    points = (np.column_stack([column, row]) + 0.5) / scale + lattice.frame[:2]
    distance = np.linalg.norm(points - lattice.centres[cell], axis=1)
    order = np.lexsort((distance, cell))
    cells, firsts = np.unique(cell[order], return_index=True)
    candidates = {}
    for number, own in zip(cells.tolist(), np.split(order, firsts[1:]), strict=False):
        # The centre lies between pixels, so it belongs to the region if one beside it does.
        centre = lattice.centres[[number]][: int(distance[own[0]] < 1 / scale)]
        candidates[number] = np.concatenate([centre, points[own]])
    return candidates
