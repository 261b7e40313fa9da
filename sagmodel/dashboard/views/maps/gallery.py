"""The Maps page's tab of ready-made maps and real places."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps import space_board
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario.presets import _ADRIFT, GALLERY, PLACES, preset


def draw(visit: Visit) -> None:
    """Offer the ready-made maps, and have them solved while the visitor chooses."""
    for name in (*GALLERY, *PLACES, _ADRIFT):
        solving.solve_ahead(preset(name))
    st.subheader("Open a map to see where its sensors should go.", anchor=False)
    st.markdown("It replaces the game in the sidebar. To change that game, use the Editor.")
    _cards(visit, GALLERY)
    st.subheader("Or open a real place.", anchor=False)
    st.caption(f"The places are real, and the searches are invented. {CREDIT}")
    _cards(visit, (*PLACES, _ADRIFT))


def _cards(visit: Visit, names: tuple[str, ...]) -> None:
    with st.container(horizontal=True):
        for name in names:
            game = preset(name)
            with st.container(border=True, width=295, height="stretch"):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    is_open = game.digest() == visit.scenario.digest()
                    st.markdown(f"**{game.name}**{' (in the sidebar)' * is_open}", width="stretch")
                    button("Open", partial(visit.open, game, "Solve"), key=f"open {name}")
                space_board.draw(f"thumbnail {name}", game, thumbnail=True)
                st.caption(game.notes)
