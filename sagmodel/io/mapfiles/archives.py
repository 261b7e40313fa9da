"""Read a zip file in memory: shapefiles, a KMZ, or a raster with its projection."""

import codecs
import io
import re
import warnings
import zipfile
from pathlib import PurePosixPath

from sagmodel.errors import ScenarioError
from sagmodel.geo.libraries import shapefile
from sagmodel.io.files import decode
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, name_among
from sagmodel.io.mapfiles.geojson import parts_of
from sagmodel.limits import enforce

MAIN_ENDINGS = (".shp", ".kml", ".geojson", ".gpx", ".tif", ".tiff", ".asc")
SIDE_ENDINGS = (".dbf", ".prj", ".cpg")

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
                stem, _, ending = member.filename.lower().rpartition(".")
                with archive.open(member) as file:
                    groups.setdefault(stem, {})[f".{ending}"] = file.read(member.file_size)
    except ScenarioError:
        raise
    except Exception:  # A damaged archive can fail anywhere in the zip reader.
        raise MapFileError("it is a damaged zip file, or is cut off") from None
    return groups


def _is_wanted(name: str) -> bool:
    path = PurePosixPath(name.lower())
    # A Mac adds a hidden twin of each file.
    return path.suffix in (*MAIN_ENDINGS, *SIDE_ENDINGS) and not path.name.startswith("._")


def projection_in(members: Members) -> str:
    """Return the text of the .prj file, if there is one."""
    return decode(members.get(".prj", b""), "its .prj")[0].strip()


def read_shapefile(members: Members) -> Drawing:
    """Read a shapefile's shapes, with the names from its table."""
    drawing = Drawing(projection_in(members), "the zip file has no .prj")
    files = {ending[1:]: io.BytesIO(members[ending]) for ending in {".shp", ".dbf"} & {*members}}
    open_shapefile, failure = shapefile.Reader, MapFileError("its shapefile is damaged, or cut off")
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = open_shapefile(**files, encoding=_encoding(members), encodingErrors="replace")
            records = reader.iterRecords(deleted_as_None=True) if "dbf" in files else None
            for shape in reader.iterShapes():
                record = next(records) if records else None
                if record is not None or not records:
                    geometry = shape.__geo_interface__ if shape.points else None
                    drawing.add(name_among(record and record.as_dict()), parts_of(geometry))
    except ScenarioError:
        raise
    except Exception:
        raise failure from None
    return drawing


def _encoding(members: Members) -> str:
    """Return the table's encoding: the one that is named, or else UTF-8 if it fits."""
    named = members.get(".cpg", b"").decode("latin-1").strip()
    try:
        return codecs.lookup(re.sub("^(?:ANSI )?(?=[0-9]{3,4}$)", "cp", named)).name
    except (LookupError, ValueError):
        table = members.get(".dbf", b"")
    try:
        table[int.from_bytes(table[8:10], "little") :].decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
