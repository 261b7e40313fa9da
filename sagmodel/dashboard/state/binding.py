"""How widgets follow the visitor's state, and how their changes reach it.

With each request, a browser sends the values of all its widgets, even of those that the server has
changed meanwhile. If the server set widgets' values, it could not tell such stale values from new
entries. So it never does. A widget keeps its key only while it shows the right value, and is
otherwise replaced by a new one. A value that differs from the last one under the same key can then
only be the visitor's doing.
"""

import io
import itertools
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from sagmodel.dashboard.state.visit import Action, Apply, Visit, per_visitor

Subject = Callable[[], object]

TOO_LATE = "One change was made to a value that had just been replaced, so it was not applied."


def _always(_: object) -> bool:
    return True


def no_subject() -> None:
    """Stand for the subject of a widget whose changes hold whatever else has happened."""


@dataclass
class Control:
    """A widget as the browser has it.

    Attributes
    ----------
    form
        What defines the widget besides its value, such as a slider's range.
    reported, previous
        The value with which it was made or that the browser last sent, and the one before.
    receive
        Takes each new value.
    subject, shows
        A call that gives the part of the state which the widget edits, and what that was when the
        widget was last right. A change to an outdated value would mix two games, and is dropped.
    kept
        Whatever must stay the same for as long as the widget lives.
    earlier
        The widget that this one replaced, on which the visitor may have acted meanwhile.
    edits_state
        Whether it was claimed with a subject or a test of being right. A folding section is not.
    is_in_doubt
        Whether the browser may hold a value that it has not reported.
    """

    key: str
    form: object
    reported: Any
    receive: Apply
    subject: Subject
    previous: Any = None
    shows: object = None
    kept: Any = None
    earlier: "Control | None" = None
    edits_state: bool = False
    is_in_doubt: bool = False

    @property
    def is_outdated(self) -> bool:
        """Whether something else has changed the widget's subject."""
        return self.subject() != self.shows


@dataclass
class Panel:
    """One visitor's controls by name, and the clicks that wait to be carried out."""

    controls: dict[str, Control] = field(default_factory=dict)
    clicks: deque[Action] = field(default_factory=deque)
    drawn: set[str] = field(default_factory=set)
    # A browser that reconnects sends its old keys to a new session, where they must mean nothing.
    session: str = field(default_factory=lambda: uuid.uuid4().hex[:6])
    serials: Iterator[int] = field(default_factory=itertools.count)

    def receive(self, visit: Visit) -> None:
        """Apply what the visitor has changed since the last run: entries first, then clicks."""
        # Streamlit may end the run at any access to its state, so all is read before any change.
        values = [
            (control, st.session_state.get(control.key, control.reported))
            for live in self.controls.values()
            for control in filter(None, (live.earlier, live))
        ]
        changed = [(control, value) for control, value in values if value != control.reported]
        if changed or self.clicks:
            visit.remarks = []
        for control, value in changed:
            control.previous, control.reported = control.reported, value
            if control.is_outdated:
                visit.remarks.append(TOO_LATE)
            else:
                control.receive(value)
                control.shows = control.subject()
        while self.clicks:
            visit.act(self.clicks.popleft())
        self.drawn.clear()

    def claim(
        self,
        name: str,
        value: Any,
        receive: Apply,
        *,
        form: object = None,
        subject: Subject = no_subject,
        is_right: Callable[[Control], bool] = _always,
    ) -> Control:
        """Return the control to draw: the present one if it `is_right`, or a new one at `value`."""
        control = self.controls.get(name)
        if control is None or control.is_in_doubt or control.form != form or not is_right(control):
            earlier = control
            if earlier:
                earlier.earlier = None
            key = f"{name}:{self.session}{next(self.serials)}"
            control = Control(key, form, value, receive, subject, earlier=earlier)
            self.controls[name] = control
        control.receive, control.subject, control.shows = receive, subject, subject()
        control.edits_state = subject is not no_subject or is_right is not _always
        self.drawn.add(name)
        return control

    def doubt_all(self) -> None:
        """Have `claim` replace every widget that may hold an edit which never arrived.

        An uploader that holds a file stays, since a new one could not be given that file.
        """
        for control in self.controls.values():
            if control.edits_state and not isinstance(control.reported, io.BytesIO):
                control.is_in_doubt = True

    def forget_undrawn(self) -> None:
        """End a run. The browser forgets the widgets that it did not draw, and so must we."""
        self.controls = {name: kept for name, kept in self.controls.items() if name in self.drawn}


def panel() -> Panel:
    """Return this visitor's controls."""
    return per_visitor("panel", Panel)


def button(label: str, action: Action, **options: Any) -> None:
    """Draw a button. Its action waits for the entries that the visitor made before the click."""
    st.button(label, on_click=partial(panel().clicks.append, action), **options)
