"""Read GeoTIFF and ESRI ASCII grids."""

import re
import warnings
from typing import Any

import numpy as np

from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo.libraries import rasterio
from sagmodel.io.mapfiles.contents import MapFileError, Raster, enforce_pixels
from sagmodel.io.mapfiles.systems import refuse_references

USUAL_NO_DATA = -9999.0
"""An ASCII grid's mark for NoData, if it names none."""

FLOAT_NO_DATA = 1e38
"""Many programs mark NoData by the largest float32, and do not always say so."""

_ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
}
"""With these, GDAL looks for no other file beside the one."""

_HEADER_LINE = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value)\s+(\S+)", re.IGNORECASE
)


def read_geotiff(data: bytes) -> Raster:
    """Read the first band. The driver is fixed, since a VRT that poses as a TIFF names files."""
    refuse_references(data.decode("latin-1"))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_ALONE),
            rasterio.MemoryFile(data) as file,
            file.open(driver="GTiff") as tiff,
        ):
            return _first_band(tiff)
    except ScenarioError:
        raise
    except Exception:  # A damaged file can fail anywhere in GDAL.
        raise MapFileError("it is a damaged TIFF, or is cut off") from None


def _first_band(tiff: Any) -> Raster:
    if tiff.tags(ns="OVERVIEWS"):  # GDAL would open that file when it looks for the mask.
        raise MapFileError("it names another file for its overviews. Export it without them.")
    if tiff.transform.is_identity:
        raise MapFileError("it is a plain TIFF, with no position. Export it as a GeoTIFF.")
    block_rows, block_columns = tiff.block_shapes[0]
    enforce_pixels(max(tiff.width * tiff.height, block_rows * block_columns * tiff.count))
    band = tiff.read(1, masked=True, out_dtype="float64").filled(np.nan)
    band[~(np.abs(band) < FLOAT_NO_DATA)] = np.nan
    return Raster(
        band * tiff.scales[0] + tiff.offsets[0],
        np.array(tiff.transform[:6]).reshape(2, 3),
        tiff.crs.to_wkt(version="WKT2_2019") if tiff.crs else "",
        "the GeoTIFF names none",
        [f"It has {tiff.count} bands, of which the first was read."] if tiff.count > 1 else [],
    )


def is_ascii_grid(text: str) -> bool:
    """Tell whether a text begins as an ASCII grid does."""
    return bool(_HEADER_LINE.match(text))


def read_ascii_grid(text: str) -> Raster:
    """Read a header, and then the rows from the north."""
    if "." not in text and not re.search(",[0-9-]+,", text):  # ArcGIS writes the locale's comma.
        text = text.replace(",", ".")
    header, at = {}, 0
    while line := _HEADER_LINE.match(text, at):
        header[line[1].lower()], at = _number(line[2]), line.end()

    def given(*names: str) -> float:
        if not (values := [header[name] for name in names if name in header]):
            raise MapFileError(f"its header lacks {names[0]}")
        return values[0]

    shape = given("nrows"), given("ncols")
    if not all(count >= 1 and count.is_integer() for count in shape):
        raise MapFileError("its nrows and ncols must be whole numbers above 0")
    rows, columns = map(int, shape)
    enforce_pixels(rows * columns)
    width, height = given("cellsize", "dx"), given("cellsize", "dy")
    west = given("xllcorner", "xllcenter") - (0 if "xllcorner" in header else width / 2)
    south = given("yllcorner", "yllcenter") - (0 if "yllcorner" in header else height / 2)
    values = np.fromiter(
        (_number(word[0]) for word in re.compile(r"\S+").finditer(text, at)), float
    )
    if len(values) != rows * columns:
        raise MapFileError(f"it has {len(values):,} values, but its header says {rows} × {columns}")
    is_missing = values == header.get("nodata_value", USUAL_NO_DATA)
    values[is_missing | ~(np.abs(values) < FLOAT_NO_DATA)] = np.nan
    transform = np.array([[width, 0, west], [0, -height, south + rows * height]])
    return Raster(values.reshape(rows, columns), transform, "", "an ASCII grid has none of its own")


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise MapFileError(f"{quoted(word)} is not a number") from None
