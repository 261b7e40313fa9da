"""Tell a map file's format by its contents, never by its name, and read it."""

import re
from contextlib import suppress

from sagmodel.io.files import decode
from sagmodel.io.mapfiles.archives import MAIN_ENDINGS, projection_in, read_shapefile, unpack
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, Raster
from sagmodel.io.mapfiles.geojson import read_geojson
from sagmodel.io.mapfiles.markup import read_markup
from sagmodel.io.mapfiles.rasters import is_ascii_grid, read_ascii_grid, read_geotiff
from sagmodel.limits import enforce

ENDINGS = ("geojson", "json", "kml", "kmz", "gpx", "zip", "tif", "tiff", "asc", "txt")

MOST_IN_AN_ARCHIVE = 50

_KNOWN = "GeoJSON, KML, KMZ, GPX, a zipped shapefile, a GeoTIFF or an ESRI ASCII grid"
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SHAPEFILE = b"\0\0\x27\x0a"


def read_contents(data: bytes) -> list[Drawing] | Raster:
    """Read a raster, or else all the drawings in a file."""
    found = _read_archive(data) if data.startswith(b"PK") else [_read_one(data)]
    drawings = [each for each in found if isinstance(each, Drawing)]
    rasters = [each for each in found if isinstance(each, Raster)]
    count = sum(len(drawing.features) for drawing in drawings)
    enforce("map_features", count, f"it has {count:,} features", "Export fewer.")
    if count:
        return drawings
    if rasters[1:]:
        raise MapFileError(f"it holds {len(rasters)} rasters. Zip one of them.")
    if not rasters:
        notes = [note for drawing in drawings for note in drawing.all_notes()]
        raise MapFileError(" ".join(["it holds no point, line or polygon.", *notes]))
    return rasters[0]


def _read_archive(data: bytes) -> list[Drawing | Raster]:
    groups = [(m, ending) for m in unpack(data).values() for ending in MAIN_ENDINGS if ending in m]
    if not groups:
        raise MapFileError("the zip file holds no .shp, .kml or other map file")
    if len(groups) > MOST_IN_AN_ARCHIVE:
        raise MapFileError(f"it holds {len(groups)} map files. Zip at most {MOST_IN_AN_ARCHIVE}.")
    found: list[Drawing | Raster] = []
    for members, ending in groups:
        found.append(read_shapefile(members) if ending == ".shp" else _read_one(members[ending]))
        if not found[-1].system:
            found[-1].system = projection_in(members)
        if ending in {".tif", ".tiff", ".asc"} and sum(isinstance(f, Raster) for f in found) > 1:
            break  # They are refused, and each may be large.
    return found


def _read_one(data: bytes) -> Drawing | Raster:
    if data.startswith(_TIFF):
        return read_geotiff(data)
    if data.startswith(_SHAPEFILE):
        raise MapFileError("it is one part of a shapefile. Zip it with its .dbf and .prj files.")
    text, is_guessed = _text_of(data)
    if text.startswith(("{", "[", "<")):
        drawing = read_markup(text) if text.startswith("<") else read_geojson(text)
        if is_guessed:
            drawing.notes.append("It is not UTF-8, so its names were read as Windows-1252.")
        return drawing
    if is_ascii_grid(text):
        return read_ascii_grid(text)
    raise MapFileError(f"it is not {_KNOWN}" if text else "it is empty")


def _text_of(data: bytes) -> tuple[str, bool]:
    """Decode a file, by XML's declaration if it is not Unicode. Tell whether that was a guess."""
    try:
        text, is_guessed = decode(data, "")
    except ValueError:
        raise MapFileError(f"it is not {_KNOWN}") from None
    declared = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", text[:200])
    if is_guessed and declared:
        with suppress(LookupError, ValueError):
            text, is_guessed = data.decode(declared[1]), False
    return text.lstrip(), is_guessed
