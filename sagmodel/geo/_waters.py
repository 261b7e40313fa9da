"""The water that is joined to a position, and how far a boat must go to get into each cell.

Everything here errs towards more water and shorter ways. A pixel that the shoreline touches counts
as water, so a channel stays open however narrow it is.
"""

from functools import cached_property, lru_cache

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask, ranges
from sagmodel.geo._drop_points import FINEST_KM
from sagmodel.geo.coast import _pixels_in_a_cell, picture_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import shapely
from sagmodel.geo.shorelines import shores_within

MOST_BLOCKS = 250
"""Ways round land are measured on so many blocks of pixels across the map."""

ZIGZAG = 1.083
"""A way in straight and diagonal steps is at most so many times as long as the true line."""


class Waters:
    """The water on a board that is joined to a position. Lengths are in cells.

    Attributes
    ----------
    start, error
        The position on the board, and how far from it in a straight line a boat may start.
    shore, normals
        Points along the water's shore, at most a pixel apart, and a unit vector across it at each.
    is_open_sea
        Whether the board has no land. There are then no pixels.
    ashore
        How far the position lies from the water.
    """

    def __init__(self, lattice: Lattice, position: Position, error_km: float) -> None:
        self.lattice, self.start = lattice, lattice.point_at(position)
        self.pixel, self.error = 1 / _pixels_in_a_cell(lattice), error_km / lattice.cell_km
        shores = shores_within(lattice.window, FINEST_KM)
        self.is_open_sea, self.ashore = not len(shores.points), 0.0
        self.shore = self.normals = np.zeros((0, 2))
        if not self.is_open_sea:
            self._trace_shore(lattice.to_board(shores.points), np.flatnonzero(shores.is_shore))
            self._flood()

    def _trace_shore(self, points: Floats, ends: Integers) -> None:
        along = points[ends] - points[ends - 1]
        length = np.linalg.norm(along, axis=1)
        pieces = np.ceil(length / self.pixel).astype(int)
        line, piece = ranges(np.zeros(len(pieces), dtype=int), pieces)
        shore = points[ends - 1][line] + along[line] * (piece / pieces[line])[:, None]
        is_on_map = self.lattice.cells_at(shore) >= 0
        self.shore, line = shore[is_on_map], line[is_on_map]
        self.normals = along[line][:, ::-1] * [1, -1] / length[line, None]

    def _flood(self) -> None:
        """Keep the piece of water that is nearest the start, and any sea that it may start in.

        A piece that is joined to the sea off the board comes to its edge, and a pond does not.
        """
        from scipy import ndimage

        is_land, self._cell = picture_of(self.lattice)
        self._is_wet = ~is_land & (self._cell >= 0)
        self._is_wet[self._pixels_at(self.shore)] = True
        if not self._is_wet.any():
            self.ashore = np.inf
            return
        piece = ndimage.label(self._is_wet, np.ones((3, 3)))[0]
        wet_pieces = piece[self._is_wet]
        distances = np.linalg.norm(self._points_of(self._is_wet) - self.start, axis=1)
        self.ashore = 0.0 if self.holds(self.start[None])[0] else float(distances.min())
        is_near = distances <= max(self.error, self.ashore) + self.pixel
        at_edge = piece[ndimage.binary_dilation(self._cell < 0, border_value=1)]
        kept = [wet_pieces[distances.argmin()], *np.intersect1d(wet_pieces[is_near], at_edge)]
        is_start = is_near & np.isin(wet_pieces, kept)
        self._starts = tuple(index[is_start] for index in np.nonzero(self._is_wet))
        self._is_wet = np.isin(piece, kept)
        is_joined = self.holds(self.shore)
        self.shore, self.normals = self.shore[is_joined], self.normals[is_joined]

    def _pixels_at(self, points: Floats) -> tuple[Integers, Integers]:
        column, row = np.floor((points - self.lattice.frame[:2]) / self.pixel).astype(int).T
        height, width = self._cell.shape
        return row.clip(0, height - 1), column.clip(0, width - 1)

    def _points_of(self, pixels: Mask) -> Floats:
        row, column = np.nonzero(pixels)
        return np.asarray((np.c_[column, row] + 0.5) * self.pixel + self.lattice.frame[:2])

    def holds(self, points: Floats) -> Mask:
        """Mark the points that lie in a pixel of this water."""
        if self.is_open_sea:
            return np.ones(len(points), dtype=bool)
        return np.asarray(self._is_wet[self._pixels_at(points)])

    def points_in(self, cells: Mask, every: int = 1) -> Floats:
        """Return the middles of this water's pixels in some cells, or of `every` so many across."""
        is_taken = np.zeros(self._cell.shape, dtype=bool)
        is_taken[::every, ::every] = True
        return self._points_of(is_taken & self._is_wet & np.append(cells, False)[self._cell])

    @cached_property
    def distances(self) -> Floats:
        """For each cell, at most the error and the shortest way to its water; infinite if dry."""
        cells = shapely.polygons(self.lattice.corners)
        straight = shapely.distance(cells, shapely.Point(self.start))
        return np.asarray(straight if self.is_open_sea else np.maximum(straight, self._by_water()))

    def _by_water(self) -> Floats:
        side = -(-max(self._cell.shape) // MOST_BLOCKS)
        row, column = np.nonzero(self._is_wet)
        is_wet = np.zeros([-(-size // side) for size in self._cell.shape], dtype=bool)
        is_wet[row // side, column // side] = True
        steps = _steps_from(is_wet, *(index // side for index in self._starts))
        length = self.error + (steps / ZIGZAG - 2) * side * self.pixel
        least = np.full(self.lattice.space.size + 1, np.inf)  # The last is for what is off the map.
        np.minimum.at(least, self._cell[row, column], length[row // side, column // side])
        blocks = tuple(index // side for index in self._pixels_at(self.shore))
        np.minimum.at(least, self.lattice.cells_at(self.shore), length[blocks])
        return least[:-1]


def _steps_from(is_open: Mask, rows: Integers, columns: Integers) -> Floats:
    """Return the shortest way from any of some blocks to each, in straight and diagonal steps."""
    from scipy import sparse
    from scipy.sparse.csgraph import dijkstra

    padded = np.pad(is_open, 1)
    width, blocks, links = padded.shape[1], np.flatnonzero(padded).astype(np.int32), []
    for step, length in ((1, 1.0), (width, 1.0), (width - 1, 2**0.5), (width + 1, 2**0.5)):
        origins = blocks[padded.ravel()[blocks + step]]
        links.append((np.full(len(origins), length), origins, origins + step))
    lengths, origins, ends = map(np.concatenate, zip(*links, strict=True))
    graph = sparse.csr_array((lengths, (origins, ends)), (padded.size, padded.size))
    starts = np.unique((rows + 1) * width + columns + 1)
    steps = dijkstra(graph, directed=False, indices=starts, min_only=True)
    return np.asarray(steps.reshape(padded.shape)[1:-1, 1:-1])


@lru_cache(maxsize=4)
def waters_of(lattice: Lattice, position: Position, error_km: float) -> Waters:
    """Return the water around a position."""
    return Waters(lattice, position, error_km)
