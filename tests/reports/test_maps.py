import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from sagmodel import deploy, preset, read_plan, solve
from sagmodel.explorer.positions import solve_position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.outlines import cell_outlines
from sagmodel.reports import exports, html, maps, notebook
from sagmodel.reports.drops import drops_file
from sagmodel.sweeps._definition import Sweep
from tests.support.cases import HOSTILE
from tests.support.places import degrees, game_at, gdal, lattice_at, read_by_gdal

NAME = f"]]></name>&\x01{HOSTILE}"


@pytest.fixture(scope="module")
def solution():
    game = game_at(-16.7, 180, 3, rows=5, columns=5, on="both")
    clock = {"step_hours": 0.5, "start_time": "2030-05-01T06:00+12:00"}
    kinds = [{"name": NAME, "search_start": 3, "budget": 2}]
    return solve(
        game.replace(name=NAME, notes=NAME, place=dict(game.place) | clock, extra_sensors=kinds)
    )


def test_gdal_reads_the_geojson_with_its_values_places_and_times(solution, tmp_path):
    (path := tmp_path / "a.geojson").write_bytes(maps.to_geojson(solution))
    lattice, found = Lattice.of(solution.scenario), np.zeros((2, 4, 25))
    for feature in read_by_gdal(path):
        fields, shape = feature["properties"], shapely.geometry.shape(feature["geometry"])
        row, column = divmod(fields["cell"] - 1, 5)
        assert shape.contains(shapely.Point(degrees(lattice, column - 1.9, 2 - row)))
        assert shape.geom_type == ("MultiPolygon" if column == 2 else "Polygon")
        elapsed = pd.Timestamp(fields["start"]) - pd.Timestamp("2030-04-30T18:00Z")
        assert elapsed == pd.Timedelta(minutes=30 * (fields["time"] - 1))
        found[:, fields["time"] - 1, fields["cell"] - 1] = fields["effort"], fields["occupancy"]
    expected = solution.to_dict()
    assert found == pytest.approx(np.array([expected["effort"], expected["occupancy"]]))
    assert json.loads(path.read_bytes())["title"] == NAME


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize(
    "middle", [(36, -5, 2), (-17, 180, 3), (70, -179, 100), (90, 0, 50), (-89.9, 33, 50)]
)
@pytest.mark.parametrize("side", [4, 5])
def test_outlines_follow_rfc_7946_and_have_a_cell_s_area(middle, kind, side):
    earth = Geod(ellps="WGS84")
    for rings in cell_outlines(lattice_at(*middle, kind, side, side)):
        assert all(shapely.Polygon(r).is_valid and shapely.LinearRing(r).is_ccw for r in rings)
        assert (np.abs(np.vstack(rings)) <= [180, 90]).all()
        area = sum(earth.polygon_area_perimeter(*ring.T)[0] for ring in rings) / 1e6
        assert area == pytest.approx(middle[2] ** 2 * (0.866 if kind == "hex" else 1), rel=0.02)


def test_gdal_reads_the_kml(solution, tmp_path):
    (path := tmp_path / "a.kml").write_bytes(maps.to_kml(solution))
    assert "Occupancy at time 1, 06:00" in gdal("ogrinfo", path)
    found = [f["properties"] for f in read_by_gdal(path, "Effort at time 3, 07:00")]
    assert sum(float(fields["effort"]) for fields in found) == pytest.approx(3, abs=1e-4)
    assert {pd.Timestamp(fields["begin"]) for fields in found} == {
        pd.Timestamp("2030-04-30T19:00Z")
    }
    document = ElementTree.parse(path).getroot()[0]
    assert document[0].text == NAME.replace("\x01", " ")
    assert "<" not in document[1].text  # A viewer shows the description as HTML.


@pytest.mark.parametrize("ending", ["gpx", "kml", "csv"])
def test_gdal_reads_the_drop_list(solution, tmp_path, ending):
    plan = deploy(solution.scenario, 1)
    drops, lattice = plan.drops(1), Lattice.of(solution.scenario)
    (path := tmp_path / f"a.{ending}").write_bytes(drops_file(plan, 1, ending))
    columns = ["-oo", "X_POSSIBLE_NAMES=longitude", "-oo", "Y_POSSIBLE_NAMES=latitude"]
    found = read_by_gdal(path, *{"gpx": ["waypoints"], "kml": [], "csv": columns}[ending])
    assert len(found) == len(drops) > 0
    for feature, drop in zip(found, drops.itertuples(), strict=True):
        point = lattice.to_board(np.array([feature["geometry"]["coordinates"][:2]]))[0]
        assert point == pytest.approx([drop.column - 1, drop.row - 1], abs=1e-3)
        when = feature["properties"][{"gpx": "time", "kml": "begin", "csv": "clock"}[ending]]
        assert pd.Timestamp(when) == solution.scenario.place.moment(drop.time)
    label = solution.scenario.kinds[1].label
    assert any(label in str(text) for f in found for text in f["properties"].values())
    if ending == "csv":
        assert (
            np.ravel(read_plan(path, solution.scenario, notify=print)).sum() == drops["count"].sum()
        )


def test_the_report_has_the_coast_a_scale_positions_and_the_clock():
    report = html.to_html(solve(preset("gibraltar"), gap=0.01)).decode()
    assert re.search(r"<title>Cell 94, 35°57\.6′N 5°36′W</title>", report)
    for words in ("10 km, 5.4 NM", "time 20, 06:45", "GSHHG", 'stroke="#33381c"'):
        assert words in report


def test_the_workbook_notebook_and_explorer_warn_of_the_edge_too():
    game = game_at(40, -40, rows=3, columns=3)
    summary = pd.read_excel(io.BytesIO(exports.to_excel(solve(game))), header=None, index_col=0)
    position = solve_position(Sweep.checked(game, {"budget": [1]}), (1,), None)
    for said in (summary[1]["Caution"], notebook.to_html(solve(game)), position.words["warning"]):
        assert "edge holds the target in" in said
