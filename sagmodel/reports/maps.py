"""A solution as GeoJSON and KML, for a game with a place."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.charts.layers import RAMPS, drawn_effort
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.outlines import cell_outlines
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
    """Write a folder for the effort and one for the target's distribution, shaded time by time."""
    scenario, tables = solution.scenario, _tables(solution)
    shapes = [_kml_shape(rings) for rings in cell_outlines(Lattice.of(scenario))]
    styles = [_style(name, shade) for name in ("effort", "occupancy") for shade in range(SHADES)]
    folders = [
        element(
            "Folder",
            text("name", TABLE_TITLES[name]),
            *_times(scenario, name, tables[name], shapes),
        )
        for name in ("effort", "occupancy")
    ]
    return kml_file(scenario, headline(solution), *styles, *folders)


def _times(scenario: Scenario, name: str, table: Floats, shapes: list[str]) -> Iterator[str]:
    """Yield a folder for each time. With no clock to tell them apart, only the first is shown."""
    clock = scenario.place.clock(scenario.horizon) if scenario.place else []
    is_drawn = table > NOISE * table.max()
    for time in np.flatnonzero(is_drawn.any(axis=1)).tolist():
        span, values = time_span(scenario, time + 1), table[time]
        visible = text("visibility", int(bool(span) or time == scenario.first_search - 1))
        placemarks = [
            element(
                "Placemark",
                text("name", f"Cell {cell + 1}"),
                visible,
                span,
                text("styleUrl", f"#{name}{int((SHADES - 1) * values[cell] / values.max() + 0.5)}"),
                data_fields({"cell": cell + 1, "time": time + 1, name: values[cell]}),
                shapes[cell],
            )
            for cell in np.flatnonzero(is_drawn[time]).tolist()
        ]
        title = ", ".join([f"{name.capitalize()} at time {time + 1}", *clock[time : time + 1]])
        yield element("Folder", text("name", title), visible, *placemarks)


def _kml_shape(rings: list[Floats]) -> str:
    points = [" ".join(f"{x:.6f},{y:.6f}" for x, y in ring.tolist()) for ring in rings]
    outer = [
        element("outerBoundaryIs", element("LinearRing", text("coordinates", p))) for p in points
    ]
    polygons = [element("Polygon", each) for each in outer]
    return element("MultiGeometry", *polygons) if polygons[1:] else polygons[0]


def _style(name: str, shade: int) -> str:
    """Fill more densely for larger values. KML's colours are opacity, blue, green and red."""
    red, green, blue = bytes.fromhex(RAMPS[name][2][1:])
    colour = bytes([30 + 190 * shade // (SHADES - 1), blue, green, red]).hex()
    fill = element("PolyStyle", text("color", colour), text("outline", 0))
    return element("Style", fill, id=f"{name}{shade}")
