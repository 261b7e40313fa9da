"""Monitor the browser's websocket, and replace one that is dead.

Streamlit never notices a connection that has merely stalled, and has no public way to test it. So
assets/connection.js takes hold of the websocket, and sends Streamlit's heartbeat. That script makes
its own check of the page, and steps aside with a warning in the browser's console.
"""

from functools import cache

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.dashboard._streamlit.checks import expect_attributes, expect_uses

_is_installed = False


def install() -> None:
    """Let pages monitor their websockets."""
    from streamlit.proto.BackMsg_pb2 import BackMsg
    from streamlit.runtime.app_session import AppSession

    global _is_installed
    expect_attributes(BackMsg(), "app_heartbeat")
    expect_uses(AppSession._handle_app_heartbeat_request, "heartbeat_ack")
    _is_installed = True


@cache
def heartbeat() -> bytes:
    """Return a message that Streamlit answers without a run."""
    from streamlit.proto.BackMsg_pb2 import BackMsg

    return bytes(BackMsg(app_heartbeat=True).SerializeToString())


@st.fragment
def monitor_websocket(redrawn_after: object) -> None:
    """Mount the script, and tell it the last outage of which this run knows.

    If nothing else is sent, the script runs this fragment to find the websocket.
    """
    if _is_installed:
        script = assets("dashboard._streamlit", "connection.js")
        mount = st.components.v2.component("monitor", js=script)
        data = {"heartbeat": list(heartbeat()), "redrawnAfter": redrawn_after}
        mount(key="monitor", data=data, on_greeting_change=lambda: None)
