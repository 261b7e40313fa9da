"""A solution's KML file has no more features than Google Earth on the web edits."""

from collections import defaultdict
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from sagmodel import deploy, preset, solve
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import new_game
from sagmodel.reports import _merging, maps
from sagmodel.reports.drops import drops_file
from tests.support.places import lattice_at, read_by_gdal

KML = "{http://www.opengis.net/kml/2.2}"
CLOCK = {"step_hours": 1, "start_time": "2030-05-01T00:00Z"}


def solved_at(*where, horizon, **size):
    game = new_game(lattice_at(*where, **size), horizon, "both")
    return solve(game.replace(place=dict(game.place) | CLOCK), gap=0.1)


def document_of(solution):
    return ElementTree.fromstring(maps.to_kml(solution))[0]


def count_features(document):
    kinds = {f"{KML}{kind}" for kind in ("Document", "Folder", "Placemark")}
    return sum(each.tag in kinds for each in document.iter())


def fields_of(placemark):
    return {data.get("name"): data[0].text for data in placemark.iter(f"{KML}Data")}


def totals_by_time(document, name):
    totals = defaultdict(float)
    for fields in map(fields_of, document.iter(f"{KML}Placemark")):
        if value := fields.get(name, fields.get(f"total_{name}")):
            totals[fields["time"]] += float(value)
    return totals


def test_a_map_of_41_by_41_over_24_times_is_merged_and_loses_nothing():
    solution = solved_at(40, -40, rows=41, columns=41, horizon=24)
    document = document_of(solution)
    assert count_features(document) <= 10_000
    assert "are merged into one shape" in document.findtext(f"{KML}description")
    for name in ("effort", "occupancy"):
        table, totals = np.array(solution.to_dict()[name]), totals_by_time(document, name)
        found = [totals[str(time)] for time in range(1, 25)]
        assert found == pytest.approx(table.sum(axis=1), abs=1e-6 * table.max() * 41**2)


def test_cells_stay_apart_up_to_the_limit_and_the_efforts_longest(monkeypatch):
    solution = solve(preset("gibraltar"), gap=0.01)
    document = document_of(solution)
    assert "merged" not in document.findtext(f"{KML}description")
    for merged in ["the occupancy", "the effort and the occupancy"]:
        before, count = maps.to_kml(solution), count_features(document)
        monkeypatch.setattr(_merging, "MOST_FEATURES", count)
        assert maps.to_kml(solution).count(b"<Placemark>") == before.count(b"<Placemark>")
        monkeypatch.setattr(_merging, "MOST_FEATURES", count - 1)
        document = document_of(solution)
        assert count_features(document) < count
        assert f"So in {merged}, the cells" in document.findtext(f"{KML}description")


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize("middle", [(36, -5, 0.01), (-17, 180, 3), (90, 0, 50)])
def test_gdal_finds_each_cell_in_the_shape_of_its_shade(monkeypatch, tmp_path, middle, kind):
    monkeypatch.setattr(_merging, "MOST_FEATURES", 111)
    solution = solved_at(*middle, kind, horizon=6)
    (path := tmp_path / "a.kml").write_bytes(maps.to_kml(solution))
    lattice, values = Lattice.of(solution.scenario), solution.target.occupancy[-1]
    inside = shapely.points(lattice.to_degrees(lattice.centres + 0.1))
    covered = np.zeros(len(values), dtype=int)
    for feature in read_by_gdal(path, "Occupancy at time 6, 05:00"):
        fields, shape = feature["properties"], shapely.geometry.shape(feature["geometry"])
        holds = shape.contains(inside)
        assert shape.is_valid
        assert holds.sum() == int(fields["cells"])
        assert values[holds].min() == float(fields["least_occupancy"])
        assert values[holds].max() == float(fields["largest_occupancy"])
        area = Geod(ellps="WGS84").geometry_area_perimeter(shape)[0] / (1000 * middle[2]) ** 2
        assert area == pytest.approx(holds.sum() * (0.866 if kind == "hex" else 1), rel=0.02)
        covered += holds
    assert (covered == (values > 1e-6)).all()


def test_times_are_merged_last_and_keep_their_clock(monkeypatch):
    monkeypatch.setattr(_merging, "MOST_FEATURES", 60)
    document = document_of(solved_at(40, -40, horizon=20))
    assert count_features(document) <= 60
    assert "the mean of up to 7 times" in document.findtext(f"{KML}description")
    assert totals_by_time(document, "occupancy") == pytest.approx(
        {"1 to 7": 1, "8 to 14": 1, "15 to 20": 1}, abs=1e-4
    )
    begin, end = (pd.Timestamp(each.text) for each in [*document.iter(f"{KML}TimeSpan")][-1])
    assert (begin.hour, end.hour) == (14, 20)


@pytest.mark.parametrize(("horizon", "times"), [(555, 1), (556, 2), (5000, 10)])
def test_a_game_with_every_shade_at_every_time_fits(horizon, times):
    table = np.tile(np.linspace(0.01, 1, 50), (horizon, 1))
    merging = _merging.least_merging({"effort": table, "occupancy": table}, maps.SHADES)
    assert merging == _merging.Merging(("effort", "occupancy"), times)
    assert 3 + 2 * len(table[::times]) * (1 + maps.SHADES) <= 10_000


def test_a_list_of_more_than_10_000_drops_is_merged_by_time_and_keeps_each_position():
    game = new_game(lattice_at(40, -40, rows=25, columns=25), 20, "both")
    plan = deploy(game.replace(start_cells=list(range(1, 626)), budget=625, cap=1), 1)
    drops = plan.drops(7)
    assert len(drops) > 10_000
    document = ElementTree.fromstring(drops_file(plan, 7, "kml"))[0]
    assert count_features(document) <= 10_000
    assert "share one placemark" in document.findtext(f"{KML}description")
    for placemark, (time, rows) in zip(
        document.iter(f"{KML}Placemark"), drops.groupby("time"), strict=True
    ):
        assert fields_of(placemark) == {"time": str(time), "count": str(rows["count"].sum())}
        points = [each.text.split(",") for each in placemark.iter(f"{KML}coordinates")]
        expected = rows[["longitude", "latitude"]].to_numpy()
        assert np.array(points, float) == pytest.approx(expected, abs=1e-6)
