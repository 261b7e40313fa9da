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
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState

from sagmodel.dashboard.binding import panel
from sagmodel.dashboard.visit import current
from sagmodel.dashboard.watch import is_connected

IsOutdated = Callable[[], bool]

HEAD_START_SECONDS = 0.05
"""The waker's own page is sent meanwhile."""

_LOCK = threading.Lock()
_LISTENERS: dict[str, tuple[IsOutdated, ClientState]] = {}
"""For each session that waits to be woken: when that is due, and the request that redraws it."""


def poll(is_outdated: IsOutdated, seconds: float) -> None:
    """Ask every so many seconds whether this page is outdated, and if so run it again."""
    st.fragment(_rerun_if, run_every=seconds)(is_outdated)


def _rerun_if(is_outdated: IsOutdated) -> None:
    if is_outdated():
        st.rerun()


def live_part(draw: Callable[[], IsOutdated], seconds: float) -> None:
    """Draw a part of the page that runs by itself, when it is used or woken; that is cheaper.

    `draw` returns the test of whether what it drew is outdated.
    """
    latest: list[IsOutdated] = [lambda: False]

    @st.fragment
    def part() -> None:
        visit = current()
        remarks = list(visit.remarks)
        panel().receive(visit)
        if visit.remarks != remarks:  # They are drawn outside this part.
            st.rerun()
        latest[0] = draw()
        _listen(latest[0])
        _rerun_if(latest[0])  # A change during the drawing has woken nobody here.
        panel().forget_undrawn()

    part()
    poll(lambda: latest[0](), seconds)


def _listen(is_outdated: IsOutdated) -> None:
    if context := get_script_run_ctx():
        request = ClientState(
            query_string=urlencode(st.query_params.to_dict()),
            page_script_hash=context.page_script_hash,
            fragment_id=ThreadState.get().fragment_id or "",
        )
        with _LOCK:
            if context.session_id not in _LISTENERS:
                _forget_departed()
            _LISTENERS[context.session_id] = is_outdated, request


def wake_outdated() -> None:
    """Redraw every live part that is outdated."""
    with _LOCK:
        _forget_departed()
        due = [session for session, (is_outdated, _) in _LISTENERS.items() if is_outdated()]
    if due and Runtime.exists():
        loop = Runtime.instance()._get_async_objs().eventloop
        loop.call_soon_threadsafe(loop.call_later, HEAD_START_SECONDS, _wake, due)


def _wake(sessions: list[str]) -> None:
    for session_id in sessions:
        with _LOCK:
            listener = _LISTENERS.get(session_id)
        if listener and (session := Runtime.instance().get_app_session(session_id)):
            session.request_rerun(listener[1])


def _forget_departed() -> None:
    for session in [session for session in _LISTENERS if not is_connected(session)]:
        del _LISTENERS[session]
