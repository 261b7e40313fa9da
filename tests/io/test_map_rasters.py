"""A raster's mean by area, and the files beside it."""

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import CRS, Transformer

from sagmodel import ScenarioError
from sagmodel.io.mapfiles import _coverage
from tests.io.map_samples import MAP, read, zipped
from tests.support.places import lattice_at

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

Affine = rasterio.Affine

OWN_PROJECTION = "+proj=aeqd +lat_0=40.5 +lon_0=-30.2 +ellps=WGS84"
ON_CELLS = Affine(2000, 0, -9000, 0, -2000, 9000)
"""In the map's own projection, this makes each pixel one cell."""

NUMBERS = np.arange(81, dtype="uint8").reshape(9, 9)


def tiff(values, transform=ON_CELLS, crs=OWN_PROJECTION, description="", **options):
    with rasterio.MemoryFile() as file:
        size = *values.shape[::-1], 1
        with file.open("GTiff", *size, crs, transform, values.dtype, **options) as image:
            image.write(values, 1)
            image.update_tags(TIFFTAG_IMAGEDESCRIPTION=description)
        return file.read()


def means_by_intersection(lattice, values, transform, crs):
    """Lay every pixel on the board, and cut it by every cell."""
    row, column = np.indices(values.shape).reshape(2, -1)
    matrix = np.reshape(transform[:6], (2, 3))
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform
    pixels = shapely.transform(
        shapely.segmentize(shapely.box(column, row, column + 1, row + 1), 0.1),
        lambda points: lattice.to_board(
            np.column_stack(to_degrees(*(matrix[:, :2] @ points.T + matrix[:, 2:])))
        ),
    )
    has_data = ~np.isnan(values.ravel())
    cells = shapely.polygons(lattice.corners)
    areas = shapely.area(shapely.intersection(cells[:, None], shapely.make_valid(pixels[has_data])))
    return areas @ values.ravel()[has_data] / areas.sum(axis=1)


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize(
    ("middle", "cell_km", "crs", "transform", "tolerance"),
    [
        ((40.5, -30.2), 2, 4326, Affine(0.004, 0, -30.25, 0, -0.003, 40.536), 1e-3),
        ((40.5, -30.2), 2, 4326, Affine(0.05, 0, -30.81, 0, 0.05, 39.91), 1e-3),
        ((40.5, -30.2), 2, OWN_PROJECTION, Affine(400, 300, -8400, 300, -400, 1200), 1e-6),
        ((65, 10), 400, 4326, Affine(2, 0, -14, 0, -0.7, 73), 1e-3),
        ((65, 10), 400, 3857, Affine(2e5, 0, -13e5, 0, -2e5, 122e5), 1e-3),
        ((-20, 180), 300, 4326, Affine(15, 0, -180, 0, -1, -8), 1e-3),
        ((89.5, 30), 100, 4326, Affine(15, 0, 0, 0, -0.2, 90), 5e-3),
    ],
    ids=["fine", "coarse", "turned", "large cells", "Mercator", "180°", "pole"],
)
def test_a_cell_gets_the_mean_by_area(kind, middle, cell_km, crs, transform, tolerance):
    lattice, dice = lattice_at(*middle, cell_km, kind, 3, 3), np.random.default_rng(1)
    values = dice.random((24, 24))
    values[dice.random(values.shape) < 0.1] = np.nan
    found = read(tiff(values, transform, CRS(crs).to_wkt()), lattice).values
    expected = means_by_intersection(lattice, values, transform, crs)
    assert found == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("at_once", [50, 200_000])
def test_a_lane_one_pixel_wide_counts_by_its_width(monkeypatch, at_once):
    monkeypatch.setattr(_coverage, "_PIXELS_AT_ONCE", at_once)
    values = np.zeros((18, 900))
    values[:, 437] = 50
    overlay = read(tiff(values, Affine(20, 0, -9000, 0, -1000, 9000)))
    assert overlay.efficiency() == [0, 0, 0, 0, 0.5, 0, 0, 0, 0] * 9


def test_the_fringe_of_a_neighbour_gives_a_cell_no_value():
    overlay = read(tiff(np.ones((1, 1)), Affine(2010, 0, -1005, 0, -2010, 1005)))
    assert np.flatnonzero(overlay.efficiency()).tolist() == [40]
    assert overlay.notes == ("Cells beyond the raster: 80.",)


def auxiliary(band="", whole=""):
    other = '<PAMRasterBand band="2"><Scale>7</Scale></PAMRasterBand>'
    return f'<PAMDataset>{whole}{other}<PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>'


def ascii_grid(west=-9000, south=-9000, size=2000):
    header = f"ncols 9\nnrows 9\nxllcorner {west}\nyllcorner {south}\ncellsize {size}\n"
    return header + " ".join(map(str, NUMBERS.ravel()))


@pytest.mark.parametrize("name", ["Depth.TIF", "in/depth.v2.asc"])
def test_nodata_scale_and_projection_come_from_the_aux_xml(name):
    band = "<NoDataValue>4.0E+01</NoDataValue><Offset>1</Offset><Scale>0.25</Scale>"
    raster = ascii_grid() if "asc" in name else tiff(NUMBERS, crs=None, nodata=3)
    side = auxiliary(band, f"<SRS>{CRS(OWN_PROJECTION).to_wkt()}</SRS>")
    overlay = read(zipped({name: raster, f"{name}.aux.xml": side}))
    assert overlay.efficiency() == [0 if n == 40 else 1 + n / 4 for n in range(81)]


def test_nodata_in_the_aux_xml_matches_a_float32():
    values = np.where(NUMBERS == 40, -999.9, 1).astype("float32")
    side = auxiliary("<NoDataValue>-999.9</NoDataValue>")
    overlay = read(zipped({"a.tif": tiff(values), "a.tif.aux.xml": side}))
    assert overlay.efficiency() == [n != 40 for n in range(81)]


def test_a_mask_may_lie_beside_the_raster():
    mask = tiff(np.where(NUMBERS == 40, 0, 255).astype("uint8"), None, None)
    overlay = read(zipped({"a.tif": tiff(NUMBERS), "a.tif.msk": mask}))
    assert overlay.efficiency() == [n * (n != 40) for n in range(81)]


@pytest.mark.parametrize(
    "side",
    [
        {"a.tfw": "0\r\n-2000\r\n2000,0\r\n0\r\n-8000\r\n8000\r\n"},
        {"a.tif.aux.xml": auxiliary(whole="<GeoTransform>-9e3,0,2e3, 9e3,-2e3,0</GeoTransform>")},
    ],
    ids=["world file", "aux.xml"],
)
def test_a_plain_tiff_takes_its_position_from_a_file_beside_it(side):
    files = {"a.tif": tiff(NUMBERS.T, None, None), "a.prj": CRS(OWN_PROJECTION).to_wkt()}
    assert read(zipped(files | side)).efficiency() == list(range(81))
    with pytest.raises(ScenarioError, match="zip it with its world file"):
        read(zipped(files))


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        ({"a.tif.aux.xml": "<PAMDataset>"}, "its .aux.xml cannot be read"),
        ({"a.tif.aux.xml": auxiliary("<Scale>half</Scale>")}, "Scale must be a number"),
        ({"a.tif.aux.xml": auxiliary("<Scale>inf</Scale>")}, "scale .* not a usable number"),
        ({"a.tfw": "1 2 3"}, "world file must be 6 numbers"),
        ({"a.tif.msk": "mask"}, "its .msk cannot be used"),
    ],
)
def test_a_faulty_file_beside_a_raster_is_named(side, cause):
    with pytest.raises(ScenarioError, match=cause):
        read(zipped({"a.tif": tiff(NUMBERS)} | side))


@pytest.mark.parametrize(
    ("lines", "code", "size"),
    [
        ("Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\nParameters\n", 4326, 0.03),
        ("Projection UTM\r\nZone 25\r\nDatum WGS84\r\nUnits METERS\r\nXshift 0.0\r\n", 32625, 2500),
    ],
)
def test_an_ascii_grid_may_have_the_old_kind_of_prj(lines, code, size):
    x, y = Transformer.from_crs(4326, code, always_xy=True).transform(*MAP.middle[::-1])
    grid = ascii_grid(x - 4.5 * size, y - 4.5 * size, size)
    overlay = read(zipped({"a.asc": grid, "a.prj": lines}))
    assert overlay.efficiency() == read(grid, projection=str(code)).efficiency()
    assert overlay.values[40] == pytest.approx(40)


@pytest.mark.parametrize("options", [{}, {"bigtiff": "yes"}, {"endianness": "big"}])
def test_only_a_tiff_s_projection_is_searched_for_references(options):
    words = 'Harbour extension (2030), EXTENSION["PROJ4", from a PROJ CRS string'
    assert read(tiff(NUMBERS, description=words, **options)).efficiency() == list(range(81))
    transform = Affine(1, 0, -35, 0, -1, 45)
    named = CRS(4326).to_wkt("WKT1_ESRI").replace("GCS_WGS_1984", "Our very own projection")
    data = tiff(NUMBERS, transform, named.replace("6378137.0", "6378137.5"), **options)
    data = data.replace(b"Our very own projection", b'EXTENSION["PROJ4","+a"]')
    with pytest.raises(ScenarioError, match="its projection has an extension"):
        read(data)
    assert read(data, projection="4326").efficiency()[40] == 40
