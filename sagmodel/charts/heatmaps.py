"""Heatmaps of cells by time, and small multiples of maps."""

import math
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import pyarrow as pa

from sagmodel.arrays import Floats, Mask
from sagmodel.charts.figure import GREY, Figure, layout
from sagmodel.charts.layers import MARK, RAMPS, Layer, badges
from sagmodel.scenario import Scenario

MOST_ROWS, MOST_COLUMNS, MOST_MARKS = 80, 80, 14_000
_HEXAGON = "M0,-1.155L1,-.577L1,.577L0,1.155L-1,.577L-1,-.577Z"


def is_map(scenario: Scenario) -> bool:
    """Tell whether the cells are better drawn in the plane than along an axis."""
    return scenario.space.kind not in {"line", "ring"}


def picture(scenario: Scenario, reachable: Mask, layer: Layer) -> Figure:
    """Draw a layer in the way that suits its space."""
    return (map_multiples if scenario.space.kind in {"grid", "hex"} else heatmap)(
        scenario, reachable, layer
    )


def heatmap(scenario: Scenario, reachable: Mask, layer: Layer, top: float | None = None) -> Figure:
    """Draw cells down and times across, as the paper's tables run.

    The colours end at `top`, by default the largest value during the search. A very large table
    shows the mean of each block of cells and times.
    """
    times, cells = (
        np.arange(0, n, -(-n // most))
        for n, most in zip(reachable.shape, (MOST_COLUMNS, MOST_ROWS), strict=True)
    )

    def blocks(table: Floats | Mask) -> Floats:
        sums = np.add.reduceat(np.add.reduceat(table * 1.0, times), cells, axis=1)
        sizes = np.outer(np.diff(times, append=len(table)), np.diff(cells, append=table.shape[1]))
        return np.asarray(sums / sizes).ravel()

    values, can = blocks(layer.values), blocks(reachable) > 0
    top = (
        top
        or np.abs(layer.values[scenario.search_start - 1 :]).max()
        or np.abs(values).max()
        or 1.0
    )
    marked = np.zeros_like(can) if layer.marks is None else blocks(layer.marks) > 0
    shown = can | marked | (np.abs(values) > 1e-4 * top)
    numbered = len(times) <= 24 and len(cells) <= 24
    signs = np.where(blocks(scenario.closed()) == 1, "×", "·")
    letters = badges(scenario)
    data = pa.table(
        {
            "time": np.repeat(times + 1, len(cells)),
            "cell": np.tile(cells + 1, len(times)),
            "row": [f"{letters[cell]} {cell + 1}".strip() for cell in cells] * len(times),
            "value": values,
            "shade": np.clip(values, -top, top),
            "extreme": np.resize([top, -top * (layer.ramp == "difference")], len(values)),
            "dark": np.abs(values) > 0.62 * top,
            "shown": shown,
            "can": can,
            "label": np.where(
                shown, [_label(v, top) for v in values.tolist()] if numbered else "", signs
            ),
            "marked": marked,
        }
    )
    height = 60 + min(max(28 * len(cells), 60), max(290, min(20 * len(cells), 440)))
    return Figure(_heatmap(layer.ramp, height, numbered, layer.marks is not None), data)


def _label(value: float, top: float) -> str:
    """Write a number in at most five characters."""
    if abs(value) < 5e-4 * min(top * 10, 1):
        return "0"
    if not 0.01 <= top < 1e4:
        return f"{value:.0e}".replace("e-0", "e-").replace("e+0", "e")
    decimals = 3 if abs(value) < 0.9995 else max(0, 2 - int(math.log10(abs(value) * 1.0005)))
    text = f"{value:.{decimals}f}"
    return "0" if not float(text) else text.replace("0.", ".", abs(value) < 1)


def _colour(ramp: str, legend: bool) -> alt.Color:
    domain: dict[str, Any] = {"domainMid": 0} if ramp == "difference" else {"domainMin": 0}
    key = (
        alt.Legend(title=None, orient="right", gradientThickness=8, format="~g") if legend else None
    )
    scale = alt.Scale(range=list(RAMPS[ramp]), interpolate="rgb", **domain)
    return alt.Color("shade:Q", scale=scale, legend=key)


@layout
def _heatmap(ramp: str, height: int, numbered: bool, marked: bool) -> Any:
    axis: dict[str, Any] = {
        "labelAngle": 0,
        "labelOverlap": True,
        "ticks": False,
        "domain": False,
        "grid": False,
        "labelFlush": False,
        "labelPadding": 4,
    }
    base = alt.Chart().encode(
        alt.X("time:O", title="time", axis=alt.Axis(titlePadding=4, **axis)),
        alt.Y(
            "row:O",
            title="cell",
            sort=alt.EncodingSortField("cell", "min"),
            axis=alt.Axis(titlePadding=4, minExtent=22, **axis),
        ),
    )
    tooltip = [
        alt.Tooltip("cell:O"),
        alt.Tooltip("time:O"),
        alt.Tooltip("value:Q", format=".4~g"),
        alt.Tooltip("can:N", title="in reach"),
    ]
    shown = base.transform_filter("datum.shown")
    layers = [
        # Two unseen marks pin the ends of the colour scale, whatever the values are.
        base.transform_window(rank="row_number()")
        .transform_filter("datum.rank < 3")
        .mark_rect(opacity=0, aria=False)
        .encode(color="extreme:Q"),
        shown.mark_rect(stroke="#80808030", strokeWidth=0.5 * numbered).encode(
            _colour(ramp, not numbered), tooltip=tooltip
        ),
        base.transform_filter("!datum.shown")
        .mark_text(color=GREY, fontSize=12, aria=False)
        .encode(text="label:N"),
    ]
    if numbered:
        size = alt.ExprRef("bandwidth('x') < 19 ? 0 : min(13, bandwidth('x') / 2.45)")
        ink = alt.when("datum.dark").then(alt.value("white")).otherwise(alt.value("#1a1d24"))
        layers += [
            shown.transform_filter("!datum.can")
            .mark_rect(fillOpacity=0, stroke=GREY, strokeDash=[3, 2], aria=False)
            .encode(tooltip=tooltip),
            shown.mark_text(fontSize=size, aria=False).encode(
                text="label:N", color=ink, tooltip=tooltip
            ),
        ]
    if marked:
        inset: dict[str, Any] = {
            "width": alt.RelativeBandSize(0.88),
            "height": alt.RelativeBandSize(0.82),
        }
        layers.append(
            base.transform_filter("datum.marked").mark_rect(
                filled=False, stroke=MARK, strokeWidth=2, cornerRadius=4, **inset
            )
        )
    return alt.layer(*layers).properties(height=height)


def map_multiples(scenario: Scenario, reachable: Mask, layer: Layer) -> Figure:
    """Draw a small map for each of several times, each coloured up to its own largest value."""
    first = 0 if layer.ramp == "occupancy" else scenario.search_start - 1
    count = min(12, scenario.horizon - first, max(2, MOST_MARKS // scenario.cells))
    x, y = scenario.space.positions().T
    letters, closed, frames = badges(scenario), scenario.closed(), []
    for time in np.linspace(scenario.horizon - 1, first, count).round().astype(int)[::-1]:
        values = layer.values[time]
        top = np.abs(values).max()
        frames.append(
            pd.DataFrame(
                {
                    "time": time,
                    "frame": f"time {time + 1}, up to {top:.2g}",
                    "x": x,
                    "y": y,
                    "shade": values / (top or 1),
                    "shown": reachable[time] | (np.abs(values) > 1e-4 * top),
                    "closed": closed[time],
                    "label": letters,
                }
            )
        )
    return Figure(
        _maps(layer.ramp, scenario.space.kind, float(x.max()), float(y.max())),
        pd.concat(frames, ignore_index=True),
    )


@layout
def _maps(ramp: str, kind: str, right: float, bottom: float) -> Any:
    unit = 190 / (max(right, bottom) + 1.2)
    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[-0.6, right + 0.6], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom + 0.6, -0.6], nice=False)),
    )
    tile: dict[str, Any] = {
        "shape": _HEXAGON if kind == "hex" else "square",
        "size": unit**2,
        "filled": True,
        "opacity": 1,
        "aria": False,
    }
    ink = alt.when("datum.shade > 0.62").then(alt.value("white")).otherwise(alt.value("#1a1d24"))
    return (
        alt.layer(
            base.transform_filter("!datum.shown").mark_circle(
                size=unit / 3, color=GREY, aria=False
            ),
            base.transform_filter("datum.shown")
            .mark_point(**tile)
            .encode(_colour(ramp, legend=False)),
            base.transform_filter("datum.closed").mark_point(color="#a9a395", **tile),
            base.transform_filter("datum.label")
            .mark_text(fontSize=min(13, max(7, unit * 0.7)), fontWeight="bold")
            .encode(text="label:N", color=ink),
        )
        .properties(width=unit * (right + 1.2), height=unit * (bottom + 1.2))
        .facet(
            alt.Facet("frame:N", title=None, sort=alt.EncodingSortField("time", "min")),
            data=alt.NamedData("rows"),
            columns=4,
        )
    )
