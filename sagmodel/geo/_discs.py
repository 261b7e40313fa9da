"""Where a real search's sensors go, so that a buoy's disc covers all the water in its cell.

In open water that is the centre. By a shore it may be another point, or no one point may do. The
cell then has several, whose discs cover its water between them, and a buoy goes to one by lot. In
open cells that are larger than the disc, a buoy goes anywhere within range of the cell, by lot.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.geo._drop_points import CLEARANCE_KM, MOST_CLEARANCE, _Coast
from sagmodel.geo._waters import Waters, waters_of
from sagmodel.geo.coast import _pixels_in_a_cell
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario import Scenario

CORNER = 3**-0.5
"""The distance from a hexagon's centre to its corners, in cells."""

PRINTING_KM = 0.015
"""A position in hundredths of a minute is off by less than this, which comes off the range."""

SWEEPERS_RANGE = 1.5
"""A sensor that sweeps a cell is dropped within so many cells of all its water."""

MARGIN_PIXELS = 1.5
"""A disc must reach so far past a pixel's middle, to cover all the water that it stands for."""

TRIED_ACROSS, OFFSHORE_KM = 6, 0.05
"""By a shore, so many points across a cell are tried. In creeks, so are points just offshore."""


def usable_km(range_km: float) -> float:
    """Return the range that a buoy has around the position that is printed for it."""
    return range_km - PRINTING_KM


def can_cover_shores(lattice: Lattice, radius: float) -> bool:
    """Tell whether a disc is large enough, against the pixels, to be fitted to a shore."""
    return radius * _pixels_in_a_cell(lattice) >= 2 * MARGIN_PIXELS


def scattered_chance(radius: float) -> float:
    """Return the chance that a disc covers a point of a cell, if it lies anywhere within range."""
    return (radius / (radius + CORNER)) ** 2


@dataclass(frozen=True)
class Discs:
    """The places for drops on a board. Lengths are in cells.

    Attributes
    ----------
    is_open
        The cells whose drops go to the centre or, if the disc is too small, are scattered about it.
    by_shore
        For each other cell that can be covered, the points among which a drop is drawn.
    """

    lattice: Lattice
    radius: float
    is_open: Mask
    by_shore: dict[int, Floats]

    def chances(self) -> Floats:
        """Return, by cell, the least chance that its drop covers any one point of its water."""
        in_the_open = 1.0 if self.radius >= CORNER else scattered_chance(self.radius)
        chances = np.where(self.is_open, in_the_open, 0.0)
        for cell, points in self.by_shore.items():
            chances[cell] = 1 / len(points)
        return chances

    def covers(self, cells: Integers, others: Integers) -> Mask:
        """Mark the pairs in which a drop for one cell is sure to cover all of the other."""
        points = self.lattice.centres.copy()
        for cell, own in self.by_shore.items():
            points[cell] = own[0]
        farthest = np.linalg.norm(self.lattice.corners[others] - points[cells, None], axis=2)
        return np.asarray((self.chances()[cells] == 1) & (farthest.max(axis=1) <= self.radius))

    def draw(self, cells: Integers, random: np.random.Generator) -> Floats:
        """Return a point on the board for each of some drops, given by their cells."""
        points = self.lattice.centres[cells]
        if self.radius < CORNER:
            distance = (self.radius + CORNER) * np.sqrt(random.random(len(cells)))
            angle = 2 * np.pi * random.random(len(cells))
            points += distance[:, None] * np.c_[np.cos(angle), np.sin(angle)]
        for drop, cell in enumerate(cells.tolist()):
            if cell in self.by_shore:
                points[drop] = random.choice(self.by_shore[cell])
        return points


def has_discs(scenario: Scenario) -> bool:
    """Tell whether a game was made for a real search, and still has the hexagons that it got."""
    return bool(scenario.search and scenario.place and scenario.space.kind == "hex")


def discs_of(scenario: Scenario) -> Discs:
    """Return the places for drops in a game that `has_discs`."""
    lattice, search = Lattice.of(scenario), scenario.search
    assert search
    radius = usable_km(search.range_km) / lattice.cell_km if search.range_km else SWEEPERS_RANGE
    return _discs(lattice, Position(search.latitude, search.longitude), search.error_km, radius)


@lru_cache(maxsize=8)
def _discs(lattice: Lattice, position: Position, error_km: float, radius: float) -> Discs:
    waters = waters_of(lattice, position, error_km)
    if waters.is_open_sea:
        return Discs(lattice, radius, np.ones(lattice.space.size, dtype=bool), {})
    if np.isinf(waters.ashore):
        return Discs(lattice, radius, np.zeros(lattice.space.size, dtype=bool), {})
    coast, enough = _Coast(lattice, "sea"), min(CLEARANCE_KM / lattice.cell_km, MOST_CLEARANCE)
    room = enough + (radius + CORNER) * (radius < CORNER)
    is_open = (coast.clearance(lattice.centres, room) >= room) & waters.holds(lattice.centres)
    is_by_shore = np.isfinite(waters.distances) & ~is_open
    if not (is_by_shore.any() and can_cover_shores(lattice, radius)):
        return Discs(lattice, radius, is_open, {})
    return Discs(lattice, radius, is_open, _by_shore(waters, coast, is_by_shore, radius, enough))


def _by_shore(
    waters: Waters, coast: _Coast, cells: Mask, radius: float, enough: float
) -> dict[int, Floats]:
    """Choose the points for some cells. A cell that cannot be covered is left out."""
    from scipy.spatial import KDTree

    lattice, reach = waters.lattice, radius - MARGIN_PIXELS * waters.pixel
    water = np.concatenate([waters.points_in(cells), waters.shore])
    in_cell = defaultdict(list)
    for point, cell in enumerate(lattice.cells_at(water).tolist()):
        in_cell[cell].append(point)
    is_near = KDTree(lattice.centres[cells]).query(lattice.centres)[0] < 1.1
    every = max(int(min(1 / TRIED_ACROSS, reach / 2) / waters.pixel), 1)
    aside = OFFSHORE_KM / lattice.cell_km * waters.normals
    offshore = np.concatenate([waters.shore + aside, waters.shore - aside])
    tried = np.concatenate([waters.points_in(is_near, every), offshore])
    clearance = coast.clearance(tried, enough)
    is_usable = (clearance > PRINTING_KM / lattice.cell_km) & waters.holds(tried)
    tried, clearance, chosen = tried[is_usable], clearance[is_usable], {}
    tree = KDTree(tried)
    for cell in np.flatnonzero(cells).tolist():
        centre = lattice.centres[cell]
        near = np.array(tree.query_ball_point(centre, min(reach, CORNER) + CORNER), dtype=int)
        near = near[np.lexsort([np.linalg.norm(tried[near] - centre, axis=1), -clearance[near]])]
        if len(points := _cover(water[in_cell[cell]], tried[near], reach)):
            chosen[cell] = points
    return chosen


def _cover(water: Floats, tried: Floats, reach: float) -> Floats:
    """Pick few points that have all the water within reach, earlier ones first; or else none."""
    from scipy.spatial.distance import cdist

    covers = cdist(tried, water) <= reach
    if not (covers.size and covers.any(axis=0).all()):
        return np.zeros((0, 2))
    picked = []
    while covers.size:
        picked.append(int(covers.sum(axis=1).argmax()))
        covers = covers[:, ~covers[picked[-1]]]
    return tried[picked]
