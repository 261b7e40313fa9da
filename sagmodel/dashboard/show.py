"""Ways of showing a result that several pages use."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel import digits
from sagmodel.arrays import Mask
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import heatmap, is_map
from sagmodel.charts.layers import Layer, legend
from sagmodel.dashboard.components import board
from sagmodel.scenario import Scenario


def figure(chart: Figure, **options: Any) -> Any:
    """Draw a chart across its container."""
    return st.vega_lite_chart(chart.data, chart.spec, width="stretch", **options)


def figures_row(metrics: dict[str, str], hints: dict[str, str] | None = None) -> None:
    """Draw some numbers in a row that wraps on a narrow screen."""
    with st.container(horizontal=True, gap="medium"):
        for label, text in metrics.items():
            st.metric(label, text, help=(hints or {}).get(label), width="content")


def layers(
    key: str, scenario: Scenario, reachable: Mask, shown: Sequence[Layer], top: float | None = None
) -> None:
    """Draw layers as maps or as heatmaps, whichever suits the space; a small graph gets both."""
    if is_map(scenario):
        board(key, scenario, reachable, shown)
    if not is_map(scenario) or (scenario.space.kind == "graph" and scenario.cells <= 24):
        abreast = scenario.horizon * len(shown) <= 32
        for layer, place in zip(
            shown,
            st.columns(len(shown)) if abreast else [st.container() for _ in shown],
            strict=True,
        ):
            with place:
                st.markdown(f"**{layer.title}**")
                figure(heatmap(scenario, reachable, layer, top))
    st.caption(legend(scenario))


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
