"""Read the small files that lie beside a raster and say where it is and what its numbers mean."""

from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import quoted
from sagmodel.io.mapfiles._xml import _parsed
from sagmodel.io.mapfiles.contents import MapFileError

_WORLD_ENDINGS = (".tfw", ".tifw", ".tiffw", ".wld")


class _Sidecars(NamedTuple):
    """What they say. As in GDAL, the .aux.xml overrules the raster, and that the world file.

    Attributes
    ----------
    scaling
        The factor for the stored numbers, and what is then added.
    transform, world_transform
        As in a `Raster`: that of the .aux.xml, and that of the world file.
    mask
        A TIFF that is 0 where the raster has no data.
    """

    no_data: float | None = None
    scaling: tuple[float, float] | None = None
    system: str = ""
    transform: Floats | None = None
    world_transform: Floats | None = None
    mask: bytes = b""


def _read_sidecars(members: dict[str, bytes]) -> _Sidecars:
    """Read those among some files, which are given by their endings."""
    world = next((members[ending] for ending in _WORLD_ENDINGS if ending in members), None)
    root = _auxiliary(members.get(".aux.xml", b""))
    bands = [band for band in root.findall("PAMRasterBand") if band.get("band", "1") == "1"]
    no_data, scale, offset = (
        _numbers(bands[0].findtext(tag, "") if bands else "", 1, f"its .aux.xml's {tag}")
        for tag in ("NoDataValue", "Scale", "Offset")
    )
    stated = _numbers(root.findtext("GeoTransform", "").replace(",", " "), 6, "its GeoTransform")
    return _Sidecars(
        no_data[0] if no_data else None,
        ((scale or [1.0])[0], (offset or [0.0])[0]) if scale or offset else None,
        root.findtext("SRS", "").strip(),
        np.reshape(stated, (2, 3))[:, [1, 2, 0]] if stated else None,
        _world_transform(world) if world else None,
        members.get(".msk", b""),
    )


def _auxiliary(data: bytes) -> Element:
    try:
        return _parsed(data.decode("utf-8-sig", "replace").strip() or "<PAMDataset/>")
    except MapFileError as error:
        raise MapFileError(f"its .aux.xml cannot be read, as {error}") from None


def _world_transform(data: bytes) -> Floats | None:
    """Read the six numbers, of which the last two are the centre of the first pixel."""
    text = data.decode("ascii", "ignore").replace(",", ".")
    if not (numbers := _numbers(text, 6, "its world file")):
        return None
    transform = np.reshape(numbers, (3, 2)).T
    transform[:, 2] -= transform[:, :2].sum(axis=1) / 2
    return transform


def _numbers(text: str, count: int, what: str) -> list[float]:
    """Read so many numbers, or none from an empty text."""
    with suppress(ValueError):
        if len(numbers := [float(word) for word in text.split()]) in {0, count}:
            return numbers
    wanted = "a number" if count == 1 else f"{count} numbers"
    raise MapFileError(f"{what} must be {wanted}, not {quoted(text.strip())}")
