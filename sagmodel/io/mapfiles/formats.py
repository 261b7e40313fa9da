"""Tell a map file's format by its contents, never by its name, and read it."""

import posixpath
import re
from collections.abc import Collection
from contextlib import suppress

from sagmodel.io.files import decode
from sagmodel.io.mapfiles._sidecars import _read_sidecars
from sagmodel.io.mapfiles.archives import (
    MAIN_ENDINGS,
    Members,
    projection_in,
    read_shapefile,
    unpack,
)
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, Raster
from sagmodel.io.mapfiles.geojson import read_geojson
from sagmodel.io.mapfiles.markup import read_markup
from sagmodel.io.mapfiles.rasters import is_ascii_grid, read_ascii_grid, read_geotiff
from sagmodel.limits import enforce

ENDINGS = (
    "geojson",
    "json",
    "kml",
    "kmz",
    "gpx",
    "zip",
    "tif",
    "tiff",
    "asc",
    "txt",
    "geojsonl",
    "geojsons",
)

MOST_IN_AN_ARCHIVE = 50

_UNKNOWN = (
    "it is not GeoJSON, KML, KMZ, GPX, a zipped shapefile, a GeoTIFF or an ESRI ASCII grid. Export "
    "it as one of these."
)
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SHAPEFILE = b"\0\0\x27\x0a"


def read_contents(data: bytes) -> list[Drawing] | Raster:
    """Read a raster, or else all the drawings in a file."""
    found = _read_archive(data) if data.startswith(b"PK") else [_read_one(data, {}, ())]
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
    files = unpack(data)
    groups = [(stem, ending) for stem in files for ending in MAIN_ENDINGS if ending in files[stem]]
    if not groups:
        raise MapFileError("the zip file holds no .shp, .kml or other map file")
    if len(groups) > MOST_IN_AN_ARCHIVE:
        raise MapFileError(f"it holds {len(groups)} map files. Zip at most {MOST_IN_AN_ARCHIVE}.")
    found: list[Drawing | Raster] = []
    for stem, ending in groups:
        members = files[stem]
        if ending == ".shp":
            found.append(read_shapefile(members))
        else:
            # A KMZ links its own parts, from the top or from the linking file's folder.
            paths, folder = ["".join(group) for group in groups], posixpath.dirname(f"/{stem}")
            paths += [posixpath.relpath(f"/{path}", folder) for path in paths]
            found.append(_read_one(members[ending], members, paths))
        if not found[-1].system:
            found[-1].system = projection_in(members)
        if ending in {".tif", ".tiff", ".asc"} and sum(isinstance(f, Raster) for f in found) > 1:
            break  # They are refused, and each may be large.
    return found


def _read_one(data: bytes, members: Members, beside: Collection[str]) -> Drawing | Raster:
    """Read a file. In an archive, `members` share its name, and the paths `beside` it are read."""
    if data.startswith(_TIFF):
        return read_geotiff(data, _read_sidecars(members))
    if data.startswith(_SHAPEFILE):
        raise MapFileError(
            "it is one part of a shapefile. Zip it with its .shx, .dbf and .prj files."
        )
    text, is_guessed = _text_of(data)
    if text.startswith(("{", "[", "<")):
        drawing = read_markup(text, beside) if text.startswith("<") else read_geojson(text)
        if is_guessed:
            drawing.notes.append("It is not UTF-8, so its names were read as Windows-1252.")
        return drawing
    if is_ascii_grid(text):
        return read_ascii_grid(text, _read_sidecars(members))
    raise MapFileError(_UNKNOWN if text else "it is empty")


def _text_of(data: bytes) -> tuple[str, bool]:
    """Decode a file, by XML's declaration if it is not Unicode. Tell whether that was a guess."""
    try:
        text, is_guessed = decode(data, "")
    except ValueError:
        raise MapFileError(_UNKNOWN) from None
    declared = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", text[:200])
    if is_guessed and declared:
        with suppress(LookupError, ValueError):
            text, is_guessed = data.decode(declared[1]), False
    return text.lstrip(), is_guessed
