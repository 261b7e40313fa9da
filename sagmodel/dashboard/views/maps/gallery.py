"""The Maps page's tab of ready-made maps and real places."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps import space_board
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario.presets import GALLERY, PLACES, preset


def draw(visit: Visit) -> None:
    """Offer the ready-made maps, and have them solved while the visitor chooses."""
    for name in (*GALLERY, *PLACES):
        solving.solve_ahead(preset(name))
    st.subheader("Open a map", anchor=False)
    _cards(visit, GALLERY)
    st.subheader("Open a real place", anchor=False)
    st.caption(f"The places are real, and the searches are invented. {CREDIT}")
    _cards(visit, PLACES)


def _cards(visit: Visit, names: tuple[str, ...]) -> None:
    with st.container(horizontal=True):
        for name in names:
            with st.container(border=True, width=280, height="stretch"):
                st.markdown(f"**{preset(name).name}**")
                space_board.draw(f"thumbnail {name}", preset(name), thumbnail=True)
                st.caption(preset(name).notes)
                show_it = partial(visit.open, preset(name), "Solve")
                button("Open", show_it, key=f"open {name}", icon=":material/map:")
