"""The outlines of a map's cells in degrees, as GeoJSON and KML need them."""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import shapely

WIDEST_PLAIN = 2.0
"""A cell that spans more degrees of longitude has sides that bend, and gets points along them."""

POINTS_ON_A_SIDE = 16
DECIMALS = 6


def cell_outlines(lattice: Lattice) -> list[list[Floats]]:
    """Return each cell as closed, anticlockwise rings: one, or two if it is cut at 180°."""
    closed = np.concatenate([lattice.corners, lattice.corners[:, :1]], axis=1)
    plain = lattice.to_degrees(closed.reshape(-1, 2)).reshape(closed.shape)
    outlines = []
    for corners, ring in zip(closed, plain, strict=True):
        if np.ptp(ring[:, 0]) > WIDEST_PLAIN:
            outlines.append(_cut(_bent(lattice, corners)))
        else:
            is_right = shapely.is_ccw(shapely.linearrings(ring))
            outlines.append([(ring if is_right else ring[::-1]).round(DECIMALS)])
    return outlines


def _bent(lattice: Lattice, corners: Floats) -> Floats:
    """Follow a cell's sides, with longitudes that run on past 180°."""
    fine = shapely.segmentize(shapely.linestrings(corners), 1 / POINTS_ON_A_SIDE)
    longitude, latitude = lattice.to_degrees(shapely.get_coordinates(fine)).T
    ring = np.column_stack([np.unwrap(longitude, period=360), latitude])
    if abs(ring[0, 0] - ring[-1, 0]) > 180:  # It goes round a pole.
        pole = np.copysign(90, latitude[0])
        return np.vstack([ring, [[ring[-1, 0], pole], [ring[0, 0], pole]]])
    return ring


def _cut(ring: Floats) -> list[Floats]:
    whole = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
    pieces = [
        shapely.transform(
            shapely.clip_by_rect(whole, turn - 180, -91, turn + 180, 91),
            lambda points, turn=turn: points - [turn, 0],
        )
        for turn in (-360, 0, 360)
    ]
    joined = shapely.union_all(shapely.set_precision(pieces, 10.0**-DECIMALS))
    parts = shapely.orient_polygons(shapely.get_parts(joined))
    return [shapely.get_coordinates(part.exterior).round(DECIMALS) for part in parts]
