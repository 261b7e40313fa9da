"""From a file's coordinate system to degrees, and back."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import quoted
from sagmodel.geo.libraries import pyproj
from sagmodel.io.mapfiles.contents import MapFileError

DEGREES = "EPSG:4326"

_LINKED = "a link"
"""Stands for the system of a file that gives only the address of one."""

_REFERENCE = re.compile(
    r"EXTENSION\s*[\[(][^A-Z0-9]*PROJ4|(PARAMETERFILE|GEOIDMODEL)\s*[\[(]|PROJ CRS string"
    r"|(METHOD|PROJECTION)\s*[\[(][^A-Z0-9]*PROJ(?![A-Z])",
    re.IGNORECASE | re.ASCII,
)
"""The parts of WKT through which PROJ can be told to open a file."""

_ARC_INFO_DATUMS = {"WGS84": (4326, 32600), "NAD83": (4269, 26900), "NAD27": (4267, 26700)}
"""Each datum's EPSG code in degrees, and the one from which its northern UTM zones count."""


class System(NamedTuple):
    """A coordinate system. A point that it cannot convert becomes infinite."""

    name: str
    is_in_degrees: bool
    to_degrees: Callable[[Floats], Floats]
    from_degrees: Callable[[Floats], Floats]


def refuse_references(text: str) -> None:
    """Refuse a projection that could make PROJ open a file."""
    if _REFERENCE.search(text):
        raise MapFileError(
            "its projection has an extension, which could name other files. Export it in a "
            "standard one, or give its EPSG code."
        )


def epsg_code(text: str) -> str:
    """Read a projection that a user names. Only a code is taken, as other forms can name files."""
    if not (code := re.fullmatch(r"\s*(?:EPSG[: ]*)?([0-9]{4,6})\s*", text[:40], re.IGNORECASE)):
        raise MapFileError(f"the projection must be a code such as EPSG:32630, not {quoted(text)}")
    return f"EPSG:{code[1]}"


def _arc_info_code(text: str) -> str | None:
    """Return the EPSG code of degrees or a UTM zone in a .prj of the old form, a word a line."""
    lines = [line.split() for line in text[:2000].upper().splitlines()]
    said = {words[0]: words[1] for words in lines if words[1:]}
    is_shifted = any(said.get(name, "0").strip("0.") for name in ("XSHIFT", "YSHIFT"))
    if (datum := said.get("DATUM", said.get("SPHEROID"))) not in _ARC_INFO_DATUMS or is_shifted:
        return None
    in_degrees, zones = _ARC_INFO_DATUMS[datum]
    sort = said.get("PROJECTION"), said.get("UNITS")
    if sort == ("GEOGRAPHIC", "DD"):
        return f"EPSG:{in_degrees}"
    if sort == ("UTM", "METERS") and re.fullmatch("-?[0-9]{1,2}", said.get("ZONE", "")):
        zone = int(said["ZONE"])
        if 1 <= zone <= (60 if datum == "WGS84" else 22):
            return f"EPSG:{zones + zone}"
        if -60 <= zone <= -1 and datum == "WGS84":
            return f"EPSG:{32700 - zone}"
    return None


def system_of(text: str) -> System:
    """Return the system of an EPSG code or a WKT text. x comes first, whatever it says."""
    if re.search(r'"EPSG",\s*"3857"\]\]\s*$', text):  # Web Mercator needs an extension in WKT.
        text = "EPSG:3857"
    if text == _LINKED:
        raise MapFileError("its projection is a link, and no link is followed. Give its EPSG code.")
    text = _arc_info_code(text) or text
    refuse_references(text)
    pyproj.network.set_network_enabled(False)
    code = re.fullmatch("EPSG:([0-9]+)", text)
    try:
        crs = pyproj.CRS.from_epsg(code[1]) if code else pyproj.CRS.from_wkt(text)
        if not (crs.is_geographic or crs.is_projected):
            raise MapFileError(f"its coordinate system, {quoted(crs.name)}, is not of a map")
        transformer = pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True)
    except (pyproj.exceptions.ProjError, UnicodeError):
        cause = f"{text} is not known" if code else "cannot be understood. Give its EPSG code."
        raise MapFileError(f"its projection {cause}") from None

    def converter(direction: str) -> Callable[[Floats], Floats]:
        def convert(points: Floats) -> Floats:
            if text == DEGREES:
                return points
            return np.column_stack(transformer.transform(*points.T.copy(), direction=direction))

        return convert

    return System(crs.name, crs.is_geographic, converter("FORWARD"), converter("INVERSE"))
