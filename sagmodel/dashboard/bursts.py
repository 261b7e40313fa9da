"""Send the output of a quick run in one burst, and that of a tweak as a patch.

Streamlit sends each element as it is made. The browser renders the whole page again for every few
that arrive, and twice more just for hearing that a run has begun. So a run's events are held until
it ends. If it has only redrawn some parts, element for element, nothing on the page has to be
removed, and the browser is not told that it began.
"""

import threading
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import ScriptRunnerEvent as Event

HOLD_SECONDS = 0.35
"""What a slower run has drawn is sent after so long."""

_ON_THE_WAY = {Event.SCRIPT_STARTED, Event.ENQUEUE_FORWARD_MSG, Event.SCRIPT_STOPPED_FOR_RERUN}

Shapes = dict[str, list[tuple[int, ...]]]
"""For each fragment, the places of its elements and blocks."""


@dataclass
class _Outbox:
    """A session's events that wait, and what its browser shows.

    Attributes
    ----------
    run
        The messages of the latest run.
    """

    held: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)
    run: list[ForwardMsg] = field(default_factory=list)
    shown: Shapes = field(default_factory=dict)


_STREAMING = AppSession._on_scriptrunner_event
"""The run that installs the patch has only a weak reference to this, and goes on using it."""

_LOCK = threading.Lock()
_OUTBOXES: WeakKeyDictionary[AppSession, _Outbox] = WeakKeyDictionary()


def send_in_bursts() -> None:
    """Make every session hold a run's events until it ends."""
    AppSession._on_scriptrunner_event = _hold  # type: ignore[method-assign,assignment]


def _hold(self: AppSession, sender: Any, **event: Any) -> None:
    with _LOCK:
        outbox = _OUTBOXES.get(self) or _OUTBOXES.setdefault(self, _Outbox())
        held = outbox.held
        held.append((sender, event))
        is_first, is_last = len(held) == 1, event["event"] not in _ON_THE_WAY
        if is_last:
            outbox.held = []

    def send_if_still_held() -> None:
        with _LOCK:
            if outbox.held is not held:
                return
            outbox.held = []
        _send(self, outbox, held)

    def start_timer() -> None:
        self._event_loop.call_later(HOLD_SECONDS, send_if_still_held)

    if is_last:
        self._call_soon_on_event_loop(lambda: _send(self, outbox, held))
    elif is_first:
        self._call_soon_on_event_loop(start_timer)


def _send(session: AppSession, outbox: _Outbox, held: list[tuple[Any, dict[str, Any]]]) -> None:
    for _, fields in held:
        if fields["event"] == Event.SCRIPT_STARTED:
            outbox.run = []
        elif fields["event"] == Event.ENQUEUE_FORWARD_MSG:
            outbox.run.append(fields["forward_msg"])
    runner, last = held[-1]
    if last["event"] in {Event.SCRIPT_STOPPED_WITH_SUCCESS, Event.FRAGMENT_STOPPED_WITH_SUCCESS}:
        run, outbox.run = outbox.run, []
        is_partial = last["event"] == Event.FRAGMENT_STOPPED_WITH_SUCCESS
        drawn = _shapes(run)
        is_unseen = (
            runner is session._scriptrunner and session._state == AppSessionState.APP_NOT_RUNNING
        )
        if is_partial and is_unseen and drawn and drawn.items() <= outbox.shown.items():
            status = ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            end = session._create_script_finished_message(status, None)
            for message in (*run, end):
                session._enqueue_forward_msg(message)
            return
        outbox.shown = (outbox.shown if is_partial else {}) | drawn
    for sender, fields in held:
        session._handle_scriptrunner_event_on_event_loop(sender, **fields)


def _shapes(run: list[ForwardMsg]) -> Shapes:
    shapes: Shapes = {}
    for message in run:
        if message.HasField("delta"):
            place = tuple(message.metadata.delta_path)
            shapes.setdefault(message.delta.fragment_id, []).append(place)
    return shapes
