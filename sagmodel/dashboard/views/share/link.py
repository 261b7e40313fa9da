"""The Share page's link, and its QR code."""

import streamlit as st

from sagmodel.dashboard.server.startup import SHARE_ADVICE, base_address, is_local, reach_warning
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.components import reachable_scrollers
from sagmodel.dashboard.widgets.show import qr_code

SCANNABLE = 1200
"""A QR code with more characters is too dense to scan from across a room."""


def draw(visit: Visit) -> None:
    """Show the link, who can open it, and its QR code."""
    st.subheader("Send a link", anchor=False)
    reachable_scrollers()
    held = link_to_state(visit)
    if not held.holds_game:
        st.warning(
            "This game is too large for a link. Download its scenario file below, and send that."
        )
        return
    home = base_address(visit.page)
    address = f"{home}?s={held.token}"
    text, code = st.columns([3, 2], gap="medium")
    with text:
        st.code(address, language=None, wrap_lines=len(address) < 600)
        st.caption(
            "The link holds the whole game, with any pinned game and your own plan and path. The "
            "server stores none of it. Add a field to change the game, as in `&durability=4`."
        )
        if held.warning:
            st.warning(held.warning)
        if limited := reach_warning(address):
            advice = f" {SHARE_ADVICE}" if is_local(address) else ""
            st.info(f"{limited} For a colleague elsewhere, send an explorer, below.{advice}")
    if not is_local(address):
        fits = len(address) <= SCANNABLE
        with code:
            qr_code(
                address if fits else home,
                "Scan to open this game."
                if fits
                else "The game is too large for a QR code; this one opens the app.",
                340,
            )
