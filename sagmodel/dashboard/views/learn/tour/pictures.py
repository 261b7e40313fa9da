"""What the tour's steps share: words beside a picture, and a way out of a game that shows none."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import Layer
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets.components import board
from sagmodel.io.view import View
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.solution import Solution

OFFER = "Open the paper's example, which shows it"


@contextmanager
def beside(solution: Solution, layer: Layer, **options: Any) -> Iterator[None]:
    """Put what is written inside beside a picture, unless that would be empty.

    A map opens at the time with most outlines. The options are those of `board_data`.
    """
    scenario = solution.scenario
    words, picture = st.columns([2, 3], gap="medium")
    with words:
        yield
        if not is_map(scenario) and layer.values.any():
            st.caption("In the picture each row is a cell, and time runs to the right.")
    if layer.marks is not None:
        options["time"] = int(layer.marks.sum(axis=1).argmax()) + 1
    if layer.values.any():
        with picture:
            reachable = solution.game.graph.reachable
            board(f"tour {layer.title}", scenario, reachable, [layer], **options)


def offer_example(why: str) -> None:
    """Say why this game does not show something, and offer one that shows all of the tour."""
    st.info(why)
    button(OFFER, _open_example)


def _open_example() -> None:
    """Open it, solved in the usual way: another best plan need not show every finding."""
    visit, usual = current(), View()
    with visit.one_step():
        visit.open(preset(DEFAULT))
        visit.set_view(method=usual.method, gap=usual.gap, even=usual.even)
