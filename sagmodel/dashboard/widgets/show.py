"""Ways of showing a result that several pages use."""

import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import segno
import streamlit as st

from sagmodel._util.arrays import Mask
from sagmodel.charts._legend import heading_html, signs_html
from sagmodel.charts._scales import scales_of
from sagmodel.charts.arrangement import fit_abreast, has_heatmaps
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import heatmap, is_map, left_out
from sagmodel.charts.layers import TRACK_COLOURS, Layer
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets.components import board
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.painting import land
from sagmodel.solution import digits


def figure(chart: Figure, what: str, **options: Any) -> Any:
    """Draw a chart across its container; `what` names it for those who cannot see it."""
    return st.vega_lite_chart(chart.data, chart.spec, width="stretch", alt=what, **options)


def metrics_row(
    metrics: dict[str, str], hints: dict[str, str] | None = None, key: str | None = None
) -> None:
    """Draw some numbers in a row that wraps on a narrow screen. `key` names it for styles."""
    with st.container(horizontal=True, gap="medium", key=key):
        for label, text in metrics.items():
            st.metric(label, text, help=(hints or {}).get(label), width="content")


def layers(
    name: str,
    scenario: Scenario,
    reachable: Mask,
    shown: Sequence[Layer],
    top: float | None = None,
    compact: bool = False,
    large: bool = False,
    alike: int = 0,
    drawn: dict[object, Figure] | None = None,
    time: int | None = None,
) -> None:
    """Draw layers as maps or as heatmaps, whichever suits the space; a small graph gets both.

    They draw their own legend. With `compact` they are maps in any case, and fit half a page.
    `large` is for a projector, and holds in a presentation anyway. The first `alike` layers share
    their scale. `drawn` keeps one result's heatmaps for the next call, by their titles. Maps open
    at `time`, if it is given.
    """
    large = large or current().view.present is not None
    if compact:
        board(name, scenario, reachable, shown, compact=True, timeline=False)
    elif is_map(scenario):
        opening: dict[str, Any] = {"time": time} if time else {}
        board(name, scenario, reachable, shown, large=large, alike=alike, **opening)
    if compact or not has_heatmaps(scenario):
        return
    drawn = {} if drawn is None else drawn
    is_row = len(shown) > 1 and fit_abreast(scenario, shown)
    places = (
        st.columns(len(shown), vertical_alignment="bottom")
        if is_row
        else [st.container() for _ in shown]
    )
    scales = scales_of(scenario, shown, alike, top)
    for layer, scale, place in zip(shown, scales, places, strict=True):
        if (key := (layer.title, scale, large)) not in drawn:
            drawn[key] = heatmap(scenario, reachable, layer, large=large, scale=scale)
        with place:
            st.html(heading_html(layer, scale))
            figure(drawn[key], layer.title)
    blocks = [f"<span>{note}</span>"] if (note := left_out(scenario)) else []
    st.html(signs_html(scenario, reachable, shown, on_map=False, more=blocks))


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
        str(time): st.column_config.NumberColumn(f"time {time}", format=style)
        for time in frame.columns
    }


def qr_code(address: str, label: str | None, pixels: int) -> None:
    """Draw the QR code of an address."""
    st.image(_qr_image(address), label, width=pixels, alt="A QR code")


@lru_cache(maxsize=32)
def _qr_image(address: str) -> bytes:
    image = io.BytesIO()
    segno.make(address, error="l", micro=False).save(image, kind="png", scale=12)
    return image.getvalue()
