"""Line and bar charts: energy, prices, closing bounds, simulations and sweeps."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd
import pyarrow as pa

from sagmodel.charts._swatches import themed_range
from sagmodel.charts.figure import BLUE, GREY, ORANGE, Figure, layout

FLAT = 1e-3
"""A curve that varies by a smaller share is drawn from 0, or its axis would magnify noise."""

KIND_COLOURS = (ORANGE, "#a8431c", "#d9b310", "#e58f8a", "#8a6700", "#c2478f", GREY, "#d62f2f")
"""Warm colours, as all are sensors."""


def energy(table: pd.DataFrame) -> Figure:
    """Draw `Solution.energy`: what is left, as mean and range; without a limit, what is spent."""
    columns = dict(zip(table.columns, table.to_numpy().T, strict=True))
    return Figure(
        _energy(limited="mean" in table), pa.table({"time": table.index.to_numpy(), **columns})
    )


@layout
def _energy(limited: bool) -> Any:
    field, title = ("mean", "energy left") if limited else ("spent", "energy spent, on average")
    base = alt.Chart().encode(
        alt.X(
            "time:Q",
            axis=alt.Axis(tickMinStep=1, format="d"),
            scale=alt.Scale(zero=False, nice=False),
        )
    )
    line = base.mark_line(color=BLUE, point=alt.OverlayMarkDef(color=BLUE)).encode(
        alt.Y(f"{field}:Q", title=title),
        tooltip=["time:Q", alt.Tooltip(f"{field}:Q", title=title, format=".3~f")],
    )
    band = base.mark_area(color=BLUE, opacity=0.2).encode(y="least:Q", y2="most:Q")
    return alt.layer(*[band] * limited, line).properties(height=240)


def prices(by_time: pd.Series) -> Figure:
    """Draw the worth of one more sensor at each time."""
    return Figure(_prices(), by_time.reset_index())


@layout
def _prices() -> Any:
    return _price_bars()


def _price_bars() -> Any:
    return (
        alt.Chart(height=240)
        .mark_bar(color=ORANGE)
        .encode(
            alt.X("time:O", axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("price:Q", title="gain in value η per extra sensor"),
            tooltip=["time:O", alt.Tooltip("price:Q", title="gain in η (price ν)", format=".3~g")],
        )
    )


def prices_by_kind(by_kind: Sequence[pd.Series], labels: Sequence[str]) -> Figure:
    """Draw the same for each kind of sensor, side by side."""
    if len(by_kind) == 1:
        return prices(by_kind[0])
    return Figure(
        _prices_by_kind(), pd.concat(by_kind, keys=labels, names=["sensor"]).reset_index()
    )


@layout
def _prices_by_kind() -> Any:
    colours = alt.Scale(range=list(KIND_COLOURS))
    return _price_bars().encode(
        alt.XOffset("sensor:N"),
        alt.Color("sensor:N", scale=colours, legend=alt.Legend(title=None)),
    )


def closing_bounds(history: Sequence[tuple[float, float, float]]) -> Figure:
    """Draw both bounds against the seconds of a solve."""
    return Figure(
        _closing_bounds(), pd.DataFrame(history[-12:], columns=["seconds", "lower", "upper"])
    )


@layout
def _closing_bounds() -> Any:
    base = alt.Chart().encode(alt.X("seconds:Q", scale=alt.Scale(zero=False, nice=False)))
    lower = alt.Y("lower:Q", title="bounds on the value η", scale=alt.Scale(zero=False))
    return alt.layer(
        base.mark_area(color=GREY, opacity=0.2).encode(lower, y2="upper:Q"),
        base.mark_line(color=ORANGE).encode(lower),
        base.mark_line(color=BLUE).encode(y="upper:Q"),
    ).properties(height=150)


def band(table: pd.DataFrame, x_title: str, y_title: str, log: bool = False) -> Figure:
    """Draw the line `y` over `x` within the band `low` to `high`, with a dashed line at `level`.

    A dot marks the rows where `now` is true. y is a share, and so is x, unless `log` makes it a
    count.
    """
    return Figure(_band(x_title, y_title, log), table)


@layout
def _band(x_title: str, y_title: str, log: bool) -> Any:
    scale = alt.Scale(type="log" if log else "linear", nice=False)
    base = alt.Chart().encode(
        alt.X(
            "x:Q",
            title=x_title,
            scale=scale,
            axis=alt.Axis(format="~s" if log else "%", tickCount=5),
        )
    )
    y = alt.Y(
        "y:Q",
        title=y_title,
        scale=alt.Scale(zero=False),
        axis=alt.Axis(format="%"),
    )
    return alt.layer(
        base.mark_area(color=ORANGE, opacity=0.2).encode(y="low:Q", y2="high:Q"),
        base.mark_line(color=GREY, strokeDash=[6, 4]).encode(y="level:Q"),
        base.mark_line(color=ORANGE).encode(y),
        base.transform_filter("datum.now")
        .mark_circle(color=ORANGE, size=150, opacity=1, aria=False)
        .encode(y),
    ).properties(height=260)


def sweep_curves(table: pd.DataFrame, x_title: str, y_title: str, series_title: str) -> Figure:
    """Draw `y` over `number` (or its label `x`) for each `series`; a click selects an `index`.

    If there is a column `now`, its true row is marked, and the axis starts at 0.
    """
    numeric = bool(table["number"].notna().all())
    whole = numeric and bool((table["number"] % 1 == 0).all())
    marked = "now" in table
    is_flat = "y" in table and bool(table["y"].min() > (1 - FLAT) * table["y"].max())
    spec = _sweep_curves(x_title, y_title, series_title, numeric, whole, marked, marked or is_flat)
    return Figure(spec, table)


def sweep_heatmap(table: pd.DataFrame, x_title: str, y_title: str, series_title: str) -> Figure:
    """Draw the same table as colours."""
    return Figure(_sweep_heatmap(x_title, y_title, series_title), table)


def _sweep_parts(x_title: str, y_title: str, series_title: str) -> tuple[Any, list[alt.Tooltip]]:
    series = [alt.Tooltip("series:N", title=series_title)] if series_title else []
    tooltip = [alt.Tooltip("x:N", title=x_title), *series, alt.Tooltip("text:N", title=y_title)]
    return alt.selection_point(name="point", fields=["index"]), tooltip


@layout
def _sweep_curves(
    x_title: str,
    y_title: str,
    series_title: str,
    numeric: bool,
    whole: bool,
    marked: bool,
    from_zero: bool,
) -> Any:
    click, tooltip = _sweep_parts(x_title, y_title, series_title)
    order = alt.EncodingSortField("index", "min")
    scale = alt.Scale(scheme=alt.SchemeParams("viridis", extent=[0.2, 0.9]))
    colour = (
        alt.Color("series:O", title=series_title, sort=order, scale=scale)
        if series_title
        else alt.value(ORANGE)
    )
    labelled = alt.X("x:O", sort=order, axis=alt.Axis(labelAngle=0, labelOverlap=True))
    measured = alt.X(
        "number:Q",
        scale=alt.Scale(zero=False, nice=False, padding=10),
        axis=alt.Axis(format="~g", tickMinStep=1 if whole else alt.Undefined),
    )
    base = alt.Chart().encode((measured if numeric else labelled).title(x_title), color=colour)
    y = alt.Y("y:Q", title=y_title, scale=alt.Scale(zero=from_zero))
    now = base.transform_filter("datum.now").encode(color=alt.value(GREY))
    marks = [
        now.mark_rule(strokeDash=[4, 3], aria=False),
        now.mark_point(size=420, strokeWidth=3, opacity=1, aria=False).encode(y),
    ]
    return alt.layer(
        *(marks if marked else []),
        base.mark_line().encode(y),
        base.mark_rule(strokeWidth=2).encode(y="low:Q", y2="high:Q"),
        base.mark_circle(size=130, opacity=1, cursor="pointer")
        .encode(y, tooltip=tooltip)
        .add_params(click),
    ).properties(height=300)


@layout
def _sweep_heatmap(x_title: str, y_title: str, series_title: str) -> Any:
    click, tooltip = _sweep_parts(x_title, y_title, series_title)
    order = alt.EncodingSortField("index", "min")
    return (
        alt.Chart(height=300)
        .mark_rect(cursor="pointer")
        .encode(
            alt.X("x:O", title=x_title, sort=order, axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("series:O", title=series_title, sort=order),
            alt.Color(
                "y:Q",
                title=None,
                scale=alt.Scale(range=themed_range("effort"), interpolate="rgb"),
                legend=alt.Legend(gradientThickness=8),
            ),
            tooltip=tooltip,
        )
        .add_params(click)
    )


def rounds(table: pd.DataFrame) -> Figure:
    """Draw a class's `exposure` in each `round`, by its `side`, beside the `game`'s `value`."""
    return Figure(_rounds(), table)


@layout
def _rounds() -> Any:
    base = alt.Chart().encode(alt.X("round:O", axis=alt.Axis(labelAngle=0)))
    names = ["target", "searcher", "best play"]
    scale, key = alt.Scale(domain=names, range=[BLUE, ORANGE, GREY]), alt.Legend(orient="bottom")
    colour = alt.Color("side:N", scale=scale, legend=key, title=None)
    played = base.encode(alt.Y("exposure:Q", title="exposure (value η)"), colour)
    return alt.layer(
        base.mark_tick(color=GREY, thickness=3, size=alt.ExprRef("bandwidth('x')")).encode(
            y="value:Q"
        ),
        played.mark_line().encode(detail="game:N"),
        played.mark_circle(size=150, opacity=1).encode(
            tooltip=["round:O", "side:N", alt.Tooltip("text:N", title="exposure")]
        ),
    ).properties(height=300)
