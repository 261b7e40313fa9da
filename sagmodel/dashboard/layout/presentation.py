"""Presentation mode: large type, and a row of chosen controls in place of the sidebar."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.layout import parameters
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.components import style
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.dashboard.widgets.text import field_title


def _chosen(visit: Visit) -> list[str]:
    return [name for name in parameters.BY_NAME if name in (visit.view.present or ())]


def _stop(visit: Visit) -> None:
    if visit.view.present is not None:
        visit.settings.presented = visit.view.present
    visit.set_view(present=None)


def switch(visit: Visit) -> None:
    """Draw the menu's button that starts a presentation, or those that change and end one."""
    if visit.view.present is None:
        start = partial(visit.set_view, present=visit.settings.presented)
        button("Present", start, key="present", type="tertiary", icon=":material/co_present:")
        return
    with st.popover("Controls", type="tertiary"):
        bound(
            st.pills,
            "presented",
            _chosen(visit),
            lambda names: visit.set_view(present=names),
            "Controls to show above the result",
            list(parameters.BY_NAME),
            format_func=field_title,
            selection_mode="multi",
            width=480,
        )
    button("Undo", visit.undo, key="undo", type="tertiary", disabled=not visit.past)
    button("Stop presenting", partial(_stop, visit), type="tertiary")


def controls_row(visit: Visit) -> None:
    """Enlarge the page, and draw the chosen controls."""
    style("presentation.css")
    with st.container(key="presented", horizontal=True, gap="medium"):
        for name in _chosen(visit):
            parameters.BY_NAME[name](visit)
