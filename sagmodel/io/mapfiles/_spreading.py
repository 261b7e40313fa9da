"""How a feature's weight, or a raster's, is shared among a lattice's cells."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.geo.lattice import Lattice, Shape, _earth
from sagmodel.geo.libraries import shapely
from sagmodel.io.mapfiles._coverage import _areas, _sums_under
from sagmodel.io.mapfiles.contents import Part, Raster
from sagmodel.io.mapfiles.marking import (
    _MOST_BEND,
    MOST_SAMPLES,
    SAMPLES_ACROSS,
    _in_pixels,
    _on_board,
    _polygon,
    _square,
    _tiles,
    _unwrapped,
)
from sagmodel.io.mapfiles.systems import System

_MEAN_RADIUS_KM = 6371.0

_PIECES = 200
"""To be measured on the earth, a shape is cut into sides of at most this part of its outline."""

_WHOLE = 0.999
"""If so much is found on the map, the rest is the error of measuring."""

_LEAST = 1e-7
"""A smaller share is where a border that follows a cell's side strays across it."""


def _share_finder(lattice: Lattice) -> Callable[[list[Part]], Floats]:
    """Return a call that gives each cell's share of a feature in degrees.

    The share is that of its area or, if it has none, of its length, or else of its points. What
    lies off the map is missing from the sum.
    """
    return partial(_shares, lattice, shapely.STRtree(shapely.polygons(lattice.corners)))


def _shares(lattice: Lattice, tree: Shape, parts: list[Part]) -> Floats:
    areas, lines, points = [], [], []
    for sort, runs in parts:
        is_area = sort == "polygon" and len(np.unique(runs[0], axis=0)) > 2
        if sort == "point" or (runs[0] == runs[0][0]).all():
            points.append(runs[0][0])
        elif is_area and (polygon := _polygon(runs)).area:
            areas.append(polygon)
        else:
            lines.append(shapely.LineString(_unwrapped(runs[0])))
    if areas:
        found = sum(_square_km_by_cell(lattice, tree, area) for area in areas)
        return _tidied(np.asarray(found) / sum(map(_square_km, areas)))
    if lines:
        found = sum(_metres_by_cell(lattice, tree, line) for line in lines)
        whole = sum(_earth().geometry_length(_finely(line)) for line in lines)
        return _tidied(np.asarray(found) / (whole or 1))
    cells = lattice.cells_at(lattice.to_board(np.array(points)))
    return _by_cell(lattice, cells[cells >= 0], np.ones((cells >= 0).sum())) / len(points)


def _tidied(shares: Floats) -> Floats:
    shares = np.where(shares > _LEAST, shares, 0)
    return shares / shares.sum() if shares.sum() > _WHOLE else shares


def _by_cell(lattice: Lattice, cells: Integers, amounts: Floats) -> Floats:
    return np.bincount(cells, amounts, lattice.space.size).astype(float)


def _finely(shape: Shape) -> Shape:
    return shapely.segmentize(shape, max(shape.length / _PIECES, 1e-9))


def _square_km(area: Shape) -> float:
    """Measure a polygon whose sides are straight in degrees, in an equal-area projection."""
    earth = _earth()
    eccentricity = np.sqrt(earth.es)

    def projected(degrees: Floats) -> Floats:
        sine = np.sin(np.radians(degrees[:, 1]))
        height = sine / (1 - earth.es * sine**2) + np.arctanh(eccentricity * sine) / eccentricity
        return np.column_stack([np.radians(degrees[:, 0]), height * (1 - earth.es) / 2])

    return float(shapely.transform(_finely(area), projected).area * (earth.a / 1000) ** 2)


def _square_km_by_cell(lattice: Lattice, tree: Shape, area: Shape) -> Floats:
    pieces = shapely.make_valid(_on_board(lattice, area), method="structure", keep_collapsed=False)
    shapely.prepare(pieces)
    piece, cell = tree.query(pieces, "intersects")
    shared = tree.geometries[cell]
    is_cut = ~shapely.contains_properly(pieces[piece], shared)
    shared[is_cut] = shapely.intersection(pieces[piece[is_cut]], shared[is_cut])
    # The map's projection stretches areas, the more the farther they are from its middle.
    away = np.linalg.norm(lattice.centres[cell] - lattice.centres.max(axis=0) / 2, axis=1)
    shrinking = np.sinc(away * lattice.cell_km / _MEAN_RADIUS_KM / np.pi)
    return _by_cell(lattice, cell, shapely.area(shared) * lattice.cell_km**2 * shrinking)


def _metres_by_cell(lattice: Lattice, tree: Shape, line: Shape) -> Floats:
    """Measure side by side, so that a way that is taken twice counts twice."""
    points, piece = shapely.get_coordinates(_on_board(lattice, line), return_index=True)
    starts = np.flatnonzero((np.diff(piece) == 0) & np.diff(points, axis=0).any(axis=1))
    if not len(starts):
        return np.zeros(lattice.space.size)
    degrees = lattice.to_degrees(points)
    metres = np.array(_earth().line_lengths(*degrees.T.copy()))[starts]
    sides = shapely.linestrings(np.stack([points[starts], points[starts + 1]], axis=1))
    side, cell = tree.query(sides, "intersects")
    within = shapely.length(shapely.intersection(sides[side], tree.geometries[cell]))
    within /= shapely.length(sides)[side]
    within /= np.maximum(np.bincount(side, within, len(sides)), 1)[side]  # It may follow a border.
    return _by_cell(lattice, cell, within * metres[side])


def _raster_shares(lattice: Lattice, raster: Raster, system: System) -> Floats:
    """Return each cell's share of the sum of a raster's pixels. A pixel is shared by area."""
    tiles = _tiles(lattice)
    points = np.concatenate([tiles, tiles.mean(axis=1, keepdims=True)], axis=1)
    masses, is_straight = np.zeros(len(tiles)), np.ones(len(tiles), dtype=bool)
    for pixels in _in_pixels(lattice, raster, system, points):
        corners, middles = pixels[:, :4], pixels[:, 4]
        with np.errstate(invalid="ignore"):
            bend = np.abs(corners.mean(axis=1) - middles)
            is_straight &= (bend < _MOST_BEND * np.ptp(corners, axis=1)).all(axis=1)
        corners = corners[is_straight]
        masses[is_straight] += _sums_under(raster.values, corners)[0] * _areas(corners)
    if not is_straight.all():
        masses[~is_straight] = _sampled_masses(lattice, raster, system, tiles[~is_straight])
    return _tidied(masses.reshape(lattice.space.size, -1).sum(axis=1) / np.nansum(raster.values))


def _sampled_masses(lattice: Lattice, raster: Raster, system: System, tiles: Floats) -> Floats:
    """Estimate the masses in bent tiles: at each of many points, the value times the pixels."""
    across = max(int(min(SAMPLES_ACROSS, np.sqrt(MOST_SAMPLES / 3 / len(tiles)))), 1)
    nudge = 0.01
    steps = (_square(across)[:, None] + 0.5 + [[0, 0], [nudge, 0], [0, nudge]]) / across
    points = tiles[:, :1] + steps.reshape(-1, 2) @ (tiles[:, [1, 3]] - tiles[:, :1])
    masses = np.zeros(len(tiles) * across**2)
    for pixels in _in_pixels(lattice, raster, system, points.reshape(-1, 3, 2)):
        pixels = np.where(np.isfinite(pixels).all(axis=(1, 2), keepdims=True), pixels, -1)
        is_on = ((pixels[:, 0] >= 0) & (pixels[:, 0] < raster.values.shape[::-1])).all(axis=1)
        column, row = pixels[is_on, 0].astype(int).T
        covered = np.abs(np.linalg.det((pixels[is_on, 1:] - pixels[is_on, :1]) / nudge))
        masses[is_on] += np.nan_to_num(raster.values[row, column]) * covered
    return np.asarray(masses.reshape(len(tiles), -1).sum(axis=1))
