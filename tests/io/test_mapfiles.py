import contextlib
import json
import os
from functools import partial

import numpy as np
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st

from sagmodel import LimitError, ScenarioError
from sagmodel.io.mapfiles import read_overlay
from sagmodel.workers.jobs import Task
from sagmodel.workers.pool import Pool
from tests.io.map_samples import MAP, box, marks, read, zipped
from tests.support.places import degrees, gdal, lattice_at
from tests.support.samples import sample_size

CELLS = {
    "buoy": (31,),
    "line": (1, 2, 3, 12),
    "ring": (61, 62, 63, 70, 72, 79, 80, 81),
    "dot": (41,),
}


def features(lattice=MAP):
    shapes = {
        "buoy": ("Point", degrees(lattice, -1.2, 1.3)),
        "line": ("LineString", [degrees(lattice, *p) for p in [(-4, 4), (-2, 4), (-2, 3)]]),
        "ring": (
            "Polygon",
            [box(lattice, 1.7, -4.3, 4.3, -1.7), box(lattice, 2.7, -3.3, 3.3, -2.7)],
        ),
        "dot": ("Polygon", [box(lattice, 0.1, 0.1, 0.3, 0.3)]),
    }
    listed = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": t, "coordinates": c}}
        for name, (t, c) in shapes.items()
    ]
    return {"type": "FeatureCollection", "features": listed}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The same features, as GDAL writes them in each format."""
    folder = tmp_path_factory.mktemp("maps")
    (source := folder / "plain.geojson").write_text(json.dumps(features()))
    gdal("ogr2ogr", "-t_srs", "EPSG:3857", folder / "mercator.geojson", source)
    gdal("ogr2ogr", "-f", "KML", folder / "a.kml", source)
    gdal("ogr2ogr", "-f", "LIBKML", folder / "a.kmz", source)
    for name in CELLS:
        where = f"name = '{name}'"
        if name in {"buoy", "line"}:
            sort = "POINT" if name == "buoy" else "LINESTRING"
            gdal("ogr2ogr", "-nlt", sort, "-where", where, folder / f"gps-{name}.gpx", source)
        gdal("ogr2ogr", "-t_srs", "EPSG:32625", "-where", where, folder / f"{name}.shp", source)
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    shapes = {f"in/{name}": data for name, data in files.items() if name.split(".")[0] in CELLS}
    files["shapes.zip"] = zipped(shapes | {"__MACOSX/in/._dot.shp": b"junk"})
    files["bare.zip"] = zipped({name: data for name, data in shapes.items() if "prj" not in name})
    return files


@pytest.mark.parametrize(
    "name", ["plain.geojson", "mercator.geojson", "a.kml", "a.kmz", "shapes.zip"]
)
def test_every_format_marks_the_same_cells(written, name):
    assert marks(written[name]) == CELLS


def test_gpx_has_points_and_routes(written):
    for name in ("buoy", "line"):
        assert marks(written[f"gps-{name}.gpx"]) == {name: CELLS[name]}


@pytest.mark.parametrize("middle", [(-16.7, 180), (65, -179.99), (89.99, 0), (-78, 165)])
def test_shapes_across_180_degrees_and_near_a_pole(middle):
    lattice = lattice_at(*middle)
    found = marks(features(lattice), lattice)
    # So near a pole, a line that is straight in degrees bends away from the drawn one.
    assert found["buoy"] == CELLS["buoy"] if middle[0] > 89 else found == CELLS


def test_longitudes_may_run_to_360():
    assert marks({"type": "Point", "coordinates": [329.8, 40.5, 0, 0]}) == {"feature 1": (41,)}


def test_quirks_of_other_programs():
    def ring(*sides):
        points = " ".join(f"{x}, {y},0" for x, y in box(MAP, *sides))
        return f"<LinearRing><coordinates>\n{points}\n</coordinates></LinearRing>"

    outer = f"<outerBoundaryIs>{ring(-2.4, -0.4, 2.4, 0.4)}</outerBoundaryIs>"
    holes = ring(-1.2, -0.2, -0.8, 0.2) + ring(0.8, -0.2, 1.2, 0.2)
    inner = f"<innerBoundaryIs>{holes}</innerBoundaryIs>"
    track = "<gx:Track><gx:coord>-30.2 40.5 0</gx:coord></gx:Track>"
    link = "<NetworkLink><href>/a.kml</href></NetworkLink>"
    places = "".join(
        f"<Placemark><name>é</name>{shape}</Placemark>"
        for shape in (f"<Polygon>{outer}{inner}</Polygon>", track, "")
    )
    overlay = read(f"\n<kml><Document>{places}{link}</Document></kml>".encode("utf-16"))
    assert overlay.cells(["é"]) == [39, 41, 43]
    assert overlay.cells(["é (2)"]) == [41]
    assert overlay.notes == (
        "Network links are not followed.",
        "Features without a position were left out: 1.",
    )


def test_a_declared_code_page_is_used_and_a_guessed_one_is_noted():
    gpx = '<gpx><wpt lat="40.5" lon="-30.2"><name>Буй</name></wpt></gpx>'
    declared = f'<?xml version="1.0" encoding="windows-1251"?>{gpx}'
    assert marks(declared.encode("cp1251")) == {"Буй": (41,)}
    assert "Windows-1252" in read(gpx.encode("cp1251")).notes[0]


def test_a_missing_projection_is_named_and_can_be_given(written):
    unsaid = json.loads(written["mercator.geojson"])
    del unsaid["crs"]
    for content, code, why in [
        (written["bare.zip"], "32625", "no .prj"),
        (unsaid, "epsg:3857", "no crs"),
    ]:
        with pytest.raises(
            ScenarioError, match=f"not degrees, and its projection is missing.*{why}"
        ):
            read(content)
        assert marks(content, projection=code) == CELLS


def test_swapped_axes_are_named_and_can_be_undone():
    point = {"type": "Point", "coordinates": [40.5, -30.2]}
    with pytest.raises(ScenarioError, match="axes seem to be swapped"):
        read(point).cells()
    assert read(point, swap=True).cells() == [41]
    with pytest.raises(ScenarioError, match=r"swapped.*latitude of 140°"):
        read({"type": "Point", "coordinates": [41, 140]})


def test_a_layer_off_the_map_says_where_it_is():
    overlay = read(features(), lattice_at(41.5, -30.2))
    with pytest.raises(
        ScenarioError, match=r"off the map\. It is around 40°29.*N 30°11.*W, 111 km"
    ):
        overlay.cells()
    assert overlay.extent.width_km == pytest.approx(16.6, abs=0.1)


VALUES = np.arange(81.0).reshape(9, 9) / 10
OWN_PROJECTION = "+proj=aeqd +lat_0=40.5 +lon_0=-30.2 +ellps=WGS84"


def geotiff(values=VALUES, tags=None, **options):
    profile = {"crs": OWN_PROJECTION, "transform": rasterio.Affine(2000, 0, -9000, 0, -2000, 9000)}
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", 9, 9, 1, dtype=values.dtype, **profile | options) as tiff:
            tiff.write(values, 1)
            tiff.update_tags(ns="OVERVIEWS", **tags or {})
        return file.read()


@pytest.mark.parametrize("kind", ["float32", "float64"])
@pytest.mark.parametrize("compress", ["none", "lzw"])
def test_a_geotiff_gives_each_cell_its_value_and_nodata_is_named(kind, compress):
    holed = np.where(VALUES == 4, -9999, VALUES).astype(kind)
    overlay = read(geotiff(holed, nodata=-9999, compress=compress))
    assert overlay.efficiency(no_data=99) == [99 if v == 4 else v for v in VALUES.ravel()]
    assert overlay.notes == ("Cells with only NoData: 1.",)


def test_values_are_rounded_down_and_undeclared_nodata_is_refused():
    assert read(geotiff(np.full((9, 9), 2 / 3))).efficiency()[0] == 0.6666
    with pytest.raises(ScenarioError, match=r"cannot be negative.*NoData"):
        read(geotiff(VALUES - 1)).efficiency()
    with pytest.raises(ScenarioError, match="all of its pixels are NoData"):
        read(geotiff(np.zeros((9, 9)), nodata=0))


GRID = (
    "ncols 2\nNROWS 2\nxllcorner -31.2\nyllcorner 39.5\ncellsize 1\nNODATA_value -1\n1 2.5\n3 -1\n"
)


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.replace("corner -31.2", "center -30.7").replace("corner 39.5", "center 40"),
        GRID.replace("-31.2", "328.8").replace("\n", "\r\n"),
        GRID.replace(".", ","),
    ],
    ids=["corner", "centre", "0 to 360", "decimal commas"],
)
def test_an_ascii_grid(text):
    overlay = read(text)
    assert [overlay.efficiency()[cell] for cell in (0, 8, 72, 80)] == [1, 2.5, 3, 0]
    assert "projection is missing" in overlay.notes[0]


def test_gdal_s_ascii_grid_takes_its_projection_from_the_zip(tmp_path):
    (tmp_path / "a.tif").write_bytes(geotiff())
    gdal("gdal_translate", "-of", "AAIGrid", tmp_path / "a.tif", tmp_path / "b.asc")
    files = {path.name: path.read_bytes() for path in tmp_path.glob("b.*")}
    assert read(zipped(files)).efficiency() == list(VALUES.ravel())
    with pytest.raises(ScenarioError, match="projection is missing"):
        read(files["b.asc"])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_no_file_makes_a_reader_open_another(tmp_path, written):
    """Whoever opened the pipe would wait for ever, so a worker does the reading."""
    os.mkfifo(other := tmp_path / "other")
    source = f"<SimpleSource><SourceFilename>{other}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand band="1">{source}</VRTRasterBand>'
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    proj = f'EXTENSION["PROJ4","+proj=merc +init={other}:1 +nadgrids={other} +wktext"]]'
    shape = {name: written[name] for name in ("dot.shp", "dot.dbf")}
    files = {
        "neither KML nor GPX": f"<VRTDataset>{band}</VRTDataset>".encode(),
        "DOCTYPE": f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{other}">]><kml>&a;</kml>'.encode(),
        "not followed": f"<kml>{link}</kml>".encode(),
        "no link is followed": json.dumps(
            features() | {"crs": {"properties": {"href": str(other)}}}
        ).encode(),
        "overviews": geotiff(tags={"OVERVIEW_FILE": str(other)}),
        "extension": zipped(
            shape | {"dot.prj": written["dot.prj"].strip()[:-1] + b"," + proj.encode()}
        ),
        "cannot be understood": zipped(shape | {"dot.prj": f"+init={other}:1"}),
    }
    with Pool(1, shared=False) as pool:
        for cause, data in files.items():
            job = pool.submit(Task(cause, partial(read_overlay, "layer", data, MAP), 20))
            with pytest.raises(ScenarioError, match=cause):
                job.result()
    with pytest.raises(ScenarioError, match="must be a code"):
        read(features(), projection=f"+init={other}:1")


@pytest.mark.parametrize(
    ("name", "most", "content"),
    [
        ("UNPACKED_BYTES", 10_000, zipped({"doc.kml": " " * 20_000})),
        ("MAP_FEATURES", 3, features()),
        ("MAP_POINTS", 10, features()),
        ("RASTER_PIXELS", 80, geotiff()),
        ("RASTER_PIXELS", 3, GRID),
    ],
    ids=["zip", "features", "points", "GeoTIFF", "ASCII grid"],
)
def test_limits(monkeypatch, name, most, content):
    monkeypatch.setenv(f"SAGMODEL_MAX_{name}", str(most))
    with pytest.raises(LimitError, match=f"^layer: .*over the limit of {most:,}"):
        read(content)


def gives_a_result_or_a_scenario_error(content, lattice=MAP):
    with contextlib.suppress(ScenarioError):
        overlay = read(content, lattice)
        if overlay.is_raster:
            assert all(0 <= value < np.inf for value in overlay.efficiency())
        else:
            assert set(overlay.cells()) <= set(range(1, 82))


FUZZED = sample_size(100)
TIFF = geotiff()
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 8),
        st.binary(max_size=8)
        | st.sampled_from(
            [b"nan", b"1e308", b"-", b"[]", b"null", b"\xff\xff\xff\x7f", b"<a>", b","]
        ),
    ),
    min_size=1,
    max_size=4,
)


def edited(data, edits):
    for place, cut, new in edits:
        at = int(place * len(data))
        data = data[:at] + new + data[at + cut :]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name",
    [
        "mercator.geojson",
        "a.kml",
        "a.kmz",
        "gps-line.gpx",
        "tiff",
        "grid",
        "ring.shp",
        "ring.shx",
        "ring.dbf",
        "ring.prj",
    ],
)
@settings(max_examples=FUZZED)
@given(edits=EDITS)
def test_a_damaged_file_gives_a_result_or_a_scenario_error(written, name, edits):
    data = edited((written | {"tiff": TIFF, "grid": GRID.encode()})[name], edits)
    if name.startswith("ring"):
        data = zipped({n: d for n, d in written.items() if n.startswith("ring")} | {name: data})
    gives_a_result_or_a_scenario_error(data)


NUMBERS = st.floats() | st.sampled_from([-30.2, 40.5, -30.25, 40.45, 0, 90, -90, 180, -180, 360])
POINTS = st.lists(NUMBERS, min_size=2, max_size=2)
ANYTHING = st.recursive(POINTS | NUMBERS | st.none() | st.text(max_size=2), st.lists, max_leaves=20)
SORTS = [
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "Feature",
]
ANGLES = (
    st.sampled_from([-30.2, -30.25, 179, -180, 180, 0, 360]),
    st.sampled_from([40.5, 40.45, 90, -90, 0]),
)
GEOMETRIES = st.fixed_dictionaries(
    {"type": st.sampled_from(SORTS), "coordinates": ANYTHING}
) | st.fixed_dictionaries(
    {
        "type": st.sampled_from(["Polygon", "MultiLineString"]),
        "coordinates": st.lists(st.lists(st.tuples(*ANGLES), max_size=7), max_size=3),
    }
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=sample_size(3) * FUZZED)
@given(GEOMETRIES, st.sampled_from([MAP, lattice_at(90, 0, 500, "hex"), lattice_at(0, 180, 50)]))
def test_any_geometry_gives_a_result_or_a_scenario_error(geometry, lattice):
    gives_a_result_or_a_scenario_error(geometry, lattice)


@pytest.mark.filterwarnings("error")
@settings(max_examples=FUZZED)
@given(st.lists(NUMBERS, min_size=7, max_size=7))
def test_any_ascii_grid_gives_a_result_or_a_scenario_error(numbers):
    text = "ncols 2 nrows 1 xllcorner {} yllcenter {} dx {} dy {} nodata_value {} {} {}"
    gives_a_result_or_a_scenario_error(text.format(*numbers))
