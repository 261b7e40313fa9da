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

_REFERENCE = re.compile(
    r"EXTENSION\s*[\[(]|PARAMETERFILE|GEOIDMODEL|PROJ CRS string"
    r"|(METHOD|PROJECTION)\s*[\[(]\W*PROJ",
    re.IGNORECASE,
)
"""The parts of WKT through which PROJ can be told to open a file."""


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
            "standard one, such as EPSG:4326."
        )


def epsg_code(text: str) -> str:
    """Read a projection that a user names. Only a code is taken, as other forms can name files."""
    if not (code := re.fullmatch(r"\s*(?:EPSG[: ]*)?([0-9]{4,6})\s*", text[:40], re.IGNORECASE)):
        raise MapFileError(f"the projection must be a code such as EPSG:32630, not {quoted(text)}")
    return f"EPSG:{code[1]}"


def system_of(text: str) -> System:
    """Return the system of an EPSG code or a WKT text. x comes first, whatever it says."""
    if re.search(r'"EPSG",\s*"3857"\]\]\s*$', text):  # Web Mercator needs an extension in WKT.
        text = "EPSG:3857"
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
