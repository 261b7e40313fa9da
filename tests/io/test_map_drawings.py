"""Points, lines and polygons as other programs write them."""

import io
import json
import random
import struct

import numpy as np
import pytest
import shapefile
import shapely
from pyproj import CRS, Transformer

from sagmodel import ScenarioError
from tests.io.map_samples import MAP, box, marks, read, zipped
from tests.support.places import degrees, lattice_at

BEND = [degrees(MAP, *point) for point in [(-4, 4), (-2, 4), (-2, 3)]]
BEND_CELLS = [1, 2, 3, 12]

SQUARE = box(MAP, -1.3, -0.3, 0.3, 1.3)
SQUARE_CELLS = (31, 32, 40, 41)


def kml(shape):
    return f"<kml><Placemark><name>a</name>{shape}</Placemark></kml>"


def kml_line(coordinates):
    return kml(f"<LineString><coordinates>{coordinates}</coordinates></LineString>")


@pytest.mark.parametrize("point", ["{},{}", "{},{},0", "{}, {}, 12.5", "{},{},", "{},{},{height}"])
@pytest.mark.parametrize("gap", [" ", ",", ", ", ",\n", " ,", ",,", " , , ", " ,,0 "])
def test_kml_coordinates_with_anything_between_them(point, gap):
    dice = random.Random(1)
    for repeats in range(4):  # Six numbers, or twelve, could be pairs or triples.
        points = [point.format(*p, height=dice.randint(0, 80)) for p in BEND + BEND[-1:] * repeats]
        for end in ("", gap):
            assert read(kml_line(gap.join(points) + end)).cells() == BEND_CELLS


def test_a_kml_point_may_have_a_fourth_number():
    assert read(kml("<Point><coordinates>-30.2,40.5,0,0</coordinates></Point>")).cells() == [41]


@pytest.mark.parametrize(
    ("coordinates", "cause"),
    [
        ("35.1,35.2,35.3,35.4,35.5,35.6", "not clear where each point ends"),
        ("-30.2,40.5,0,-30.3,40.5,-30.3,40.6,0", "not clear where each point ends"),
        ("-30,2,40,5 -30,3,40,6", "decimal commas"),
    ],
)
def test_kml_coordinates_that_are_in_doubt_are_refused(coordinates, cause):
    with pytest.raises(ScenarioError, match=cause):
        read(kml_line(coordinates))


def test_ampersands_and_html_entities_stay_text():
    point = '<wpt lat="40.5" lon="-30.2"><name>{}</name></wpt>'
    names = ["A & B", "caf&eacute;&nbsp;&lt;1&gt;", "&own; &#65;", "<![CDATA[&amp; &]]>"]
    found = marks(f"<gpx>{''.join(map(point.format, names))}</gpx>")
    assert list(found) == ["A & B", "café <1>", "&own; A", "&amp; &"]


def test_a_link_is_noted_unless_its_file_is_in_the_archive():
    link = "<NetworkLink><Link><href>files/Part%201.kml</href></Link></NetworkLink>"
    part = kml("<Point><coordinates>-30.2,40.5</coordinates></Point>")
    main = part.replace("<kml>", f"<kml>{link}")
    assert read(zipped({"doc.kml": main, "files/Part 1.kml": part})).notes == ()
    assert read(zipped({"in/doc.kml": main, "in/files/Part 1.kml": part})).notes == ()
    for content in (main, zipped({"doc.kml": main, "other.kml": part})):
        assert read(content).notes == ("Network links are not followed.",)


def gpx_points(tag, points):
    return [f'<{tag} lat="{latitude}" lon="{longitude}"/>' for longitude, latitude in points]


def test_a_route_follows_its_shaping_points():
    first, _, last = gpx_points("rtept", BEND)
    way = f"<x:RoutePointExtension>{gpx_points('x:rpt', BEND)[1]}</x:RoutePointExtension>"
    first = first.replace("/>", f"><extensions>{way}</extensions></rtept>")
    assert read(f"<gpx><rte>{first}{last}</rte></gpx>").cells() == BEND_CELLS


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize(
    "lost",
    [
        "<trkpt/>",
        '<trkpt lat="" lon=""/>',
        '<trkpt lat="NaN" lon="NaN"/>',
        '<trkpt lat="0.000" lon="-0.0"/>',
        '<trkpt lat="91" lon="181"/>',
        '<trkpt lat="40.4" lon="-30.1"><fix>none</fix></trkpt>',
    ],
)
def test_a_track_leaves_out_a_point_with_no_fix(lost, place):
    points = gpx_points("trkpt", BEND)
    points.insert(place, lost)
    overlay = read(f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>")
    assert overlay.cells() == BEND_CELLS
    assert overlay.notes == ("Points with no fix, or at 0, 0, were left out: 1.",)


def test_a_kml_track_leaves_out_points_with_no_fix():
    texts = ["", *(f"{x} {y} 0" for x, y in BEND[:2]), "0 0 0", "{},{},0".format(*BEND[2])]
    overlay = read(kml(f"<Track>{''.join(f'<coord>{text}</coord>' for text in texts)}</Track>"))
    assert overlay.cells() == BEND_CELLS
    assert overlay.notes == ("Points with no fix, or at 0, 0, were left out: 2.",)


def test_a_track_may_truly_pass_through_0_0():
    gulf = lattice_at(0, 0)
    points = gpx_points("trkpt", [degrees(gulf, -1, 0), (0, 0), degrees(gulf, 0, 1)])
    overlay = read(f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>", gulf)
    assert (overlay.cells(), overlay.notes) == ([32, 40, 41], ())


def test_a_drawn_line_to_0_0_is_kept_with_a_warning():
    overlay = read({"type": "LineString", "coordinates": [*BEND, [0, 0]]})
    assert set(overlay.cells()) > set(BEND_CELLS)
    assert "may be a lost fix" in overlay.notes[0]


def test_every_part_of_a_multipolygon_marks_a_cell():
    rings = [SQUARE, box(MAP, 3.1, 3.1, 3.3, 3.3), box(MAP, -3.9, -3.9, -3.7, -3.7)]
    outer = "<outerBoundaryIs><coordinates>{}</coordinates></outerBoundaryIs>"
    outers = [outer.format(" ".join(f"{x},{y}" for x, y in ring)) for ring in rings]
    for content in (
        {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]},
        {"type": "Polygon", "coordinates": rings},
        kml(f"<MultiGeometry>{''.join(f'<Polygon>{o}</Polygon>' for o in outers)}</MultiGeometry>"),
        kml(f"<Polygon>{''.join(outers)}</Polygon>"),
    ):
        assert read(content).cells() == [17, *SQUARE_CELLS, 73]


@pytest.mark.parametrize(
    ("code", "middle", "cell_km"),
    [(32634, (72, 20), 10), (3413, (88, 170), 40), (3857, (60, 5), 60), (32631, (0, 5), 5)],
)
def test_long_edges_are_straight_in_their_own_projection(code, middle, cell_km):
    lattice, dice = lattice_at(*middle, cell_km, rows=21, columns=21), np.random.default_rng(code)
    project = Transformer.from_crs(4326, code, always_xy=True).transform
    centres = np.column_stack(project(*lattice.to_degrees(lattice.centres).T))
    outlines = shapely.transform(
        shapely.segmentize(shapely.polygons(lattice.corners), 0.05),
        lambda points: np.column_stack(project(*lattice.to_degrees(points).T)),
    )
    crs = {"type": "name", "properties": {"name": f"EPSG:{code}"}}
    for _ in range(5):
        corners = centres[220] + dice.uniform(-1, 1, (3, 2)) * np.ptp(centres, axis=0)
        area = {"type": "Polygon", "coordinates": [corners.tolist()], "crs": crs}
        held = shapely.contains_xy(shapely.Polygon(corners), *centres.T)
        assert marks(area, lattice) == {"feature 1": tuple(np.flatnonzero(held) + 1)}
        line = {"type": "LineString", "coordinates": corners.tolist(), "crs": crs}
        crossed = shapely.intersects(shapely.LineString(corners), outlines)
        assert marks(line, lattice) == {"feature 1": tuple(np.flatnonzero(crossed) + 1)}


@pytest.mark.parametrize("start", ["", "\x1e"])
def test_geojson_with_a_feature_on_each_line(start):
    shapes = [{"type": "Point", "coordinates": point} for point in BEND]
    text = "".join(f"{start}{json.dumps(shape)}\n" for shape in shapes)
    assert read(text).cells() == [1, 3, 12]
    with pytest.raises(ScenarioError, match="cut off from line 3"):
        read(text[:-5])


def test_geojson_may_name_the_north_american_datum():
    crs = {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS83"}}
    assert read({"type": "Polygon", "coordinates": [SQUARE], "crs": crs}).cells() == [*SQUARE_CELLS]


def shapefile_of(rings, encoding="utf-8", patch=None):
    """Return the files of a shapefile with a polygon for each name, or else with one multipatch."""
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        writer.field("name", "C", 30)
        for name, ring in rings.items():
            if patch:
                writer.multipatch([[[*point, 0] for point in part] for part in ring], patch)
            else:
                writer.poly([ring[::-1]])
            writer.record(name)
    written = {f"a.{ending}": file.getvalue() for ending, file in files.items()}
    return written | {"a.prj": CRS(4326).to_wkt("WKT1_ESRI")}


@pytest.mark.parametrize(
    "content",
    [
        {"type": "Polygon", "coordinates": [SQUARE], "crs": {"properties": {"name": "harbour"}}},
        {"type": "Polygon", "coordinates": [SQUARE], "crs": {"properties": {"href": "a.prj"}}},
        {"type": "Polygon", "coordinates": [SQUARE], "crs": 7},
        zipped(shapefile_of({"a": SQUARE}) | {"a.prj": b"\0\1\0\0\2"}),
        zipped(shapefile_of({"a": SQUARE}) | {"a.prj": 'PROJCS["a",EXTENSION["PROJ4",""]]'}),
    ],
    ids=["unknown", "link", "number", "not text", "extension"],
)
def test_a_projection_that_is_overruled_need_not_be_understood(content):
    with pytest.raises(ScenarioError, match=r"its projection.*EPSG code\.$"):
        read(content)
    assert read(content, projection="4326").cells() == [*SQUARE_CELLS]


def test_a_projection_s_name_may_hold_any_word():
    files = shapefile_of({"a": SQUARE})
    files["a.prj"] = files["a.prj"].replace("GCS_WGS_1984", "Harbour extension (2030)")
    assert marks(zipped(files)) == {"a": SQUARE_CELLS}


def test_an_edited_shapefile_follows_its_index():
    corner = box(MAP, 3.7, 3.7, 4.3, 4.3)
    files = shapefile_of({"moved": box(MAP, -4.3, -4.3, -3.7, -3.7), "kept": corner})
    # An editor adds the new version at the end, and points the index at it.
    new = shapefile_of({"moved": SQUARE})["a.shp"][100:]
    offset = struct.pack(">I", len(files["a.shp"]) // 2)
    files["a.shx"] = files["a.shx"][:100] + offset + files["a.shx"][104:]
    files["a.shp"] += new
    assert marks(zipped(files)) == {"moved": SQUARE_CELLS, "kept": (9,)}
    files["a.dbf"] = files["a.dbf"].replace(b" kept", b"*kept")
    assert marks(zipped(files)) == {"moved": SQUARE_CELLS}


def test_a_shapefile_that_is_cut_off_between_two_shapes_is_refused():
    files = shapefile_of({"a": SQUARE, "b": SQUARE})
    files["a.shp"] = files["a.shp"][: len(shapefile_of({"a": SQUARE})["a.shp"])]
    with pytest.raises(ScenarioError, match="cut off"):
        read(zipped(files))


@pytest.mark.parametrize("index", [b"", bytes(100) + b"\0\0\1\1\0\0\1\1"], ids=["empty", "wrong"])
def test_an_index_that_does_not_fit_is_ignored(index):
    assert marks(zipped(shapefile_of({"a": SQUARE}) | {"a.shx": index})) == {"a": SQUARE_CELLS}


@pytest.mark.parametrize(("rows", "end"), [(1, b"\r \x1a"), (1, b"\0 "), (0, b"\r")])
def test_a_shapefile_s_table_may_have_no_fields(rows, end):
    table = struct.pack("<4BIHH20x", 3, 121, 1, 1, rows, 33, 1) + end
    files = shapefile_of({"a": SQUARE}) | {"a.dbf": table}
    assert marks(zipped(files)) == {"feature 1": SQUARE_CELLS}


@pytest.mark.parametrize(
    ("name", "encoding", "code_page", "driver"),
    [
        ("Залив", "iso8859-5", "88595", 0),
        ("Залив", "iso8859-5", "ISO 8859-5\r\n", 0),
        ("Залив", "cp866", "OEM 866", 0),
        ("Залив", "cp1251", "ANSI 1251", 87),
        ("Залив", "utf-8", "65001", 87),
        ("Залив", "utf-8", "", 87),
        ("Залив", "cp1251", "", 201),
        ("津軽海峡", "cp932", "", 19),
        ("台灣海峽", "cp950", "Big5", 0),
        ("Øresund", "cp850", "hex", 2),
    ],
)
def test_a_shapefile_s_names_are_read_in_its_encoding(name, encoding, code_page, driver):
    files = shapefile_of({name: SQUARE}, encoding) | {"a.cpg": code_page}
    files["a.dbf"] = files["a.dbf"][:29] + bytes([driver]) + files["a.dbf"][30:]
    overlay = read(zipped(files))
    assert (list(overlay.marks), overlay.notes) == ([name], ())


def test_a_guess_at_a_shapefile_s_encoding_is_noted():
    overlay = read(zipped(shapefile_of({"Øresund": SQUARE}, "cp1252")))
    assert list(overlay.marks) == ["Øresund"]
    assert "Windows-1252" in overlay.notes[0]


HOLE = box(MAP, -0.2, -0.2, 0.2, 0.2)


@pytest.mark.parametrize(
    ("parts", "sorts", "cells"),
    [
        ([[SQUARE[i] for i in (0, 1, 3, 2)]], [shapefile.TRIANGLE_STRIP], SQUARE_CELLS),
        ([SQUARE[:4]], [shapefile.TRIANGLE_FAN], SQUARE_CELLS),
        ([SQUARE, SQUARE], [shapefile.RING, shapefile.RING], SQUARE_CELLS),
        ([SQUARE, HOLE], [shapefile.OUTER_RING, shapefile.INNER_RING], (31, 32, 40)),
        ([SQUARE, HOLE], [shapefile.FIRST_RING, shapefile.RING], (31, 32, 40)),
        ([[BEND[0], BEND[1], BEND[1], BEND[0]]], [shapefile.OUTER_RING], (1, 2, 3)),
    ],
    ids=["strip", "fan", "floor and roof", "inner ring", "first ring", "wall"],
)
def test_a_multipatch_marks_what_it_covers_from_above(parts, sorts, cells):
    assert marks(zipped(shapefile_of({"a": parts}, patch=sorts))) == {"a": cells}
