"""A map's cells as KML geometry, one by one or joined."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.geo.lattice import Lattice, Shape
from sagmodel.geo.libraries import shapely
from sagmodel.geo.outlines import DECIMALS, cell_outlines
from sagmodel.reports.markup import element, text


class CellShapes:
    """The shapes of a lattice's cells, which count from 0. All are cut at 180°."""

    def __init__(self, lattice: Lattice) -> None:
        self._outlines = cell_outlines(lattice)

    def of_cell(self, cell: int) -> str:
        """Write one cell."""
        return self._written[cell]

    def of_cells(self, cells: Integers) -> str:
        """Write the area that some cells cover, without the borders between them."""
        joined = shapely.union_all(self._polygons[cells], grid_size=10.0**-DECIMALS)
        parts = shapely.orient_polygons(shapely.get_parts(joined))
        return _geometry(
            [_polygon(*map(shapely.get_coordinates, shapely.get_rings(part))) for part in parts]
        )

    @cached_property
    def _written(self) -> list[str]:
        return [_geometry([_polygon(ring) for ring in rings]) for rings in self._outlines]

    @cached_property
    def _polygons(self) -> Shape:
        return np.array(
            [shapely.MultiPolygon(list(map(shapely.Polygon, rings))) for rings in self._outlines]
        )


def _geometry(polygons: Sequence[str]) -> str:
    return polygons[0] if len(polygons) == 1 else element("MultiGeometry", *polygons)


def _polygon(outline: Floats, *holes: Floats) -> str:
    inner = [element("innerBoundaryIs", _ring(hole)) for hole in holes]
    return element("Polygon", element("outerBoundaryIs", _ring(outline)), *inner)


def _ring(points: Floats) -> str:
    written = " ".join(f"{x:.6f},{y:.6f}" for x, y in points.tolist())
    return element("LinearRing", text("coordinates", written))
