"""Tracks in: read a drift model's output, and lay it over a game's map and clock."""

import io
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import Integers
from sagmodel.errors import LimitError, ScenarioError, unknown
from sagmodel.geo.libraries import MissingLibraryError
from sagmodel.io._tracks.laying import LaidTracks, Stage, lay
from sagmodel.io._tracks.models import read_model_output
from sagmodel.io._tracks.netcdf import is_netcdf
from sagmodel.io._tracks.particles import Particles, Records, particles_of
from sagmodel.io._tracks.table import read_table
from sagmodel.io.files import decode
from sagmodel.io.mapfiles import SWAPPED, _in_degrees, _system_for
from sagmodel.io.mapfiles.contents import Drawing, MapFileError
from sagmodel.io.mapfiles.formats import _TIFF
from sagmodel.io.mapfiles.rasters import is_ascii_grid

ENDINGS = ("nc", "nc4", "cdf", "csv", "tsv", "xlsx")

_SNIFFED_BYTES = 20_000


def holds_tracks(data: bytes) -> bool:
    """Tell, without reading it, whether a file is meant as tracks and not as another map file."""
    if data.startswith(b"PK"):
        return _is_workbook(data)
    if is_netcdf(data) or data.startswith(_TIFF):
        return is_netcdf(data)
    try:
        text = decode(data[:_SNIFFED_BYTES], "")[0].lstrip()
    except ScenarioError:
        return False
    is_other = text.startswith(("{", "[", "<", "\x1e")) or is_ascii_grid(text)
    return not is_other and bool(re.search(r"(?i)lat|lon|time|date|hour|\d[,;\t]-?\d", text))


def _is_workbook(data: bytes) -> bool:
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # The reader of zipped map files names the fault.
        return False


def read_tracks(
    field: str,
    data: bytes,
    stage: Stage,
    projection: str = "",
    swap: bool = False,
    names: Sequence[str] = (),
) -> LaidTracks:
    """Read NetCDF or a table. Take the tracks with these `names`, or else all.

    The other parameters are those of `read_overlay`.
    """
    try:
        records = read_model_output(data) if is_netcdf(data) else read_table(field, data)
        particles = particles_of(records)
        picked = _picked(records, particles, names)

        def laid_with(swap: bool) -> LaidTracks:
            placed, notes = _placed(particles, records.says_degrees, projection, swap)
            laid = lay(field, placed, records.has_dates, stage, picked, records.weights)
            return replace(laid, notes=(*laid.notes, *records.notes, *notes))

        laid = laid_with(swap)
        if laid.miss and laid.crosses_edge and not swap:
            with suppress(MapFileError):
                if not laid_with(True).miss:
                    miss = f"{SWAPPED}: the other way round, it lies on the map"
                    laid = replace(laid, miss=miss)
        return laid
    except MissingLibraryError:
        raise
    except ScenarioError as error:
        error_class = LimitError if isinstance(error, LimitError) else ScenarioError
        raise error_class(f"{field}: {error}") from None


def _placed(
    particles: Particles, says_degrees: bool, projection: str, swap: bool
) -> tuple[Particles, list[str]]:
    """Convert the points to degrees. Return remarks too."""
    points = particles.points[:, :: -1 if swap else 1]
    source = Drawing(unnamed_system="a file of tracks names none", is_in_degrees=says_degrees)
    # A refusal quotes the first point, so that must be the one at fault.
    farthest = points[np.abs(points).argmax(axis=0)]
    farthest = farthest[np.argsort(-np.abs(farthest).max(axis=1))]
    system, notes = _system_for(source, farthest, projection)
    return replace(particles, points=_in_degrees(system, points)), notes


def _picked(records: Records, particles: Particles, names: Sequence[str]) -> Integers:
    wanted = {name.strip().lower() for name in names}
    for name in sorted(wanted - set(records.names)):
        raise MapFileError(unknown("track", name, records.names[:10_000]))
    picked = np.flatnonzero([not wanted or name in wanted for name in records.names])
    if not np.isin(picked, particles.track).any():
        raise MapFileError("it has no position for any of the chosen tracks. Choose others.")
    if records.weights is not None and not records.weights[picked].any():
        raise MapFileError("every track in it has the weight 0. Give some a weight above 0.")
    return picked
