"""One visitor's state: their game, their entries that are not yet valid, and the address bar."""

import time
import uuid
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sagmodel.catalogue import DEFAULT, PRESETS, preset
from sagmodel.dashboard.server import shared_pool
from sagmodel.editing import edit
from sagmodel.errors import LimitError, ScenarioError
from sagmodel.io import links
from sagmodel.scenario import Scenario

SETTLE_SECONDS = 1.0
"""For so long after a change, a request may still carry the address from before it."""


@dataclass
class Entry:
    """Something that the visitor entered and that is not valid, kept until it is."""

    value: Any
    apply: Callable[[Any], object]
    error: str


@dataclass
class Visit:
    """The scenario here is the truth. Widgets and the address bar show it, and propose changes."""

    scenario: Scenario = field(default_factory=lambda: preset(DEFAULT))
    view: links.View = field(default_factory=links.View)
    owner: str = field(default_factory=lambda: uuid.uuid4().hex)
    page: str = ""
    new_page: bool = True
    link_error: str = ""
    remarks: list[str] = field(default_factory=list)
    entries: dict[str, Entry] = field(default_factory=dict)
    past: deque[Scenario] = field(default_factory=lambda: deque(maxlen=50))
    pinned: Scenario | None = None
    _tokens: deque[str] = field(default_factory=lambda: deque(maxlen=100))
    _changed_at: float = 0.0

    def open(self, scenario: Scenario) -> None:
        """Replace the whole game."""
        self.entries.clear()
        self.commit(scenario)

    def commit(self, scenario: Scenario) -> None:
        """Make a scenario the current one, and give up the solves for the one before."""
        if scenario != self.scenario:
            self.past.append(self.scenario)
            if scenario.digest() != self.scenario.digest():
                shared_pool().release(self.owner)
        self.scenario, self.link_error, self._changed_at = scenario, "", time.monotonic()

    def revise(self, scenario: Scenario) -> None:
        """Commit a variation. A preset's name and notes go, as they describe it no longer."""
        stale = any(
            (scenario.name, scenario.notes) == (original.name, original.notes)
            and scenario != original
            for original in map(preset, PRESETS)
        )
        self.commit(scenario.replace(name="", notes="") if stale else scenario)

    def change(self, **changes: Any) -> None:
        """Change some fields, and adjust those that depend on them."""
        scenario, remarks = edit(self.scenario, **changes)
        self.remarks += remarks
        self.revise(scenario)

    def set_view(self, **changes: Any) -> None:
        """Change how the game is solved or shown."""
        self.view, self._changed_at = self.view.replace(**changes), time.monotonic()
        if set(changes) != {"tab"}:
            shared_pool().release(self.owner)

    def undo(self) -> None:
        """Go back to the game before the last change."""
        if self.past:
            earlier, self.remarks = self.past.pop(), []
            past = self.past.copy()
            self.open(earlier)
            self.past = past

    def attempt(self, key: str, value: Any, apply: Callable[[Any], object]) -> None:
        """Apply an entry, or keep it with its error. Kept ones may fit now, so try them too."""
        self.remarks = []
        kept = {other: entry for other, entry in self.entries.items() if other != key}
        for name, entry in {key: Entry(value, apply, ""), **kept}.items():
            if name == key or name in self.entries:
                try:
                    self.entries.pop(name, None)
                    entry.apply(entry.value)
                except ScenarioError as error:
                    self.entries[name] = Entry(entry.value, entry.apply, str(error))

    @property
    def token(self) -> str:
        """The value of ``s`` in the address."""
        return self._tokens[-1] if self._tokens else ""

    def follow_address(self, page: str) -> None:
        """Read the address if the visitor changed it, and otherwise write the game into it."""
        query = st.query_params.to_dict()
        self.new_page, self.page = page != self.page, page
        own = set(query) == {"s"} and query["s"] in self._tokens
        recent = time.monotonic() < self._changed_at + SETTLE_SECONDS
        went_back = own and query["s"] not in {self.token, links.TOO_LARGE} and not self.new_page
        if query and (not own or went_back) and not recent:
            self._read(query)
        if self.link_error:
            return
        try:
            token = links.encode(self.scenario, self.view)
        except LimitError:
            token = links.TOO_LARGE
        if token != self.token:
            self._tokens.append(token)
        if query != {"s": token}:
            st.query_params.from_dict({"s": token})

    def _read(self, query: dict[str, str]) -> None:
        self.remarks = []
        try:
            scenario, self.view = links.read_query(query, self.remarks.append)
        except ScenarioError as error:
            self.link_error = str(error)
            return
        self.entries.clear()
        (self.commit if set(query) == {"s"} else self.revise)(scenario)
        if not self._tokens:
            self.past.clear()


def current() -> Visit:
    """Return this visitor's state."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    visit: Visit = st.session_state["visit"]
    return visit
