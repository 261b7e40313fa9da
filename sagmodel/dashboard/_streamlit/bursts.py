"""Send the output of a quick run in one burst, and redraw the parts of a tweak in place.

Streamlit sends each element as it is made. The browser renders the whole page again for every few
that arrive, and twice more just for hearing that a run has begun. So a run's events are held until
it ends. If it has only redrawn some parts, element for element, nothing on the page has to be
removed, and the browser is not told that it began.
"""

import inspect
import threading
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import ScriptRunnerEvent as Event

from sagmodel.dashboard._streamlit.checks import (
    MismatchError,
    expect_attributes,
    expect_parameters,
    expect_uses,
    replace,
)

HOLD_SECONDS = 0.35
"""What a slower run has drawn is sent after so long."""

_ON_THE_WAY = {Event.SCRIPT_STARTED, Event.ENQUEUE_FORWARD_MSG, Event.SCRIPT_STOPPED_FOR_RERUN}
_LAST = {
    Event.SCRIPT_STOPPED_WITH_SUCCESS,
    Event.SCRIPT_STOPPED_WITH_COMPILE_ERROR,
    Event.FRAGMENT_STOPPED_WITH_SUCCESS,
    Event.SHUTDOWN,
}

Shapes = dict[str, list[tuple[int, ...]]]
"""For each fragment, the places of its elements and blocks."""


@dataclass
class _Buffer:
    """A session's events that wait, and what its browser shows.

    Attributes
    ----------
    run
        The messages of the latest run.
    """

    held: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)
    run: list[ForwardMsg] = field(default_factory=list)
    shown: Shapes = field(default_factory=dict)


_LOCK = threading.Lock()
_BUFFERS: WeakKeyDictionary[AppSession, _Buffer] = WeakKeyDictionary()


def install() -> None:
    """Make every session hold a run's events until it ends."""
    if unknown := set(Event) - _ON_THE_WAY - _LAST:
        raise MismatchError(f"a run has the new event {unknown.pop().name}")
    take, handle = "_on_scriptrunner_event", "_handle_scriptrunner_event_on_event_loop"
    fields = list(inspect.signature(getattr(AppSession, take)).parameters)[4:]
    for name in (take, handle):
        expect_parameters(
            getattr(AppSession, name), "self", "sender", "event", "forward_msg", *fields
        )
    expect_uses(getattr(AppSession, take), "_call_soon_on_event_loop", handle)
    expect_uses(AppSession._create_scriptrunner, take)
    expect_uses(AppSession.__init__, "_event_loop", "_scriptrunner", "_state")
    expect_parameters(AppSession._enqueue_forward_msg, "self", "msg")
    finish = AppSession._create_script_finished_message
    expect_parameters(finish, "self", "status", "run_descriptor")
    expect_attributes(AppSessionState, "APP_NOT_RUNNING")
    expect_attributes(ForwardMsg, "FINISHED_FRAGMENT_RUN_SUCCESSFULLY")
    expect_attributes(ForwardMsg().delta, "fragment_id")
    expect_attributes(ForwardMsg().metadata, "delta_path")
    replace(AppSession, take, _hold)


def _hold(self: AppSession, sender: Any, event: Event, **fields: Any) -> None:
    def send_if_still_held() -> None:
        with _LOCK:
            if buffer.held is not held:
                return
            buffer.held = []
        _send(self, buffer, held)

    def start_timer() -> None:
        self._event_loop.call_later(HOLD_SECONDS, send_if_still_held)

    with _LOCK:  # An ended runner and the next one overlap, and the bursts must keep their order.
        buffer = _BUFFERS.get(self) or _BUFFERS.setdefault(self, _Buffer())
        held = buffer.held
        held.append((sender, {"event": event, **fields}))
        if event in _LAST:
            buffer.held = []
            self._call_soon_on_event_loop(lambda: _send(self, buffer, held))
        elif len(held) == 1:
            self._call_soon_on_event_loop(start_timer)


def _send(session: AppSession, buffer: _Buffer, held: list[tuple[Any, dict[str, Any]]]) -> None:
    for _, fields in held:
        if fields["event"] == Event.SCRIPT_STARTED:
            buffer.run = []
        elif fields["event"] == Event.ENQUEUE_FORWARD_MSG:
            buffer.run.append(fields["forward_msg"])
    runner, last = held[-1]
    if last["event"] in {Event.SCRIPT_STOPPED_WITH_SUCCESS, Event.FRAGMENT_STOPPED_WITH_SUCCESS}:
        run, buffer.run = buffer.run, []
        is_partial = last["event"] == Event.FRAGMENT_STOPPED_WITH_SUCCESS
        drawn = _shapes(run)
        is_unseen = (
            runner is session._scriptrunner and session._state == AppSessionState.APP_NOT_RUNNING
        )
        if is_partial and is_unseen and drawn and drawn.items() <= buffer.shown.items():
            status = ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            end = session._create_script_finished_message(status, None)
            for message in (*run, end):
                session._enqueue_forward_msg(message)
            return
        buffer.shown = (buffer.shown if is_partial else {}) | drawn
    for sender, fields in held:
        session._handle_scriptrunner_event_on_event_loop(sender, **fields)


def _shapes(run: list[ForwardMsg]) -> Shapes:
    shapes: Shapes = {}
    for message in run:
        if message.HasField("delta"):
            place = tuple(message.metadata.delta_path)
            shapes.setdefault(message.delta.fragment_id, []).append(place)
    return shapes
