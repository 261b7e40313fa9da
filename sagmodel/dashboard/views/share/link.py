"""The Share page's link, and its QR code."""

import streamlit as st

from sagmodel.dashboard.server.startup import SHARE_ADVICE, base_address, is_local, reach_warning
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.components import reachable_scrollers
from sagmodel.dashboard.widgets.show import qr_code

SCANNABLE = 1200
"""A QR code with more characters is too dense to scan from across a room."""


def advice(visit: Visit) -> str:
    """Say how to send the game on, given who could open its link."""
    if not link_to_state(visit).holds_game:
        return "To send this on, download the report, or the scenario file."
    if reach_warning(base_address(visit.page)):
        return "To send this on, download the report: anyone can open it."
    return "To send this on, copy its link, or download the report."


def draw(visit: Visit) -> None:
    """Show the link, who can open it, and its QR code."""
    st.markdown("**Send a link**")
    reachable_scrollers()
    held = link_to_state(visit)
    if not held.holds_game:
        st.warning(
            "This game is too large for a link. Download its scenario file below, and send that."
        )
        return
    home = base_address(visit.page)
    address = f"{home}?s={held.token}"
    st.markdown(
        "Press *Copy link* at the top of any page. Whoever can reach this server gets the game "
        "from it, and can change it.",
        help="The link holds the whole game, with any pinned game and your own plan and path. The "
        "server stores none of it. Add a field to change the game, as in `&durability=4`.",
    )
    st.code(address, language=None)
    if held.warning:
        st.warning(held.warning)
    if limited := reach_warning(address):
        st.info(f"{limited} {SHARE_ADVICE}" if is_local(address) else limited)
    if not is_local(address):
        fits = len(address) <= SCANNABLE
        qr_code(
            address if fits else home,
            "Scan to open this game."
            if fits
            else "The game is too large for a QR code; this one opens the app.",
            340,
        )
