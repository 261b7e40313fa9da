"""Let one visitor's run redraw a fragment of other visitors' pages.

Streamlit's only public way is for each page to poll, and a hundred phones that do so keep the
server busy. This replaces nothing in Streamlit; it sends the request that the browser would.
Upstream: https://github.com/streamlit/streamlit/issues/2838
"""

import asyncio
import threading
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from sagmodel.dashboard._streamlit.checks import expect_attributes, expect_parameters, expect_uses

HEAD_START_SECONDS = 0.05
"""The waker's own page is sent meanwhile."""

BATCH = 20
"""Pages are woken so many at a time, and the next wait until these have been sent. While runs
follow one another without a break, the server sends almost nothing to any visitor."""

BATCH_SECONDS, CHECK_SECONDS = 0.5, 0.005
"""The longest wait for a batch, whose visitors may be busy anyway, and how often it is checked."""

_LOCK = threading.Lock()
_LISTENERS: dict[str, tuple[Callable[[], bool], Any]] = {}
"""For each session that waits to be woken: when that is due, and the request that redraws it."""

_DUE: list[str] = []
"""The sessions that are still to be woken, in order. Only the event loop touches it."""

_waking: asyncio.Task[None] | None = None
_is_installed = False


def install() -> None:
    """Let pages be woken."""
    from streamlit.proto.ClientState_pb2 import ClientState
    from streamlit.runtime import Runtime
    from streamlit.runtime.app_session import AppSession
    from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
    from streamlit.runtime.runtime import AsyncObjects
    from streamlit.runtime.scriptrunner_utils import script_run_context as context

    global _is_installed
    expect_attributes(ClientState(), "query_string", "page_script_hash", "fragment_id")
    expect_attributes(context, "get_script_run_ctx")
    expect_attributes(context.ScriptRunContext, "page_script_hash")
    expect_attributes(context.ThreadState, "get")
    expect_attributes(context.FragmentThreadState, "fragment_id")
    expect_attributes(Runtime, "exists", "instance", "_get_async_objs")
    expect_attributes(AsyncObjects, "eventloop")
    expect_parameters(Runtime.get_app_session, "self", "session_id")
    expect_parameters(AppSession.request_rerun, "self", "client_state")
    expect_uses(AppSession.__init__, "_scriptrunner", "_browser_queue")
    expect_attributes(ForwardMsgQueue, "is_empty")
    _is_installed = True


def can_wake() -> bool:
    """Tell whether this patch is on. If not, `listen` and `wake_outdated` do nothing."""
    return _is_installed


def listen(is_outdated: Callable[[], bool]) -> None:
    """Have `wake_outdated` redraw the fragment that is being drawn, if it `is_outdated` then."""
    if not _is_installed:
        return
    from streamlit.proto.ClientState_pb2 import ClientState
    from streamlit.runtime.scriptrunner_utils import script_run_context

    if context := script_run_context.get_script_run_ctx():
        request = ClientState(
            query_string=urlencode(st.query_params.to_dict()),
            page_script_hash=context.page_script_hash,
            fragment_id=script_run_context.ThreadState.get().fragment_id or "",
        )
        with _LOCK:
            if context.session_id not in _LISTENERS:
                _forget_departed()
            _LISTENERS[context.session_id] = is_outdated, request


def wake_outdated() -> None:
    """Redraw every fragment that listens and is outdated."""
    with _LOCK:
        _forget_departed()
        due = [session for session, (is_outdated, _) in _LISTENERS.items() if is_outdated()]
    if due and (runtime := _runtime()):
        loop = runtime._get_async_objs().eventloop
        loop.call_soon_threadsafe(loop.call_later, HEAD_START_SECONDS, _wake, due)


def wait_until_all_are_woken() -> None:
    """Wait, outside any run, until the last batch has been sent."""
    while _waking and not _waking.done():
        time.sleep(HEAD_START_SECONDS)


def _wake(session_ids: list[str]) -> None:
    global _waking
    _DUE[:] = dict.fromkeys([*_DUE, *session_ids])
    if _waking is None or _waking.done():
        _waking = asyncio.create_task(_wake_in_batches())


async def _wake_in_batches() -> None:
    while _DUE:
        batch, _DUE[:] = _DUE[:BATCH], _DUE[BATCH:]
        woken = []
        for session_id in batch:
            with _LOCK:
                listener = _LISTENERS.get(session_id)
            if listener and (session := _session(session_id)):
                session.request_rerun(listener[1])
                woken.append(session)
        deadline = time.monotonic() + BATCH_SECONDS
        while not all(map(_has_sent_all, woken)) and time.monotonic() < deadline:
            await asyncio.sleep(CHECK_SECONDS)


def _has_sent_all(session: Any) -> bool:
    return session._scriptrunner is None and bool(session._browser_queue.is_empty())


def _forget_departed() -> None:
    for session_id in [each for each in _LISTENERS if not _session(each)]:
        del _LISTENERS[session_id]


def _session(session_id: str) -> Any:
    """Return a session if its browser is connected."""
    return (runtime := _runtime()) and runtime.get_app_session(session_id)


def _runtime() -> Any:
    from streamlit.runtime import Runtime

    return Runtime.instance() if Runtime.exists() else None
