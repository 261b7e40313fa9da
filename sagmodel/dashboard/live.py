"""Keep a page up to date with what other visitors do.

A hundred phones that each asked for news every second would keep the server busy. So the visitor
who makes a change wakes the pages that it outdates. They also ask now and then, which makes a
browser run its page again as soon as it has reconnected, as after a locked screen.
"""

import threading
from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sagmodel.dashboard.watch import is_connected

IsOutdated = Callable[[], bool]

_LOCK = threading.Lock()
_LISTENERS: dict[str, tuple[IsOutdated, ClientState]] = {}
"""For each session that waits to be woken: when that is due, and the request that runs its page."""


def follow(is_outdated: IsOutdated, seconds: float) -> None:
    """Run this page again once it is outdated: when it is woken, or else within some seconds."""
    if context := get_script_run_ctx():
        query = urlencode(st.query_params.to_dict())
        request = ClientState(query_string=query, page_script_hash=context.page_script_hash)
        with _LOCK:
            _forget_departed()
            _LISTENERS[context.session_id] = is_outdated, request
    st.fragment(_rerun_if, run_every=seconds)(is_outdated)


def _rerun_if(is_outdated: IsOutdated) -> None:
    if is_outdated():
        st.rerun()


def stop_following() -> None:
    """Begin a run. Unless it calls `follow` again, nothing wakes this visitor."""
    if context := get_script_run_ctx():
        with _LOCK:
            _LISTENERS.pop(context.session_id, None)


def wake_outdated() -> None:
    """Run every page that is outdated."""
    with _LOCK:
        _forget_departed()
        due = [session for session, (is_outdated, _) in _LISTENERS.items() if is_outdated()]
    if due and Runtime.exists():
        Runtime.instance()._get_async_objs().eventloop.call_soon_threadsafe(_wake, due)


def _wake(sessions: list[str]) -> None:
    for session_id in sessions:
        with _LOCK:
            listener = _LISTENERS.pop(session_id, None)
        if listener and (session := Runtime.instance().get_app_session(session_id)):
            session.request_rerun(listener[1])


def _forget_departed() -> None:
    for session in [session for session in _LISTENERS if not is_connected(session)]:
        del _LISTENERS[session]
