"""A map's cells on the earth.

There are two planes. *Degrees* are longitude and latitude, in that order. The *board* is that of
`Space.positions`: neighbouring centres are one unit apart, x runs east and y south.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.errors import ScenarioError
from sagmodel.geo.coordinates import Position
from sagmodel.geo.libraries import pyproj, shapely
from sagmodel.scenario import Scenario
from sagmodel.scenario.obstacles import CORNERS
from sagmodel.scenario.spaces import Grid, Hex

Shape = Any
"""One of Shapely's geometries, or an array of them."""

MARGIN = 1.0
"""Shapes are kept for so many cells beyond the outermost centres."""

PIECES = 64
"""A straight line across the map bends in the projection, so it is cut into so many pieces."""


class Window(NamedTuple):
    """A box in degrees. Its longitudes may pass ±180°."""

    west: float
    south: float
    east: float
    north: float

    @property
    def longest_line(self) -> float:
        """The length, in degrees, up to which a line stays straight when it is projected."""
        return min(max(self.east - self.west, self.north - self.south) / PIECES, 1.0)


@cache
def _earth() -> Any:
    return pyproj.Geod(ellps="WGS84")


def offsets_km(middle: Position, degrees: Floats) -> Floats:
    """Project points about a middle, to kilometres east and north."""
    origin = np.broadcast_to(middle[::-1], degrees.shape)
    azimuth, _, metres = _earth().inv(*origin.T.copy(), *degrees.T.copy())
    angle = np.radians(azimuth)
    return np.asarray(np.column_stack([np.sin(angle), np.cos(angle)]) * np.c_[metres] / 1000)


def degrees_at(middle: Position, kilometres: Floats) -> Floats:
    """Undo `offsets_km`."""
    origin, (east, north) = np.broadcast_to(middle[::-1], kilometres.shape), kilometres.T
    azimuth, metres = np.degrees(np.arctan2(east, north)), 1000 * np.hypot(east, north)
    return np.column_stack(_earth().fwd(*origin.T.copy(), azimuth, metres)[:2])


@dataclass(frozen=True)
class Lattice:
    """All that fixes where the cells lie. Cells count from 0."""

    middle: Position
    cell_km: float
    kind: str
    rows: int
    columns: int

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Return the lattice of a game with a place."""
        place, space = scenario.place, scenario.space
        if place is None or not isinstance(space, Grid | Hex):
            raise ScenarioError(
                "place: this game has none of the positions that a map needs, as it is not set in "
                "a real place. Choose one on the Maps page, or with `sagmodel place`."
            )
        return cls(
            Position(place.latitude, place.longitude), place.cell_km, space.kind, *space.shape
        )

    @cached_property
    def space(self) -> Grid | Hex:
        """The cells, with moves to their neighbours."""
        return (Hex if self.kind == "hex" else Grid)(rows=self.rows, columns=self.columns)

    @cached_property
    def centres(self) -> Floats:
        """The cells' centres on the board."""
        return self.space.positions()

    @cached_property
    def corners(self) -> Floats:
        """The corners on the board, by cell."""
        return np.asarray(self.centres[:, None] + CORNERS[self.kind])

    @cached_property
    def frame(self) -> tuple[float, float, float, float]:
        """The left, top, right and bottom of the board, with its margin."""
        right, bottom = (self.centres.max(axis=0) + MARGIN).tolist()
        return -MARGIN, -MARGIN, right, bottom

    def to_board(self, degrees: Floats) -> Floats:
        """Project points onto the board."""
        east_and_south = offsets_km(self.middle, degrees) * [1, -1] / self.cell_km
        return np.asarray(self.centres.max(axis=0) / 2 + east_and_south)

    def to_degrees(self, points: Floats) -> Floats:
        """Return the longitudes and latitudes of points on the board."""
        east_and_south = points - self.centres.max(axis=0) / 2
        return degrees_at(self.middle, east_and_south * [1, -1] * self.cell_km)

    def point_at(self, position: Position) -> Floats:
        """Return a position's point on the board."""
        return np.asarray(self.to_board(np.array([position[::-1]]))[0])

    def position_of(self, cell: int) -> Position:
        """Return the position of a cell's centre."""
        longitude, latitude = self.to_degrees(self.centres[[cell]])[0].tolist()
        return Position(latitude, longitude)

    def cells_at(self, points: Floats) -> Integers:
        """Return the cell under each point of the board, or −1 beyond the map."""
        x, y = points.T
        if self.kind == "hex":  # The nearer of the nearest centres in the rows above and below.
            height = np.sqrt(3) / 2
            rows = np.floor(y / height) + np.c_[[0, 1]]
            columns = np.round(x - rows % 2 / 2)
            nearer = np.hypot(columns + rows % 2 / 2 - x, rows * height - y).argmin(axis=0)
            row, column = np.choose(nearer, rows), np.choose(nearer, columns)
        else:
            row, column = np.floor(y + 0.5), np.floor(x + 0.5)
        is_on = (row >= 0) & (row < self.rows) & (column >= 0) & (column < self.columns)
        return np.where(is_on, row * self.columns + column, -1).astype(int)

    @cached_property
    def window(self) -> Window:
        """A box that holds the frame. If that holds a pole, the box goes all the way round."""
        left, top, right, bottom = self.frame
        frame = shapely.box(*self.frame)
        edge = shapely.segmentize(frame, max(right - left, bottom - top) / PIECES)
        longitude, latitude = self.to_degrees(shapely.get_coordinates(edge)).T
        pole = Position(90.0 if self.middle.latitude > 0 else -90.0, 0.0)
        if frame.intersects(shapely.Point(self.point_at(pole))):
            latitude = np.append(latitude, pole.latitude)
            return Window(-180.0, latitude.min(), 180.0, latitude.max())
        longitude = np.unwrap(longitude, period=360)
        return Window(longitude.min(), latitude.min(), longitude.max(), latitude.max())
