"""Heatmaps of cells by time."""

import re
from typing import Any

import altair as alt
import numpy as np
import pyarrow as pa

from sagmodel._util.arrays import Floats, Mask
from sagmodel.charts._scales import Scale, scales_of
from sagmodel.charts._swatches import INK, themed, with_swatches
from sagmodel.charts.figure import GREY, Figure, layout
from sagmodel.charts.layers import BADGES, MARK, Layer, badges, is_sea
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
"""Up to so many times, three decimals always fit."""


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
    scenario: Scenario,
    reachable: Mask,
    layer: Layer,
    top: float | None = None,
    large: bool = False,
    *,
    scale: Scale | None = None,
) -> Figure:
    """Draw cells down and times across, as the paper's tables run.

    The colours end at `top`, by default the largest value during the search. A very large table
    shows the mean of each block of cells and times. `large` is for a projector. Whoever gives a
    `scale` draws its legend; otherwise the chart has one.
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
    used = scale or scales_of(scenario, [layer], top=top)[0]
    shades = used.shades(values)
    marked = np.zeros_like(can) if layer.marks is None else blocks(layer.marks) > 0
    shown = can | marked | (shades != 0)
    numbered = max(len(times), len(cells)) <= MOST_NUMBERED
    closed = blocks(scenario._barriers()) == 1
    labels = [used.text(value) for value in values.tolist()] if numbered else [""] * len(values)
    letters = badges(scenario)
    data = pa.table(
        {
            "time": np.repeat(times + 1, len(cells)),
            "cell": np.tile(cells + 1, len(times)),
            "row": [_row_name(cell + 1, letters[cell]) for cell in cells] * len(times),
            "value": values,
            "shade": shades,
            "shown": shown,
            "can": can,
            "closed": closed,
            "label": np.where(shown, labels, np.where(closed, "×", "·")),
            "short": [re.sub(r"(?<!\d)0(?=\.)|%", "", label) for label in labels],
            "marked": marked,
        }
    )
    rows = max((28 if large else 24) * len(cells), 60)
    height = 56 + min(rows, max(290, min(20 * len(cells), 440)))
    spec = _heatmap(layer.ramp, numbered, used.factor == 100, layer.marks is not None, large)
    if scale is None:
        spec, height = with_swatches(spec, layer, used), height + 36
    return Figure(spec | {"height": height + 30 * large}, data, left_out(scenario))


def build_usual_layouts() -> None:
    """Build the layouts that a solution needs as its table grows, so that no tweak waits."""
    for numbered in (True, False):
        for ramp in ("occupancy", "effort", "effective_effort"):
            _heatmap(ramp, numbered, ramp == "occupancy", False, False)


def _row_name(cell: int, letters: str) -> str:
    """Name a cell on the axis, with what it is: "start 1"."""
    meanings = dict(BADGES.values())
    return f"{', '.join(meanings[letter] for letter in letters)} {cell}".strip()


@layout
def _heatmap(ramp: str, numbered: bool, is_chance: bool, marked: bool, large: bool) -> Any:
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
    base = alt.Chart().encode(
        alt.X("time:O", title="time", axis=alt.Axis(orient="top", titlePadding=0, **axis)),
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
        alt.Tooltip("value:Q", title="chance", format=".2~%")
        if is_chance
        else alt.Tooltip("value:Q", title="amount", format=".4~g"),
        alt.Tooltip("reach:N", title="in the target's reach"),
    ]
    shown = base.transform_filter("datum.shown").transform_calculate(
        reach="datum.can ? 'yes' : 'no'"
    )
    layers = [
        shown.mark_rect(stroke="#80808030", strokeWidth=0.5 * numbered).encode(
            shade(ramp), tooltip=tooltip
        ),
        base.transform_filter("datum.closed && !datum.shown").mark_rect(
            color=themed("land"), aria=False
        ),
        base.transform_filter("!datum.shown")
        .mark_text(color=GREY, fontSize=12, aria=False)
        .encode(text="label:N"),
    ]
    if numbered:
        # Narrow cells get a shorter number, and the narrowest no number.
        width, largest = "bandwidth('x')", 19 if large else 13
        size = alt.ExprRef(
            f"{width} < 14 ? 0 : min({largest}, {width} / ({width} < 24 ? 1.8 : 2.45))"
        )
        text = alt.ExprRef(f"{width} < 24 ? datum.short : datum.label")
        layers += [
            shown.transform_filter("!datum.can")
            .mark_rect(fillOpacity=0, stroke=GREY, strokeDash=[3, 2], aria=False)
            .encode(tooltip=tooltip),
            shown.mark_text(text=text, fontSize=size, aria=False).encode(
                color=alt.value(INK), tooltip=tooltip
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
