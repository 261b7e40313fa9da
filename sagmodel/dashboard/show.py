"""Ways of showing a result that several pages use."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import MOST_NUMBERED, heatmap, is_map, left_out
from sagmodel.charts.layers import TRACK_COLOURS, Layer, legend
from sagmodel.dashboard.components import board
from sagmodel.dashboard.visit import current
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.painting import land
from sagmodel.solution import digits

MOST_TIMES_ABREAST = 48
"""Heatmaps share a row while they have so many columns together: three of 16 times."""


def figure(chart: Figure, what: str, **options: Any) -> Any:
    """Draw a chart across its container; `what` names it for those who cannot see it."""
    return st.vega_lite_chart(chart.data, chart.spec, width="stretch", alt=what, **options)


def figures_row(metrics: dict[str, str], hints: dict[str, str] | None = None) -> None:
    """Draw some numbers in a row that wraps on a narrow screen."""
    with st.container(horizontal=True, gap="medium"):
        for label, text in metrics.items():
            st.metric(label, text, help=(hints or {}).get(label), width="content")


def layers(
    name: str,
    scenario: Scenario,
    reachable: Mask,
    shown: Sequence[Layer],
    top: float | None = None,
    compact: bool = False,
) -> None:
    """Draw layers as maps or as heatmaps, whichever suits the space; a small graph gets both.

    With `compact` they are maps in any case, and fit half a page.
    """
    notes = []
    if compact:
        board(name, scenario, reachable, shown, compact=True, timeline=False)
    elif is_map(scenario):
        board(name, scenario, reachable, shown)
    is_small_graph = scenario.space.kind == "graph" and scenario.cells <= MOST_NUMBERED
    if not compact and (is_small_graph or not is_map(scenario)):
        abreast = scenario.horizon * len(shown) <= MOST_TIMES_ABREAST
        places = st.columns(len(shown)) if abreast else [st.container() for _ in shown]
        large = current().view.present is not None
        for layer, place in zip(shown, places, strict=True):
            with place:
                st.markdown(f"**{layer.title}**")
                figure(heatmap(scenario, reachable, layer, top, large), layer.title)
        notes += ["The colours end at the largest value during the search.", left_out(scenario)]
    dashed = any(map(partial(_is_out_of_reach, reachable), shown))
    st.caption(" ".join([legend(scenario, dashed), *notes]))


def _is_out_of_reach(reachable: Mask, layer: Layer) -> bool:
    """Tell whether a layer has more than a solver's noise where the target cannot be."""
    size = np.abs(layer.values)
    return bool(size[~reachable].max(initial=0) > 1e-4 * size.max())


def tracks(name: str, scenario: Scenario, title: str, paths: dict[tuple[int, ...], str]) -> None:
    """Draw paths on the game's map, each with a label."""
    ashore = scenario.mask(land(scenario))[None]
    lines = [
        {"cells": cells, "label": label, "colour": colour}
        for (cells, label), colour in zip(paths.items(), TRACK_COLOURS, strict=False)
    ]
    empty = Layer(title, np.zeros(ashore.shape), "occupancy")
    board(name, scenario, ~ashore, [empty], closed=ashore, tracks=lines)


def table(frame: pd.DataFrame) -> None:
    """Draw a table of cells by times."""
    st.dataframe(frame.rename(columns=str), column_config=number_columns(frame))


def number_columns(frame: pd.DataFrame) -> dict[str, Any]:
    """Format a table's columns with three decimals, if those show its numbers."""
    style = f"%{digits.decimals_for(frame.to_numpy().max())}"
    return {
        str(time): st.column_config.NumberColumn(f"t = {time}", format=style)
        for time in frame.columns
    }
