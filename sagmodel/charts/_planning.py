"""The Plan page's charts, in percentages and points of detection."""

from typing import Any

import altair as alt
import pandas as pd

from sagmodel.charts.curves import KIND_COLOURS
from sagmodel.charts.figure import GREY, ORANGE, Figure, layout


def gain_bars(table: pd.DataFrame) -> Figure:
    """Draw the `points` that one more `sensor` adds at each `time`; `text` is the tooltip."""
    return Figure(_gain_bars(table["sensor"].nunique() > 1), table)


@layout
def _gain_bars(has_kinds: bool) -> Any:
    bars = (
        alt.Chart(height=230)
        .mark_bar(color=ORANGE)
        .encode(
            alt.X("time:O", title="Time of the drop").axis(labelAngle=0, labelOverlap=True),
            alt.Y("points:Q", title="Points gained, at most"),
            tooltip=["time:O", alt.Tooltip("text:N", title="points, at most")],
        )
    )
    if not has_kinds:
        return bars
    colours, key = alt.Scale(range=list(KIND_COLOURS)), alt.Legend(title=None, orient="top")
    return bars.encode(alt.XOffset("sensor:N"), alt.Color("sensor:N", scale=colours, legend=key))


def budget_curve(table: pd.DataFrame, x_title: str) -> Figure:
    """Draw the `detection` that each `budget` guarantees, and mark the rows with a `label`.

    A label stands above its mark where `is_above`, and else below.
    """
    return Figure(_budget_curve(x_title), table)


@layout
def _budget_curve(x_title: str) -> Any:
    base = alt.Chart().encode(
        alt.X("budget:Q", title=x_title).scale(nice=False).axis(tickCount=6, format="~g"),
        alt.Y("detection:Q", title="Detection guaranteed").scale(domain=[0, 1]).axis(format="%"),
    )
    marked = base.transform_filter("datum.label != ''")
    words: dict[str, Any] = {"fontSize": 14, "fontWeight": "bold", "color": GREY, "aria": False}
    return alt.layer(
        base.mark_line(color=ORANGE),
        marked.mark_circle(color=ORANGE, size=150, opacity=1),
        marked.transform_filter("datum.is_above")
        .mark_text(align="right", dx=-4, dy=-14, **words)
        .encode(text="label:N"),
        marked.transform_filter("!datum.is_above")
        .mark_text(align="left", dx=2, dy=18, **words)
        .encode(text="label:N"),
    ).properties(height=280)
