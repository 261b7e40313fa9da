"""A prior from a raster or from features. The map is 9 × 9 cells, and its middle is cell 41."""

import io
import json

import numpy as np
import pytest
import shapefile

from sagmodel import ScenarioError
from sagmodel.geo.lattice import Lattice
from sagmodel.io.mapfiles import _read_weights
from sagmodel.io.mapfiles._prior import _prior_of
from tests.io.map_samples import zipped
from tests.support.places import degrees, game_at

GAME = game_at(-40, -20)
MAP = Lattice.of(GAME)


def ring(west, south, east, north, lattice=MAP):
    corners = [(west, south), (west, north), (east, north), (east, south), (west, south)]
    return [degrees(lattice, *corner) for corner in corners]


def feature(sort, coordinates, **properties):
    return {"geometry": {"type": sort, "coordinates": coordinates}, "properties": properties}


def area(*sides, **properties):
    return feature("Polygon", [ring(*sides)], **properties)


def chances(content, game=GAME, names=None, projection=""):
    if isinstance(content, list):
        content = json.dumps({"type": "FeatureCollection", "features": content})
    data = content.encode() if isinstance(content, str) else content
    overlay = _read_weights("file", data, Lattice.of(game), projection)
    prior, remarks = _prior_of(overlay, game, names)
    assert all(weight == float(f"{weight:.4g}") for weight in prior)
    found = {cell: weight / sum(prior) for cell, weight in enumerate(prior, 1) if weight}
    return found, " ".join(remarks)


def near(expected):
    return pytest.approx(expected, abs=1e-3)


def grid(west, south, size, rows):
    header = f"ncols {len(rows[0])} nrows {len(rows)} xllcorner {west} yllcorner {south}"
    return f"{header} cellsize {size} " + " ".join(str(value) for row in rows for value in row)


def test_an_area_s_weight_is_spread_by_area_and_overlaps_add_up():
    features = [area(0.25, 0, 1.25, 0.2, POA="60%"), area(0.9, 0, 1.1, 0.1, poa=0.4, name="b")]
    found, said = chances([*features, area(2, 2, 3, 3)])
    assert found == near({41: 0.15, 42: 0.85})
    assert said.endswith("its POA says. Features with no POA were left out: 1 of 3.")
    assert chances(features, names=["b"])[0] == {42: 1}


def test_points_and_lines_are_equally_likely_and_a_way_back_counts_twice():
    line = [degrees(MAP, east, 1) for east in (0, 1, 0.5)]
    points = [degrees(MAP, 0, 0), degrees(MAP, -1, 0)]
    found, said = chances([feature("LineString", line), feature("MultiPoint", points)])
    assert found == near({32: 1 / 6, 33: 1 / 3, 40: 0.25, 41: 0.25})
    assert "equally likely" in said and "left out" not in said


def test_a_hole_gets_nothing():
    holed = feature("Polygon", [ring(-1.4, -0.2, 1.4, 0.2), ring(-0.5, -0.1, 0.5, 0.1)])
    assert chances([holed])[0] == near({40: 18 / 46, 41: 10 / 46, 42: 18 / 46})


def test_weight_that_the_target_cannot_have_is_left_out_and_said():
    game = GAME.replace(obstacles=[44], closures=[{"cells": [43], "from": 1, "to": 1}])
    found, said = chances([area(1.75, -0.2, 11.75, 0.2)], game)
    assert found == {45: 1}
    assert "72.5% off the map and 10.0% on obstacles and 7.50% in cells that are closed" in said


@pytest.mark.parametrize(("where", "kind"), [((-40, 180, 2), "hex"), ((60, -20, 300), "grid")])
def test_an_area_on_the_map_is_whole_at_180_degrees_and_on_a_large_map(where, kind):
    game = game_at(*where, kind=kind, on="both")
    found, said = chances([feature("Polygon", [ring(-3, -2, 3, 2, Lattice.of(game))])], game)
    assert len(found) > 24 and not said


def test_weights_in_kml_and_in_a_shapefile():
    rings = {0.75: ring(0, 0, 0.2, 0.2), 0.25: ring(1, 0, 1.3, 0.3)}
    placemarks = "".join(
        f'<Placemark><ExtendedData><Data name="POC"><value>{weight}</value></Data></ExtendedData>'
        f"<Point><coordinates>{points[0][0]},{points[0][1]}</coordinates></Point></Placemark>"
        for weight, points in rings.items()
    )
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files) as writer:
        writer.field("WEIGHT", "F", 10, 3)
        for weight, points in rings.items():
            writer.poly([points])
            writer.record(weight)
    archive = zipped({f"a.{ending}": file.getvalue() for ending, file in files.items()})
    for content in (f"<kml>{placemarks}</kml>", archive):
        assert chances(content)[0] == near({41: 0.75, 42: 0.25})


def test_a_raster_s_mass_is_summed_and_not_averaged():
    border = degrees(MAP, 0.5, 0)[0]
    raster = grid(border - 0.0025, -40, 0.001, [[1, 1, 4, 2, -9999], [1, 1, 0, 0, -9999]])
    assert chances(raster) == (near({41: 0.6, 42: 0.4}), "")


def test_a_pixel_that_is_larger_than_the_map_is_shared_by_area():
    found, said = chances(grid(-20.5, -40.5, 1, [[5]]))
    assert len(found) == 81 and found[41] == near(1 / 81)
    assert f"{100 - 100 * 18 * 18 / (111.03 * 85.39):.1f}% off the map" in said


def test_a_raster_around_a_pole_keeps_its_mass():
    game = game_at(90, 0, 100, on="both")
    overlay = _read_weights("file", grid(-180, 87, 1, np.ones((3, 360))).encode(), Lattice.of(game))
    assert overlay.values.sum() == pytest.approx(1, abs=0.005)
    # The pixels thin out as 1 / r, whose integral over a square is 4 asinh(1) times its side.
    assert overlay.values[40] == pytest.approx(400 * np.arcsinh(1) / (2 * np.pi * 335.1), rel=0.02)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (grid(-20, -40, 0.01, [[1, -2]]), "cannot be negative, but a pixel has -2"),
        (grid(-20, -40, 0.01, [[0, -9999]]), "all of its pixels are 0"),
        (grid(20, 40, 0.01, [[1]]), "no weight on the map. It is around 40°"),
        ([area(0, 0, 1, 1, weight=-1, name="a")], "its weight for 'a' is negative"),
        ([area(0, 0, 1, 1, probability="high")], "is not a number"),
        ([area(0, 0, 1, 1, weight=0)], "is 0 for every chosen feature"),
        ([area(1, 0, 1.2, 0.2)], "all of its weight on obstacles"),
    ],
)
def test_a_file_is_refused_by_its_cause(content, cause):
    with pytest.raises(ScenarioError, match=f"^file: .*{cause}"):
        chances(content, GAME.replace(obstacles=[42]))
