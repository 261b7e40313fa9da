"""Games at places, and GDAL's commands as an independent reader and writer of map files."""

import json
import shutil
import subprocess

import numpy as np
import pytest
import shapely
from pyproj import Proj

from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import new_game
from sagmodel.geo.shorelines import _rings


def lattice_at(latitude, longitude, cell_km=2.0, kind="grid", rows=9, columns=9):
    return Lattice(Position(latitude, longitude), cell_km, kind, rows, columns)


def game_at(*where, on="sea", **size):
    return new_game(lattice_at(*where, **size), 4, on)


def degrees(lattice, east, north):
    """Return the longitude and latitude so many cells from the middle, by PROJ's projection."""
    middle = {"lat_0": lattice.middle.latitude, "lon_0": lattice.middle.longitude}
    metres = 1000 * lattice.cell_km
    return list(Proj(proj="aeqd", ellps="WGS84", **middle)(east * metres, north * metres, True))


def is_land(points):
    """Ask the whole outlines about each point, with no window, thinning or picture."""
    rings, depth = _rings(), np.zeros(len(points))
    is_near = (rings.box[:, :2] <= points.max(axis=0)) & (rings.box[:, 2:] >= points.min(axis=0))
    for at in np.flatnonzero(is_near.all(axis=1)):
        outline = shapely.Polygon(rings.points[rings.start[at] :][: rings.length[at]])
        depth += shapely.contains_xy(outline, *points.T) * (-1 if rings.level[at] == 2 else 1)
    return depth > 0


def gdal(command, *arguments):
    if not shutil.which(command):
        pytest.skip("needs GDAL's commands, from gdal-bin")
    words = [command, *map(str, arguments)]
    return subprocess.run(words, check=True, capture_output=True, encoding="utf-8").stdout


def read_by_gdal(path, *layer):
    return json.loads(gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, *layer))["features"]
