"""The cells of a lattice that a feature marks, and the values that a raster gives them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sagmodel._util.arrays import Floats, Integers, ratio
from sagmodel.geo.lattice import Lattice, Shape
from sagmodel.geo.libraries import shapely
from sagmodel.io.mapfiles._coverage import _sums_under
from sagmodel.io.mapfiles.contents import Part, Raster
from sagmodel.io.mapfiles.systems import System
from sagmodel.limits import enforce
from sagmodel.scenario.obstacles import CORNERS

SAMPLES_ACROSS, MOST_SAMPLES = 200, 300_000
"""Where a raster's projection tears or bends a tile, as at a pole, its mean is that of so many
points in each direction, within so many on the map."""

_TILE_KM, _MOST_TILES = 10.0, 40_000
"""Cells are cut into tiles so small that their sides stay straight in a raster's projection."""

_MOST_BEND = 0.01
"""A tile is bent if its middle is further from that of its corners than this share of its size."""

_LEAST_COVER = 0.01
"""A cell in which less than this share has data gets no value: that is a neighbour's fringe."""


def cell_finder(lattice: Lattice) -> Callable[[list[Part]], Integers]:
    """Return a call that lists the cells, from 0, that a feature in degrees marks.

    A point marks its cell, and a line each that it crosses. Each polygon marks the cells whose
    centres it holds or, if there is none, the cell in which it lies.
    """
    return partial(_cells, lattice, shapely.STRtree(shapely.polygons(lattice.corners)))


def _cells(lattice: Lattice, tree: Shape, parts: list[Part]) -> Integers:
    found: list[Integers] = [np.zeros(0, dtype=int)]
    areas: list[Shape] = []
    for sort, runs in parts:
        if sort == "point" or (runs[0] == runs[0][0]).all():
            found.append(lattice.cells_at(lattice.to_board(runs[0])))
        elif sort == "line" or len(np.unique(runs[0], axis=0)) < 3:
            line = _on_board(lattice, shapely.LineString(_unwrapped(runs[0])))
            found.append(tree.query(line, "intersects")[1])
        else:
            polygon = _polygon(runs)
            # A "hole" that lies outside the first ring is an area of its own.
            areas += list(shapely.get_parts(polygon)) if runs[1:] else [polygon]
    for area in areas:
        if len(pieces := _on_board(lattice, area)):
            found.append(_cells_of_area(lattice, tree, pieces))
    cells = np.unique(np.concatenate(found))
    return cells[cells >= 0]


def _cells_of_area(lattice: Lattice, tree: Shape, pieces: Shape) -> Integers:
    shapely.prepare(pieces)
    piece, cell = tree.query(pieces)
    if len(held := cell[shapely.contains_xy(pieces[piece], *lattice.centres[cell].T)]):
        return np.asarray(held)
    inner = shapely.point_on_surface(max(pieces, key=shapely.area))
    return lattice.cells_at(shapely.get_coordinates(inner))


def _unwrapped(run: Floats) -> Floats:
    """Go the short way across 180°. A side that runs from −180° to 180° is meant as it stands."""
    steps = np.diff(run[:, 0], prepend=run[0, 0])
    turns = np.where((np.abs(steps) > 180) & (np.abs(steps) != 360), np.round(steps / 360), 0)
    return np.column_stack([run[:, 0] - 360 * np.cumsum(turns), run[:, 1]])


def _polygon(runs: list[Floats]) -> Shape:
    rings = []
    for run in runs:
        ring = _unwrapped(np.vstack([run, run[:1]]))
        if ring[0, 0] != ring[-1, 0]:  # It goes round a pole, so it is closed by way of that.
            pole = np.copysign(90, ring[:, 1].mean())
            ring = np.vstack([ring, [[ring[-1, 0], pole], [ring[0, 0], pole]]])
        if len(ring) > 3:
            rings.append(ring)
    shell, *holes = rings
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    holes = [hole + np.array([360 * np.round((middle - hole[0, 0]) / 360), 0]) for hole in holes]
    # An outline that is drawn by hand often crosses itself.
    return shapely.make_valid(
        shapely.Polygon(shell, holes), method="structure", keep_collapsed=False
    )


def _on_board(lattice: Lattice, shape: Shape) -> Shape:
    """Return the pieces of a shape in degrees that lie on or near the board, projected onto it."""
    west, south, east, north = window = lattice.window
    left, _, right, _ = shape.bounds
    turns = [t for t in range(-720, 721, 360) if west + t <= right and east + t >= left]
    cuts = [shapely.clip_by_rect(shape, west + turn, south, east + turn, north) for turn in turns]
    pieces = shapely.get_parts(np.array(cuts, dtype=object))
    count = int(shapely.length(pieces).sum() / window.longest_line)
    enforce("map_points", count, f"its long lines need {count:,} points", "Simplify its shapes.")
    return shapely.transform(shapely.segmentize(pieces, window.longest_line), lattice.to_board)


def cell_means(lattice: Lattice, raster: Raster, system: System) -> tuple[Floats, Floats]:
    """Return each cell's mean by area, or NaN if it has no data, and the share that is covered."""
    tiles = _tiles(lattice)
    points = np.concatenate([tiles, tiles.mean(axis=1, keepdims=True)], axis=1)
    sums, is_straight = np.zeros((3, len(tiles))), np.ones(len(tiles), dtype=bool)
    for pixels in _in_pixels(lattice, raster, system, points):
        corners, middles = pixels[:, :4], pixels[:, 4]
        with np.errstate(invalid="ignore"):
            bend = np.abs(corners.mean(axis=1) - middles)
            is_straight &= (bend < _MOST_BEND * np.ptp(corners, axis=1)).all(axis=1)
        sums[:, is_straight] += _sums_under(raster.values, corners[is_straight])
    if not is_straight.all():
        sums[:, ~is_straight] = _sampled(lattice, raster, system, tiles[~is_straight])
    total, with_data, covered = sums.reshape(3, lattice.space.size, -1).mean(axis=2)
    means = np.where(with_data < _LEAST_COVER, np.nan, ratio(total, with_data, np.nan))
    return means, np.where(covered < _LEAST_COVER, 0, covered.clip(max=1))


def _tiles(lattice: Lattice) -> Floats:
    """Cut the cells, one after the other, into equal parallelograms. Return their corners."""
    outline = CORNERS[lattice.kind]
    if lattice.kind == "hex":  # Three rhombuses meet at the centre.
        origins, first, second = np.zeros((3, 2)), outline[::2], np.roll(outline[::2], -1, axis=0)
    else:
        origins, first, second = outline[:1], outline[1:2] - outline[0], outline[3:] - outline[0]
    most = np.sqrt(_MOST_TILES / (lattice.space.size * len(origins)))
    across = max(int(min(np.ceil(lattice.cell_km / _TILE_KM), most)), 1)
    steps = (_square(across)[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]) / across
    around = origins[:, None, None] + steps @ np.stack([first, second], axis=1)[:, None]
    return np.asarray(lattice.centres[:, None, None] + around.reshape(-1, 4, 2)).reshape(-1, 4, 2)


def _square(across: int) -> Integers:
    """List the pairs of whole numbers below a bound."""
    return np.indices((across, across)).reshape(2, -1).T


def _in_pixels(lattice: Lattice, raster: Raster, system: System, points: Floats) -> list[Floats]:
    """Return the columns and rows of groups of points on the board.

    In degrees, a group stays together, and is given twice: across the raster's western side, it
    lies at both of its ends.
    """
    flat = system.from_degrees(lattice.to_degrees(points.reshape(-1, 2)))
    places, inverse = [flat.reshape(points.shape)], np.linalg.inv(raster.transform[:, :2])
    with np.errstate(invalid="ignore"):
        if system.is_in_degrees:
            west, x = corners_of(raster)[:, 0].min(), places[0][..., 0]
            x[:] = np.unwrap(x, period=360, axis=1)
            x -= 360 * np.floor((x.max(axis=1, keepdims=True) - west) / 360)
            places.append(places[0] + [360, 0])
        return [(each - raster.transform[:, 2]) @ inverse.T for each in places]


def _sampled(lattice: Lattice, raster: Raster, system: System, tiles: Floats) -> Floats:
    """Estimate what `_sums_under` gives, from points that are spread evenly over each tile."""
    across = max(int(min(SAMPLES_ACROSS, np.sqrt(MOST_SAMPLES / len(tiles)))), 1)
    points = tiles[:, :1] + (_square(across) + 0.5) / across @ (tiles[:, [1, 3]] - tiles[:, :1])
    pixels = _in_pixels(lattice, raster, system, points.reshape(-1, 1, 2))[0]
    column, row = np.floor(pixels[:, 0]).T
    rows, columns = raster.values.shape
    is_on = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
    values = np.full(len(is_on), np.nan)
    values[is_on] = raster.values[row[is_on].astype(int), column[is_on].astype(int)]
    terms = np.array([np.nan_to_num(values), np.isfinite(values), is_on])
    return np.asarray(terms.reshape(3, len(tiles), -1).mean(axis=2))


def corners_of(raster: Raster) -> Floats:
    """Return a raster's corners and the middles of its sides, in its own coordinates."""
    rows, columns = raster.values.shape
    column, row = np.meshgrid([0, columns / 2, columns], [0, rows / 2, rows])
    return np.asarray((raster.transform @ [column.ravel(), row.ravel(), np.ones(9)]).T)
