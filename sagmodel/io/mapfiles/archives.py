"""Read a zip file in memory: shapefiles, a KMZ, or a raster with the files beside it."""

import io
import re
import warnings
import zipfile
from pathlib import PurePosixPath

from sagmodel.errors import ScenarioError
from sagmodel.io.files import decode
from sagmodel.io.mapfiles._dbase import _rows_in
from sagmodel.io.mapfiles._shapes import _geometries
from sagmodel.io.mapfiles._sidecars import _WORLD_ENDINGS
from sagmodel.io.mapfiles.contents import Drawing, MapFileError
from sagmodel.io.mapfiles.geojson import parts_of
from sagmodel.limits import enforce

MAIN_ENDINGS = (".shp", ".kml", ".geojson", ".geojsonl", ".gpx", ".tif", ".tiff", ".asc")
SIDE_ENDINGS = (".shx", ".dbf", ".prj", ".cpg", ".aux.xml", ".msk", *_WORLD_ENDINGS)

Members = dict[str, bytes]
"""Files that share a name, by their endings."""


def unpack(data: bytes) -> dict[str, Members]:
    """Return the map files in an archive, by their names without the ending."""
    groups: dict[str, Members] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            wanted = [member for member in archive.infolist() if _is_wanted(member.filename)]
            size = sum(member.file_size for member in wanted)
            enforce("unpacked_bytes", size, f"it unpacks to {size:,} bytes", "Zip less of it.")
            for member in wanted:
                if member.flag_bits & 1:
                    raise MapFileError("it has a password. Zip it without one.")
                # Other methods can unpack far more than a member's stated size at once.
                if member.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                    raise MapFileError("it is compressed in an unusual way. Zip it again.")
                stem, ending = _stem_and_ending(member.filename)
                with archive.open(member) as file:
                    groups.setdefault(stem, {})[ending] = file.read(member.file_size)
    except ScenarioError:
        raise
    except Exception:  # A damaged archive can fail anywhere in the zip reader.
        raise MapFileError("it is a damaged zip file, or is cut off") from None
    return groups


def _stem_and_ending(name: str) -> tuple[str, str]:
    """Split a file's name. depth.tif.aux.xml has the same stem as depth.tif."""
    name = name.lower().replace("\\", "/")
    ending = re.search(r"(?:\.tiff?|\.asc)?(\.aux\.xml|\.msk)$|(\.[^.]*)$", name)
    return (name[: ending.start()], ending[1] or ending[2]) if ending else (name, "")


def _is_wanted(name: str) -> bool:
    is_twin = PurePosixPath(name).name.startswith("._")  # A Mac adds a hidden one of each file.
    return _stem_and_ending(name)[1] in (*MAIN_ENDINGS, *SIDE_ENDINGS) and not is_twin


def projection_in(members: Members) -> str:
    """Return the text of the .prj file, if there is one."""
    data = members.get(".prj", b"")
    try:
        return decode(data, "its .prj")[0].strip()
    except ScenarioError:  # It is refused later, unless the user gives the projection.
        return data.decode("ascii", "ignore").replace("\0", " ")


def read_shapefile(members: Members) -> Drawing:
    """Read a shapefile's shapes, with the names from its table."""
    drawing = Drawing(projection_in(members), "the zip file has no .prj")
    try:
        with warnings.catch_warnings(action="ignore"):
            table = members.get(".dbf", b"")
            has_rows = any(table[4:8])
            rows = _rows_in(table, members.get(".cpg", b""), drawing.notes) if has_rows else None
            for geometry in _geometries(members[".shp"], members.get(".shx", b"")):
                # With more shapes than rows, some are old versions, and only the index tells which.
                if (row := next(rows) if rows else ("", {})) is not None:
                    drawing.add(row[0], parts_of(geometry), row[1])
    except ScenarioError:
        raise
    except Exception:
        raise MapFileError("its shapefile is damaged, or cut off") from None
    return drawing
