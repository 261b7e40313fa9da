"""The cells of a lattice that a feature marks, and the values that a raster gives them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sagmodel._util.arrays import Floats, Integers, ratio
from sagmodel.geo.lattice import Lattice, Shape
from sagmodel.geo.libraries import shapely
from sagmodel.io.mapfiles.contents import Part, Raster
from sagmodel.io.mapfiles.systems import System
from sagmodel.limits import enforce

SAMPLES_ACROSS, MOST_SAMPLES = 12, 300_000
"""A cell's value is the mean of so many points in each direction, within so many on the map."""


def cell_finder(lattice: Lattice) -> Callable[[list[Part]], Integers]:
    """Return a call that lists the cells, from 0, that a feature in degrees marks.

    A point marks its cell, and a line each that it crosses. Polygons mark the cells whose centres
    they hold or, if there is none, the cell in which they lie.
    """
    return partial(_cells, lattice, shapely.STRtree(shapely.polygons(lattice.corners)))


def _cells(lattice: Lattice, tree: Shape, parts: list[Part]) -> Integers:
    found: list[Integers] = [np.zeros(0, dtype=int)]
    areas = []
    for sort, runs in parts:
        if sort == "point" or (runs[0] == runs[0][0]).all():
            found.append(lattice.cells_at(lattice.to_board(runs[0])))
        elif sort == "line" or len(np.unique(runs[0], axis=0)) < 3:
            line = _on_board(lattice, shapely.LineString(_unwrapped(runs[0])))
            found.append(tree.query(line, "intersects")[1])
        else:
            areas += list(_on_board(lattice, _polygon(runs)))
    if areas:
        shapely.prepare(areas)
        area, cell = tree.query(areas)
        held = cell[shapely.contains_xy(np.array(areas)[area], *lattice.centres[cell].T)]
        inner = shapely.point_on_surface(max(areas, key=shapely.area))
        found.append(held if len(held) else lattice.cells_at(shapely.get_coordinates(inner)))
    cells = np.unique(np.concatenate(found))
    return cells[cells >= 0]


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
    """Return each cell's mean, or NaN if it has no data, and the share of it that is covered."""
    across = int(min(SAMPLES_ACROSS, np.sqrt(MOST_SAMPLES / lattice.space.size)))
    steps = (np.arange(across) + 0.5) / across - 0.5
    around = np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)
    if lattice.kind == "hex":  # Shrunk to fit between the slanting sides.
        around[:, 1] *= (2 - 2 * np.abs(around[:, 0])) / np.sqrt(3)
    points = (lattice.centres[:, None] + around).reshape(-1, 2)
    x, y = system.from_degrees(lattice.to_degrees(points)).T
    rows, columns = raster.values.shape
    with np.errstate(invalid="ignore"):
        if system.is_in_degrees:
            west = corners_of(raster)[:, 0].min()
            x = (x - west) % 360 + west
        inverse = np.linalg.inv(raster.transform[:, :2])
        column, row = np.floor(inverse @ (np.array([x, y]) - raster.transform[:, 2:]))
    is_on = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
    values = np.full(len(points), np.nan)
    values[is_on] = raster.values[row[is_on].astype(int), column[is_on].astype(int)]
    by_cell = values.reshape(lattice.space.size, -1)
    means = ratio(np.nansum(by_cell, axis=1), np.isfinite(by_cell).sum(axis=1), np.nan)
    return means, is_on.reshape(by_cell.shape).mean(axis=1)


def corners_of(raster: Raster) -> Floats:
    """Return a raster's corners and the middles of its sides, in its own coordinates."""
    rows, columns = raster.values.shape
    column, row = np.meshgrid([0, columns / 2, columns], [0, rows / 2, rows])
    return np.asarray((raster.transform @ [column.ravel(), row.ravel(), np.ones(9)]).T)
