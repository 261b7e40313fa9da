"""Map files in: read one, and lay it over a map's cells."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import LimitError, ScenarioError
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice, degrees_at, offsets_km
from sagmodel.geo.libraries import MissingLibraryError, shapely
from sagmodel.io.mapfiles._long_edges import _along_edges
from sagmodel.io.mapfiles._missing_positions import _strays_to_zero
from sagmodel.io.mapfiles._spreading import _raster_shares, _share_finder
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, Part, Raster
from sagmodel.io.mapfiles.formats import read_contents
from sagmodel.io.mapfiles.marking import cell_finder, cell_means, corners_of
from sagmodel.io.mapfiles.overlay import Extent, Mark, Overlay
from sagmodel.io.mapfiles.systems import DEGREES, System, epsg_code, system_of

SWAPPED = "its axes seem to be swapped, with the latitude first"

_TOLERANCE = 1e-4
"""An edge that is straight in a file's projection is followed to within this share of a cell."""


def read_overlay(
    field: str, data: bytes, lattice: Lattice | None, projection: str = "", swap: bool = False
) -> Overlay:
    """Read a map file. With no `lattice`, find only where it lies.

    Parameters
    ----------
    field
        What messages call the file.
    projection
        An EPSG code, which replaces whatever the file says.
    swap
        Whether the file has y before x.
    """
    return _read(field, data, lattice, projection, swap, False)


def _read_weights(
    field: str, data: bytes, lattice: Lattice | None, projection: str = "", swap: bool = False
) -> Overlay:
    """Read a map file as `read_overlay` does, but find how its weight is shared among the cells."""
    return _read(field, data, lattice, projection, swap, True)


def _read(
    field: str, data: bytes, lattice: Lattice | None, projection: str, swap: bool, weighs: bool
) -> Overlay:
    try:
        contents = read_contents(data)
        overlay = _lay(field, contents, lattice, projection, swap, weighs)
        if overlay.miss and lattice and not swap:
            with suppress(MapFileError):
                if not _lay("", contents, lattice, projection, True, weighs).miss:
                    miss = f"{SWAPPED}: the other way round, it lies on the map"
                    return replace(overlay, miss=miss)
        return overlay
    except MissingLibraryError:
        raise
    except ScenarioError as error:
        error_class = LimitError if isinstance(error, LimitError) else ScenarioError
        raise error_class(f"{field}: {error}") from None


def _lay(
    field: str,
    contents: list[Drawing] | Raster,
    lattice: Lattice | None,
    projection: str,
    swap: bool,
    weighs: bool,
) -> Overlay:
    order = slice(None, None, -1 if swap else 1)
    if isinstance(contents, Raster):
        raster = replace(contents, transform=contents.transform[order])
        overlay = _lay_raster(field, raster, lattice, projection, weighs)
    else:
        try:
            overlay = _lay_drawings(field, contents, lattice, projection, order, weighs)
        except shapely.errors.GEOSException:
            raise MapFileError("one of its outlines is too tangled to be repaired") from None
    if not overlay.miss or lattice is None:
        return overlay
    away = float(np.hypot(*offsets_km(lattice.middle, np.array([overlay.extent.middle[::-1]]))[0]))
    where = f"It is around {overlay.extent.middle}, {away:,.0f} km from the map's middle."
    return replace(overlay, miss=f"{overlay.miss}. {where}")


def _system_for(
    source: Drawing | Raster, points: Floats, projection: str, slack: float = 0.0
) -> tuple[System, list[str]]:
    """Return a source's system, with remarks. Degrees may pass their range by the `slack`."""
    named = epsg_code(projection) if projection.strip() else source.system
    system, (x, y) = system_of(named or DEGREES), np.abs(points).max(axis=0) - slack
    if system.is_in_degrees and x <= 90 < y <= 360:
        raise MapFileError(f"{SWAPPED}: it has a latitude of {y:g}°")
    if system.is_in_degrees and (x > 360 or y > 90):
        missing = f"its projection is missing: {source.unnamed_system}"
        cause = f"yet its projection is {system.name}" if named else missing
        raise MapFileError(
            f"its coordinates, such as {points[0, 0]:.7g}, {points[0, 1]:.7g}, are not degrees, "
            f"and {cause}. Give the projection's EPSG code."
        )
    if named or (isinstance(source, Drawing) and source.is_in_degrees):
        return system, []
    return system, [f"Its projection is missing: {source.unnamed_system}. It was read as degrees."]


def _in_degrees(system: System, points: Floats) -> Floats:
    degrees = system.to_degrees(points)
    if not (np.isfinite(degrees).all() and (np.abs(degrees) <= [360, 90]).all()):
        raise MapFileError(f"some of its positions do not exist in its projection, {system.name}")
    return degrees


def _runs_in_degrees(
    drawing: Drawing, parts: list[Part], lattice: Lattice | None, projection: str, order: slice
) -> tuple[list[Floats], list[str]]:
    """Convert the runs of all of a drawing's parts. Return remarks too."""
    runs, sorts = [], []
    for sort, own in parts:
        for run in own:
            is_open = sort == "polygon" and (run[0] != run[-1]).any()
            runs.append((np.vstack([run, run[:1]]) if is_open else run)[:, order])
            sorts.append(sort)
    points = np.vstack(runs)
    system, remarks = _system_for(drawing, points, projection)
    lines = (run for run, sort in zip(runs, sorts, strict=True) if sort == "line")
    if system.is_in_degrees and any(map(_strays_to_zero, lines)):
        remarks.append("A line runs out to 0, 0, which may be a lost fix. It was kept as drawn.")
    tolerance_km = _TOLERANCE * lattice.cell_km if lattice else np.inf
    are_lines = [sort != "point" for sort in sorts]
    return _along_edges(system, runs, _in_degrees(system, points), are_lines, tolerance_km), remarks


def _lay_drawings(
    field: str,
    drawings: list[Drawing],
    lattice: Lattice | None,
    projection: str,
    order: slice,
    weighs: bool,
) -> Overlay:
    find = cell_finder(lattice) if lattice and not weighs else None
    share = _share_finder(lattice) if lattice and weighs else None
    shares, weights = dict[str, list[float]](), dict[str, dict[str, float]]()
    marks: dict[str, Mark] = {}
    notes, everywhere, seen = list[str](), [], Counter[str]()
    for drawing in drawings:
        notes += drawing.all_notes()
        parts = [part for feature in drawing.features for part in feature.parts]
        if not parts:
            continue
        runs, remarks = _runs_in_degrees(drawing, parts, lattice, projection, order)
        notes += remarks
        everywhere += runs
        converted = iter(runs)
        for (name, parts), given in zip(drawing.features, drawing._weights, strict=True):
            placed = [Part(sort, [next(converted) for _ in own]) for sort, own in parts]
            cells = tuple((find(placed) + 1).tolist()) if find else ()
            unique = name
            while unique in marks:
                seen[name] += 1
                unique = f"{name} ({seen[name] + 1})"
            if share:
                by_cell = share(placed)
                cells = tuple((np.flatnonzero(by_cell) + 1).tolist())
                shares[unique], weights[unique] = by_cell[by_cell > 0].tolist(), given
            marks[unique] = Mark(parts[0].sort, cells)
    outside = sum(not mark.cells for mark in marks.values())
    if lattice and 0 < outside < len(marks):
        notes.append(f"Features that lie off the map: {outside} of {len(marks)}.")
    miss = "it lies off the map" if outside == len(marks) else ""
    extent = _extent(np.vstack(everywhere))
    said = tuple(dict.fromkeys(notes))
    return Overlay(field, extent, False, marks, None, said, miss, shares, weights)


def _lay_raster(
    field: str, raster: Raster, lattice: Lattice | None, projection: str, weighs: bool
) -> Overlay:
    if np.isnan(raster.values).all():
        raise MapFileError("all of its pixels are NoData")
    corners, pixel = corners_of(raster), np.abs(raster.transform[:, :2]).max()
    system, notes = _system_for(raster, corners, projection, slack=min(pixel, 5))
    if system.is_in_degrees:
        corners = corners.clip([-360, -90], [360, 90])
    # A whole-world raster's corners may lie beyond the earth.
    is_on_earth = np.isfinite(system.to_degrees(corners)).all(axis=1)
    extent = _extent(_in_degrees(system, corners[is_on_earth] if is_on_earth.any() else corners))
    overlay = Overlay(field, extent, True, {}, None, (*raster.notes, *notes), "it lies off the map")
    if lattice is None:
        return overlay
    if weighs:
        _check_weights(raster)
        shares = _raster_shares(lattice, raster, system)
        return replace(
            overlay, values=shares, miss="" if shares.any() else "it has no weight on the map"
        )
    values, covered = cell_means(lattice, raster, system)
    if not covered.any():
        is_within = lattice.cells_at(lattice.point_at(extent.middle)[None])[0] >= 0
        return replace(overlay, miss="it covers too little of any cell") if is_within else overlay
    if np.isnan(values).all():
        return replace(overlay, miss="it has only NoData on the map")
    gaps = {
        "Cells with only NoData: {}.": np.count_nonzero(np.isnan(values) & (covered > 0)),
        "Cells beyond the raster: {}.": np.count_nonzero(covered == 0),
    }
    said = [text.format(count) for text, count in gaps.items() if count]
    return replace(overlay, values=values, notes=(*overlay.notes, *said), miss="")


def _check_weights(raster: Raster) -> None:
    if (least := np.nanmin(raster.values)) < 0:
        raise MapFileError(
            f"a chance cannot be negative, but a pixel has {least:.4g}. If that number stands for "
            "NoData, the file must say so."
        )
    if not np.nanmax(raster.values):
        raise MapFileError("all of its pixels are 0. Choose a raster with some weight in it.")


def _extent(degrees: Floats) -> Extent:
    degrees = degrees[:: 1 + len(degrees) // 20_000]
    longitude, latitude = np.radians(degrees).T
    x, y = (np.mean(np.cos(latitude) * part(longitude)) for part in (np.cos, np.sin))
    angles = np.arctan2(np.sin(latitude).mean(), np.hypot(x, y)), np.arctan2(y, x)
    mean = Position(*np.degrees(angles).tolist())
    around = offsets_km(mean, degrees)
    middle = degrees_at(mean, (around.min(axis=0) + around.max(axis=0))[None] / 2)[0]
    return Extent(Position(*middle[::-1].round(5).tolist()), *np.ptp(around, axis=0).tolist())
