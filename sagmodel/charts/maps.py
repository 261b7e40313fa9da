"""Maps that stand still, for downloads and the report: small multiples, and tracks."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from sagmodel._util.arrays import Mask
from sagmodel.charts import _scales
from sagmodel.charts._swatches import INK, ramp_scale, with_swatches
from sagmodel.charts.figure import Figure, layout
from sagmodel.charts.layers import (
    LAND,
    OPEN_SEA,
    REACHED_SEA,
    SEA,
    TRACK_COLOURS,
    Layer,
    badges,
)
from sagmodel.charts.places import cell_titles, with_coast
from sagmodel.scenario import Scenario
from sagmodel.solution import digits
from sagmodel.solution.paths import WeightedPath

MOST_MAPS, MOST_MARKS = 12, 14_000
SMALL_PIXELS, LARGE_PIXELS = 190, 480
FAINT = _scales.FAINT
"""A smaller share of a map's largest value is drawn as 0."""

NOISE = 1e-4
"""A smaller share of a layer's largest value is only a solver's noise."""

_HEXAGON = "M0,-1.155L1,-.577L1,.577L0,1.155L-1,.577L-1,-.577Z"
_INK = "#1a1d24"


def shade(ramp: str, key: alt.Legend | None = None) -> alt.Color:
    """Colour marks by their field ``shade``, along one of the ramps."""
    return alt.Color("shade:Q", scale=ramp_scale(ramp), legend=key)


def map_multiples(scenario: Scenario, reachable: Mask, layer: Layer) -> Figure:
    """Draw a small map for each of several times, all on one scale of colours."""
    first = 0 if layer.ramp == "occupancy" else scenario._first_working - 1
    most = min(MOST_MAPS, max(2, MOST_MARKS // scenario.cells))
    # If some must be left out, every layer shows the same times of the search.
    start = first if scenario.horizon - first <= most else scenario.first_search - 1
    count = min(most, scenario.horizon - start)
    times = np.linspace(scenario.horizon - 1, start, count).round().astype(int)[::-1]
    cells, closed, frames = _cells(scenario), scenario._barriers(), []
    clock = scenario.place.clock(scenario.horizon) if scenario.place else []
    (scale,) = _scales.scales_of(scenario, [layer])
    for time in times:
        shades = scale.shades(layer.values[time])
        frames.append(
            cells.assign(
                time=time,
                frame=", ".join([f"time {time + 1}", *clock[time : time + 1]]),
                shade=shades,
                shown=shades != 0,
                can=reachable[time],
                closed=closed[time],
            )
        )
    note = ""
    if count < scenario.horizon - first:
        shown = ", ".join(str(time + 1) for time in times)
        note = f"Only {count} of the times {first + 1} to {scenario.horizon} are drawn: {shown}."
    spec = _maps(layer.ramp, scenario.space.kind, cells["x"].max(), cells["y"].max())
    spec = with_swatches(with_coast(spec, scenario, SMALL_PIXELS), layer, scale)
    return Figure(spec, pd.concat(frames, ignore_index=True), note)


def tracks(scenario: Scenario, paths: Sequence[WeightedPath]) -> Figure:
    """Draw the first few paths over the map, each a little aside so that none hides another."""
    cells = _cells(scenario).assign(closed=np.asarray(scenario._barriers().all(axis=0)))
    paths, lines = paths[: len(TRACK_COLOURS)], []
    for rank, path in enumerate(paths):
        aside = (rank - (len(paths) - 1) / 2) / 9
        stops = cells.iloc[[cell - 1 for cell in path.cells if cell]][["x", "y"]] + [
            aside,
            0.7 * aside,
        ]
        name = f"{rank + 1}: {digits.chance(path.probability)}"
        lines.append(stops.assign(track=name, time=range(len(stops))))
    table = pd.concat([cells, *lines], ignore_index=True).astype({"closed": "boolean"})
    spec = _tracks(scenario.space.kind, cells["x"].max(), cells["y"].max())
    return Figure(with_coast(spec, scenario, LARGE_PIXELS), table)


def overview(scenario: Scenario) -> Figure:
    """Draw a game's place. Each cell's description is its number and position."""
    closed = np.asarray(scenario._barriers().all(axis=0))
    cells = _cells(scenario).assign(closed=closed, title=cell_titles(scenario))
    spec = _overview(scenario.space.kind, cells["x"].max(), cells["y"].max())
    return Figure(with_coast(spec, scenario, LARGE_PIXELS), cells)


def _cells(scenario: Scenario) -> pd.DataFrame:
    x, y = scenario.space.positions().T
    return pd.DataFrame({"x": x, "y": y, "label": badges(scenario)})


def _canvas(
    space_kind: str, right: float, bottom: float, pixels: int
) -> tuple[Any, dict[str, Any], float]:
    """Return a chart with a map's axes, the look of one tile, and a cell's width in pixels."""
    unit = pixels / (max(right, bottom) + 1.2)
    base = alt.Chart(width=unit * (right + 1.2), height=unit * (bottom + 1.2)).encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[-0.6, right + 0.6], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom + 0.6, -0.6], nice=False)),
    )
    shape = _HEXAGON if space_kind == "hex" else "square"
    tile = {"shape": shape, "size": unit**2, "filled": True, "opacity": 1, "aria": False}
    return base, tile, unit


def _letters(base: Any, unit: float) -> Any:
    return (
        base.transform_filter("datum.label")
        .mark_text(fontSize=min(13, max(7, unit * 0.7)), fontWeight="bold")
        .encode(text="label:N")
    )


@layout
def _maps(ramp: str, space_kind: str, right: float, bottom: float) -> Any:
    base, tile, unit = _canvas(space_kind, right, bottom, SMALL_PIXELS)
    away = base.transform_filter("!datum.can && !datum.closed")
    dashes = tile | {"filled": False, "strokeDash": [2, 2], "strokeWidth": min(0.8, unit / 14)}
    return alt.layer(
        away.mark_point(color=SEA, **tile),
        away.mark_circle(size=unit / 4, color=_INK, aria=False),
        base.transform_filter("datum.can").mark_point(color=REACHED_SEA, **tile),
        base.transform_filter("datum.closed").mark_point(color=LAND, **tile),
        base.transform_filter("datum.shown").mark_point(**tile).encode(shade(ramp)),
        base.transform_filter("datum.shown && !datum.can").mark_point(color=_INK, **dashes),
        base.transform_filter("datum.closed").mark_text(text="×", fontSize=unit * 0.7, aria=False),
        _letters(base, unit).encode(color=alt.value(INK)),
    ).facet(
        alt.Facet("frame:N", title=None, sort=alt.EncodingSortField("time", "min")),
        data=alt.NamedData("rows"),
        columns=4,
    )


@layout
def _tracks(space_kind: str, right: float, bottom: float) -> Any:
    base, tile, unit = _canvas(space_kind, right, bottom, LARGE_PIXELS)
    cells, stops = (base.transform_filter(test) for test in ("!datum.track", "datum.track"))
    colour = alt.Color(
        "track:N", title="path: its chance", scale=alt.Scale(range=list(TRACK_COLOURS))
    )
    return alt.layer(
        cells.mark_point(color=OPEN_SEA, **tile),
        cells.transform_filter("datum.closed").mark_point(color=LAND, **tile),
        stops.mark_line(strokeWidth=2.5, strokeJoin="round").encode(colour, order="time:Q"),
        stops.mark_circle(size=25, opacity=1, aria=False).encode(colour),
        _letters(base, unit),
    )


@layout
def _overview(space_kind: str, right: float, bottom: float) -> Any:
    base, tile, unit = _canvas(space_kind, right, bottom, LARGE_PIXELS)
    colour = alt.when("datum.closed").then(alt.value(LAND)).otherwise(alt.value(OPEN_SEA))
    cells = base.mark_point(**tile | {"aria": True}).encode(color=colour, description="title:N")
    return alt.layer(cells, _letters(base, unit))
