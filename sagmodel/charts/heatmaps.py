"""Heatmaps of cells by time."""

import math
from typing import Any

import altair as alt
import numpy as np
import pyarrow as pa

from sagmodel._util.arrays import Floats, Mask
from sagmodel.charts.figure import GREY, Figure, layout
from sagmodel.charts.layers import MARK, Layer, badges, is_sea
from sagmodel.charts.maps import MOST_MARKS, map_multiples, shade
from sagmodel.scenario import Scenario

__all__ = [
    "MOST_MARKS",
    "MOST_NUMBERED",
    "heatmap",
    "is_map",
    "left_out",
    "map_multiples",
    "picture",
]

MOST_ROWS, MOST_COLUMNS = 80, 80
MOST_NUMBERED = 24
"""A table with more cells or times has no room for numbers."""

ROOMY_COLUMNS = 10
"""Up to so many times, three decimals always fit; with more, the colours get a key as well."""


def is_map(scenario: Scenario) -> bool:
    """Tell whether the cells are better drawn in the plane than along an axis."""
    return scenario.space.kind not in {"line", "ring"}


def picture(scenario: Scenario, reachable: Mask, layer: Layer) -> Figure:
    """Draw a layer in the way that suits its space."""
    return (map_multiples if is_sea(scenario) else heatmap)(scenario, reachable, layer)


def left_out(scenario: Scenario) -> str:
    """Say so if a heatmap of this game cannot show each cell and time by itself."""
    times, cells = -(-scenario.horizon // MOST_COLUMNS), -(-scenario.cells // MOST_ROWS)
    if times == cells == 1:
        return ""
    return f"Each tile is the mean of a block of {cells} by {times} cells and times."


def heatmap(
    scenario: Scenario, reachable: Mask, layer: Layer, top: float | None = None, large: bool = False
) -> Figure:
    """Draw cells down and times across, as the paper's tables run.

    The colours end at `top`, by default the largest value during the search. A very large table
    shows the mean of each block of cells and times. `large` is for a projector.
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
        or np.abs(layer.values[scenario.first_search - 1 :]).max()
        or np.abs(values).max()
        or 1.0
    )
    marked = np.zeros_like(can) if layer.marks is None else blocks(layer.marks) > 0
    shown = can | marked | (np.abs(values) > 1e-4 * top)
    numbered = max(len(times), len(cells)) <= MOST_NUMBERED
    signs = np.where(blocks(scenario.closed()) == 1, "×", "·")
    letters = badges(scenario)
    is_counts = top < 1000 and not (values % 1).any()

    def labels(figures: int) -> list[str]:
        if not numbered:
            return [""] * len(values)
        return [f"{v:.0f}" if is_counts else _label(v, top, figures) for v in values.tolist()]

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
            "label": np.where(shown, labels(3), signs),
            "short": labels(2),
            "marked": marked,
        }
    )
    height = 60 + min(max(28 * len(cells), 60), max(290, min(20 * len(cells), 440)))
    keyed = not numbered or len(times) > ROOMY_COLUMNS
    spec = _heatmap(layer.ramp, numbered, keyed, layer.marks is not None, large)
    return Figure(spec | {"height": height + 36 * keyed + 30 * large}, data, left_out(scenario))


def build_usual_layouts() -> None:
    """Build the layouts that a solution needs as its table grows, so that no tweak waits."""
    for numbered, keyed in ((True, False), (True, True), (False, True)):
        for ramp in ("occupancy", "effort", "effective_effort"):
            _heatmap(ramp, numbered, keyed, False, False)


def _label(value: float, top: float, figures: int = 3) -> str:
    """Write a number with so many figures, in few characters."""
    if abs(value) < 5e-4 * min(top * 10, 1):
        return "0"
    if not 0.01 <= top < 1e4:
        return f"{value:.0e}".replace("e-0", "e-").replace("e+0", "e")
    rounded = abs(value) * (1 + 0.5 * 10**-figures)
    decimals = figures if rounded < 1 else max(0, figures - 1 - int(math.log10(rounded)))
    text = f"{value:.{decimals}f}"
    return text.replace("0.", ".", abs(value) < 1) if float(text) else "0"


@layout
def _heatmap(ramp: str, numbered: bool, keyed: bool, marked: bool, large: bool) -> Any:
    axis: dict[str, Any] = {
        "labelAngle": 0,
        "labelOverlap": True,
        "ticks": False,
        "domain": False,
        "grid": False,
        "labelFlush": False,
        "labelPadding": 4,
    }
    if large:
        axis |= {"labelFontSize": 16, "titleFontSize": 17}
    key = alt.Legend(
        title=None, orient="bottom", offset=2, gradientThickness=7, gradientLength=140, format="~g"
    )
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
            shade(ramp, key if keyed else None), tooltip=tooltip
        ),
        base.transform_filter("!datum.shown")
        .mark_text(color=GREY, fontSize=12, aria=False)
        .encode(text="label:N"),
    ]
    if numbered:
        # Narrow cells get two decimals, and the narrowest no number.
        width, largest = "bandwidth('x')", 19 if large else 13
        size = alt.ExprRef(
            f"{width} < 14 ? 0 : min({largest}, {width} / ({width} < 24 ? 1.8 : 2.45))"
        )
        text = alt.ExprRef(f"{width} < 24 ? datum.short : datum.label")
        ink = alt.when("datum.dark").then(alt.value("white")).otherwise(alt.value("#1a1d24"))
        layers += [
            shown.transform_filter("!datum.can")
            .mark_rect(fillOpacity=0, stroke=GREY, strokeDash=[3, 2], aria=False)
            .encode(tooltip=tooltip),
            shown.mark_text(text=text, fontSize=size, aria=False).encode(
                color=ink, tooltip=tooltip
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
    return alt.layer(*layers)
