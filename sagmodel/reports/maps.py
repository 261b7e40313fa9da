"""A solution as GeoJSON and KML, for a game with a place."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.charts.layers import RAMPS, drawn_effort
from sagmodel.deployment.planner import _with_whole_sensors
from sagmodel.geo._cautions import map_cautions
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.outlines import cell_outlines
from sagmodel.reports._merging import Merging, least_merging, shades_of
from sagmodel.reports._shapes import CellShapes
from sagmodel.reports.markup import data_fields, element, kml_file, text, time_span, times_of
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES, headline

SHADES = 8
"""KML has a style for each of so many shades, up to the largest value of each time."""

NOISE = 1e-6
"""KML leaves out what has a smaller share of its layer's largest value: a solver's traces."""


def _tables(solution: Solution) -> dict[str, Floats]:
    """Return the values by time and cell. Each of several kinds of sensor has its own too."""
    by_kind = solution.game.by_kind(drawn_effort(solution))
    tables = {"effort": by_kind.sum(axis=0), "occupancy": solution.target.occupancy}
    if solution.scenario._has_chance or solution.scenario.dropped:
        tables["not_found"] = solution.not_found
    if len(by_kind) > 1:
        tables |= {f"effort_{number}": own for number, own in enumerate(by_kind, start=1)}
    return tables


def to_geojson(solution: Solution) -> bytes:
    """Write a feature for each cell and time with any effort or occupancy, by RFC 7946."""
    scenario, tables = solution.scenario, _tables(solution)
    geometries = [_geometry(rings) for rings in cell_outlines(Lattice.of(scenario))]
    times = [times_of(scenario, time + 1) for time in range(scenario.horizon)]
    lines = []
    for time, cell in np.argwhere((tables["effort"] > 0) | (tables["occupancy"] > 0)).tolist():
        properties = {"cell": cell + 1, "time": time + 1}
        properties |= {name: table[time, cell] for name, table in tables.items()} | times[time]
        lines.append(
            _json({"type": "Feature", "properties": properties, "geometry": geometries[cell]})
        )
    name, features = _json(scenario.name), ",\n".join(lines)
    return f'{{"type":"FeatureCollection","title":{name},"features":[\n{features}\n]}}\n'.encode()


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def _geometry(rings: list[Floats]) -> dict[str, Any]:
    if len(rings) == 1:
        return {"type": "Polygon", "coordinates": [rings[0].tolist()]}
    return {"type": "MultiPolygon", "coordinates": [[ring.tolist()] for ring in rings]}


def to_kml(solution: Solution) -> bytes:
    """Write a folder for the effort and one for the target's distribution, shaded time by time.

    The file has at most 10,000 features. Where that needs cells to be merged, it says so.
    """
    scenario, tables = solution.scenario, _tables(solution)
    layers = {name: _without_traces(tables[name]) for name in ("effort", "occupancy")}
    merging, shapes = least_merging(layers, SHADES), CellShapes(Lattice.of(scenario))
    styles = [_style(name, shade) for name in layers for shade in range(SHADES)]
    folders = [
        element(
            "Folder",
            text("name", TABLE_TITLES[name]),
            *_times(scenario, name, table, shapes, merging),
        )
        for name, table in layers.items()
    ]
    summary = " ".join(
        [headline(_with_whole_sensors(solution)), *map_cautions(scenario), merging.explanation()]
    ).rstrip()
    return kml_file(scenario, summary, *styles, *folders)


def _without_traces(table: Floats) -> Floats:
    return np.where(table > NOISE * table.max(), table, 0.0)


def _times(
    scenario: Scenario, name: str, table: Floats, shapes: CellShapes, merging: Merging
) -> Iterator[str]:
    """Yield a folder for each time. With no clock to tell them apart, only the first is shown."""
    clock = scenario.place.clock(scenario.horizon) if scenario.place else []
    areas = _areas_by_shade if name in merging.layers else _areas_by_cell
    for first in range(1, scenario.horizon + 1, merging.times):
        last = min(first + merging.times - 1, scenario.horizon)
        values = table[first - 1 : last].mean(axis=0)
        if not values.any():
            continue
        span = time_span(scenario, first, last)
        is_shown = bool(span) or scenario.first_search in range(first, last + 1)
        visible = text("visibility", int(is_shown))
        when = str(first) if first == last else f"{first} to {last}"
        placemarks = [
            element(
                "Placemark",
                text("name", area.title),
                visible,
                span,
                text("styleUrl", f"#{name}{area.shade}"),
                data_fields(area.fields),
                area.shape,
            )
            for area in areas(name, when, values, shapes)
        ]
        heading = f"{name.capitalize()} at {'time' if first == last else 'times'} {when}"
        title = ", ".join([heading, *clock[first - 1 : first]])
        yield element("Folder", text("name", title), visible, *placemarks)


class _Area(NamedTuple):
    """What a placemark shows: one cell, or all the cells of one shade."""

    title: str
    shade: int
    fields: dict[str, object]
    shape: str


def _areas_by_cell(name: str, when: str, values: Floats, shapes: CellShapes) -> Iterator[_Area]:
    shades = shades_of(values, SHADES)
    for cell in np.flatnonzero(values).tolist():
        fields = {"cell": cell + 1, "time": when, name: values[cell]}
        yield _Area(f"Cell {cell + 1}", shades[cell], fields, shapes.of_cell(cell))


def _areas_by_shade(name: str, when: str, values: Floats, shapes: CellShapes) -> Iterator[_Area]:
    shades, is_drawn = shades_of(values, SHADES), values > 0
    for shade in np.unique(shades[is_drawn])[::-1].tolist():
        cells = np.flatnonzero(is_drawn & (shades == shade))
        fields = {
            "cells": len(cells),
            "time": when,
            f"least_{name}": values[cells].min(),
            f"largest_{name}": values[cells].max(),
            f"total_{name}": values[cells].sum(),
        }
        title = f"{len(cells):,} cells" if len(cells) > 1 else f"Cell {cells[0] + 1}"
        yield _Area(title, shade, fields, shapes.of_cells(cells))


def _style(name: str, shade: int) -> str:
    """Fill more densely for larger values. KML's colours are opacity, blue, green and red."""
    red, green, blue = bytes.fromhex(RAMPS[name][2][1:])
    colour = bytes([30 + 190 * shade // (SHADES - 1), blue, green, red]).hex()
    fill = element("PolyStyle", text("color", colour), text("outline", 0))
    return element("Style", fill, id=f"{name}{shade}")
