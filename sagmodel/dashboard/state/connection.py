"""Keep a page usable through an outage, or a restart of the server.

A browser that comes back after `disconnectedSessionTTL` gets a new session, which knows none of the
widgets and downloads on its page. Streamlit does not always redraw the page then, and never notices
a connection that has merely stalled. So a script monitors the connection, says when it is down, and
asks for a whole run when it is back. The new session reads the game from the address, or from a
backup in the browser if the address has no room for it.
"""

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.dashboard._streamlit.websocket import monitor_websocket
from sagmodel.dashboard.state import address
from sagmodel.dashboard.state.visit import Visit


def monitor_connection(visit: Visit) -> None:
    """Put the scripts on the page. Call it before the address is read."""
    with st.container(key="connection"):
        # It is in no fragment, since a new session drops the requests of those.
        ask = st.components.v2.component("resume", js=assets("dashboard", "resume.js"))
        sent = ask(key="resume", default={"outage": None}, on_outage_change=lambda: None)["outage"]
        outage = sent if isinstance(sent, dict) else {}
        monitor_websocket(outage.get("id"))
    if not visit.first_page and isinstance(outage.get("backup"), str):
        address.take_backup(visit, outage["backup"])


def keep_backup(visit: Visit) -> None:
    """Give the browser a copy of the state, if its address cannot hold all of that."""
    if (link := address.link_to_state(visit)).backup:
        mount = st.components.v2.component("backup", js=assets("dashboard", "backup.js"))
        mount(key="backup", data={"token": link.token, "state": link.backup})
