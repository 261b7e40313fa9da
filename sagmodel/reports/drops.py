"""A list of whole sensors as a file: CSV or JSON, and at a real place GPX, KML or a brief."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from sagmodel.deployment.model import Deployment, _list_name
from sagmodel.errors import ScenarioError, counted, quoted
from sagmodel.geo._cautions import map_cautions
from sagmodel.geo.lattice import Lattice
from sagmodel.reports._merging import MOST_FEATURES
from sagmodel.reports.exports import drops_csv
from sagmodel.reports.markup import (
    CAUTION,
    HEAD,
    data_fields,
    element,
    kml_file,
    text,
    time_span,
    times_of,
)
from sagmodel.scenario import Scenario

ENDINGS = ("csv", "json", "gpx", "kml", "html")
MAP_ENDINGS = ("gpx", "kml")


def check_ending(scenario: Scenario, ending: str) -> None:
    """Refuse a file format that this game's list cannot be written as."""
    if ending not in ENDINGS:
        raise ScenarioError(
            f"out: must end in .csv, .json, .gpx, .kml or .html, not {quoted('.' + ending)}"
        )
    if ending in {*MAP_ENDINGS, "html"}:
        Lattice.of(scenario)


def drops_file(plan: Deployment, seed: int, ending: str) -> bytes:
    """Write one draw of a plan as one of `ENDINGS`."""
    if ending == "json":
        return json.dumps(plan.to_dict(seed)).encode()
    if ending == "html":
        from sagmodel.reports._brief import brief_html  # It loads the charts.

        return brief_html(plan, seed)
    drops = plan.drops(seed)
    if ending == "csv":
        return drops_csv(drops)
    return _gpx(plan, drops) if ending == "gpx" else _kml(plan, drops)


def _summary(plan: Deployment, drops: pd.DataFrame) -> str:
    return " ".join(
        [
            plan.headline(),
            plan._assumed(),
            *map_cautions(plan.scenario),
            f"{_list_name(drops)}.",
        ]
    )


def _named(plan: Deployment, drops: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    """Yield each drop with a name. It starts with a number, as plotters cut long names short."""
    for number, drop in enumerate(drops.to_dict("records"), start=1):
        kind = plan.scenario.kinds[int(drop["sensor"].partition(":")[0]) - 1]
        what = kind.label if plan.scenario.extra_sensors else "sensor"
        yield f"{number:03} t{drop['time']} {drop['count']}x {what}", drop


def _gpx(plan: Deployment, drops: pd.DataFrame) -> bytes:
    scenario, points = plan.scenario, []
    for name, drop in _named(plan, drops):
        start = times_of(scenario, drop["time"]).get("start")
        said = f"{counted(drop['count'], 'sensor')} at time {drop['time']}, in cell {drop['cell']}."
        # GPX's longitudes end before 180°.
        where = {
            "lat": f"{drop['latitude']:.6f}",
            "lon": f"{(drop['longitude'] + 180) % 360 - 180:.6f}",
        }
        when = text("time", start) if start else ""
        points.append(element("wpt", when, text("name", name), text("desc", said), **where))
    heading = (
        text("name", scenario.name or "A search"),
        text("desc", f"{_summary(plan, drops)} {CAUTION}"),
    )
    about = {"version": "1.1", "creator": "sagmodel", "xmlns": "http://www.topografix.com/GPX/1/1"}
    return (HEAD + element("gpx", element("metadata", *heading), *points, **about) + "\n").encode()


def _kml(plan: Deployment, drops: pd.DataFrame) -> bytes:
    named = list(_named(plan, drops))
    if len(named) >= MOST_FEATURES:  # The document is a feature too.
        return _kml_by_time(plan, _summary(plan, drops), [drop for _, drop in named])
    placemarks = [
        element(
            "Placemark",
            text("name", name),
            time_span(plan.scenario, drop["time"]),
            data_fields({field: drop[field] for field in ("cell", "time", "count")}),
            _point(drop),
        )
        for name, drop in named
    ]
    return kml_file(plan.scenario, _summary(plan, drops), *placemarks)


def _kml_by_time(plan: Deployment, summary: str, drops: list[Any]) -> bytes:
    """Write a list that has too many drops for each to be a feature."""
    by_time = defaultdict(list)
    for drop in drops:
        by_time[drop["time"]].append(drop)
    placemarks = [
        element(
            "Placemark",
            text("name", f"Drops at time {time}"),
            time_span(plan.scenario, time),
            data_fields({"time": time, "count": sum(drop["count"] for drop in together)}),
            element("MultiGeometry", *map(_point, together)),
        )
        for time, together in sorted(by_time.items())
    ]
    merged = (
        f"Google Earth on the web edits at most {MOST_FEATURES:,} features, so the drops of each "
        "time share one placemark. The CSV and GPX files say what is dropped at each position."
    )
    return kml_file(plan.scenario, f"{summary} {merged}", *placemarks)


def _point(drop: Any) -> str:
    return element("Point", text("coordinates", f"{drop['longitude']:.6f},{drop['latitude']:.6f}"))
