"""Warnings about a place's map that flatters the searcher, each with a button that mends it."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Action, Visit, current
from sagmodel.dashboard.widgets.text import plain
from sagmodel.geo._edges import edge_warning, enlarged
from sagmodel.geo.channels import channel_warning, opened
from sagmodel.scenario.edits.draft import Draft


def map_cautions() -> None:
    """Draw the warnings for the current game. They belong beside any result for it."""
    visit = current()
    with st.container():
        _offer(channel_warning(visit.scenario), "Open the way", partial(_open_channels, visit))
        _offer(edge_warning(visit.scenario), "Enlarge the map", partial(_enlarge, visit))


def _offer(warning: str, label: str, mend: Action) -> None:
    if warning:
        words, offer = st.columns([3, 1], vertical_alignment="center")
        words.warning(plain(warning))
        with offer:
            button(label, mend)


def _open_channels(visit: Visit) -> None:
    if visit.scenario.place:
        visit.change(obstacles=opened(visit.scenario))


def _enlarge(visit: Visit) -> None:
    larger, remarks = enlarged(visit.scenario)
    if larger is not visit.scenario:
        visit.revise(Draft.of(larger), remarks)
