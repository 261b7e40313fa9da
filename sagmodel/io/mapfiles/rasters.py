"""Read GeoTIFF and ESRI ASCII grids."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo.libraries import rasterio
from sagmodel.io.mapfiles._sidecars import _Sidecars
from sagmodel.io.mapfiles._tiff_tags import _projection_text
from sagmodel.io.mapfiles.contents import MapFileError, Raster, enforce_pixels
from sagmodel.io.mapfiles.systems import _REFERENCE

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


def read_geotiff(data: bytes, _sidecars: _Sidecars | None = None) -> Raster:
    """Read the first band."""
    sidecars = _sidecars or _Sidecars()
    with _opened(data) as (tiff, system):
        stated = None if tiff.transform.is_identity else np.reshape(tiff.transform[:6], (2, 3))
        choices = sidecars.transform, stated, sidecars.world_transform
        if (transform := next((each for each in choices if each is not None), None)) is None:
            raise MapFileError(
                "it is a plain TIFF, with no position. Export it as a GeoTIFF, or zip it with its "
                "world file."
            )
        band = tiff.read(1, out_dtype="float64")
        by_value = rasterio.enums.MaskFlags.nodata in tiff.mask_flag_enums[0]
        if not (by_value and sidecars.no_data is not None):
            band[tiff.read_masks(1) == 0] = np.nan
        scaling, count = (tiff.scales[0], tiff.offsets[0]), tiff.count
    return Raster(
        _as_meant(band, sidecars, scaling),
        transform,
        sidecars.system or system,
        "the GeoTIFF names none",
        [f"It has {count} bands, of which the first was read."] if count > 1 else [],
    )


@contextmanager
def _opened(data: bytes) -> Iterator[tuple[Any, str]]:
    """Open a TIFF, and give its system too.

    The driver is fixed, since a VRT that poses as a TIFF names files. A projection that could name
    files is hidden from GDAL, and is refused later unless the user gives another.
    """
    try:
        span = _projection_text(data)
        if reference := _REFERENCE.search(data[span].decode("latin-1")):
            data = data[: span.start] + b" " * len(data[span]) + data[span.stop :]
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_ALONE),
            rasterio.MemoryFile(data) as file,
            file.open(driver="GTiff") as tiff,
        ):
            if tiff.tags(ns="OVERVIEWS"):  # GDAL would open that file when it looks for the mask.
                raise MapFileError(
                    "it names another file for its overviews. Export it without them."
                )
            block_rows, block_columns = tiff.block_shapes[0]
            enforce_pixels(max(tiff.width * tiff.height, block_rows * block_columns * tiff.count))
            system = tiff.crs.to_wkt(version="WKT2_2019") if tiff.crs else ""
            yield tiff, reference[0] if reference else system
    except ScenarioError:
        raise
    except Exception:  # A damaged file can fail anywhere in GDAL.
        raise MapFileError("it is a damaged TIFF, or is cut off") from None


def _as_meant(values: Floats, sidecars: _Sidecars, scaling: tuple[float, float]) -> Floats:
    """Put NaN for NoData into the stored numbers, and then scale them."""
    values[~(np.abs(values) < FLOAT_NO_DATA)] = np.nan
    if sidecars.no_data is not None and abs(sidecars.no_data) < FLOAT_NO_DATA:
        # A band of float32 holds only the nearest such number.
        values[np.isin(values, [sidecars.no_data, float(np.float32(sidecars.no_data))])] = np.nan
    if sidecars.mask:
        values[_masked(sidecars.mask, values.shape)] = np.nan
    scale, offset = sidecars.scaling or scaling
    if not (abs(scale) < FLOAT_NO_DATA and abs(offset) < FLOAT_NO_DATA):
        raise MapFileError("the scale or the offset of its values is not a usable number")
    values *= scale
    values += offset
    return values


def _masked(data: bytes, shape: tuple[int, ...]) -> Mask:
    try:
        with _opened(data) as (tiff, _):
            if tiff.shape != shape:
                raise MapFileError("it has another size than the raster")
            return np.asarray(tiff.read(1) == 0)
    except MapFileError as error:
        raise MapFileError(f"its .msk cannot be used, as {error}") from None


def is_ascii_grid(text: str) -> bool:
    """Tell whether a text begins as an ASCII grid does."""
    return bool(_HEADER_LINE.match(text))


def read_ascii_grid(text: str, _sidecars: _Sidecars | None = None) -> Raster:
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
    values[values == header.get("nodata_value", USUAL_NO_DATA)] = np.nan
    sidecars = _sidecars or _Sidecars()
    return Raster(
        _as_meant(values.reshape(rows, columns), sidecars, (1.0, 0.0)),
        np.array([[width, 0, west], [0, -height, south + rows * height]]),
        sidecars.system,
        "an ASCII grid has none of its own",
    )


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise MapFileError(f"{quoted(word)} is not a number") from None
