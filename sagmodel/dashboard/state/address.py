"""The address bar, which holds the visitor's state as a link."""

import base64
import json
import math
import re
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from sagmodel.dashboard.state.visit import State, Visit, per_visitor
from sagmodel.errors import LimitError, ScenarioError
from sagmodel.io import links
from sagmodel.io.scenarios import parse_json
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import field_of
from sagmodel.scenario.presets import varied_preset

_EXTRAS = {
    "pinned": ("the pinned game", None),
    "plan": ("your plan", ()),
    "marks": ("your answer", ()),
}
"""What a link can do without if it would be too long: each field's name, and its empty value."""

TRAVEL_SECONDS = 3.0
"""An address that was sent longer ago has reached the browser."""


@dataclass(frozen=True)
class Link:
    """A state as the value of ``s``, with the names of the parts that did not fit."""

    state: State
    token: str
    left_out: tuple[str, ...] = ()

    @property
    def holds_game(self) -> bool:
        """Whether the game itself fitted."""
        return self.token != links.TOO_LARGE

    @property
    def warning(self) -> str:
        """Say what the link lacks, if it holds the game but not all the rest."""
        if not self.left_out:
            return ""
        return f"The link has no room for {' or '.join(self.left_out)}, so a reload would lose it."

    @cached_property
    def backup(self) -> str:
        """The whole state as a text for `take_backup`, or nothing if the link holds all of it."""
        if self.holds_game and not self.left_out:
            return ""
        scenario, view = self.state.draft.scenario, self.state.view
        content = [scenario.to_dict(), view.model_dump(exclude_defaults=True)]
        raw = json.dumps(content, separators=(",", ":")).encode()
        return base64.b64encode(zlib.compress(raw, 1)).decode()


@dataclass
class _Written:
    """The link in the address bar, and the latest one that could not hold all of its state."""

    link: Link | None = None
    partial: Link | None = None
    sent_at: float = -math.inf


def link_to_state(visit: Visit) -> Link:
    """Return the link to the visitor's state."""
    written = per_visitor("address", _Written)
    if written.link is None or written.link.state is not visit.state:
        written.link = _encoded(visit.state)
        if written.link.left_out or not written.link.holds_game:
            written.partial = written.link
    return written.link


def _encoded(state: State) -> Link:
    present = [name for name in _EXTRAS if getattr(state.view, name)]
    for dropped in ([], *([name] for name in present), present):
        view = state.view.model_copy(update={name: _EXTRAS[name][1] for name in dropped})
        if "plan" in dropped:
            view = view.model_copy(update={"extra_plans": ()})
        try:
            token = links.encode(state.draft.scenario, view)
        except LimitError:
            continue
        return Link(state, token, tuple(_EXTRAS[name][0] for name in dropped))
    return Link(state, links.TOO_LARGE)


def take_backup(visit: Visit, backup: str) -> None:
    """Have `read` use a state that an earlier session gave the browser, if the address is its."""
    with suppress(ScenarioError, ValueError, TypeError, zlib.error):  # `read` then says what lacks.
        raw = zlib.decompressobj().decompress(base64.b64decode(backup), limit("unpacked_bytes"))
        game, view = parse_json(raw.decode(), "link")
        state = visit.state_of(Scenario.from_dict(game), View().replace(**view))
        per_visitor("address", _Written).partial = Link(state, st.query_params.get("s", ""))


def read(visit: Visit, without: str = "") -> None:
    """Take the state from the address, `without` one field, or note why it cannot be read."""
    query, partial = _query_without(without), per_visitor("address", _Written).partial
    visit.remarks = []
    if partial and query == {"s": partial.token}:
        visit.restore(partial.state)
        return
    try:
        scenario, view = links.read_query(query, visit.remarks.append, visit.remarks.append)
    except ScenarioError as error:
        visit.link_error = str(error)
        return
    if set(query) != {"s"} and varied_preset(scenario):
        scenario = scenario.replace(name="", notes="")
    visit.restore(visit.state_of(scenario, view))


def field_to_leave_out(error: str) -> str:
    """Return the plain field that a link's error is about, if the link opens without it."""
    field = re.sub(r"^extra_sensors\[([0-9]+)\]\.", r"extra\1.", field_of(error))
    parts = [field, *re.split(r"\[[0-9]+\]\.?|\.", field)]
    name = next((part for part in parts if part in st.query_params), "")
    if name and (query := _query_without(name)):
        with suppress(ScenarioError):
            links.read_query(query, lambda remark: None)
            return name
    return ""


def _query_without(name: str) -> dict[str, str]:
    query = st.query_params.to_dict()
    return {other: text for other, text in query.items() if other != name}


def write(visit: Visit) -> None:
    """Put the state into the address."""
    st.query_params.from_dict({"s": link_to_state(visit).token})
    per_visitor("address", _Written).sent_at = time.monotonic()


def is_settled(visit: Visit) -> bool:
    """Tell whether the address holds the state, and no other can be on its way to the browser."""
    has_arrived = time.monotonic() > per_visitor("address", _Written).sent_at + TRAVEL_SECONDS
    return has_arrived and st.query_params.to_dict() == {"s": link_to_state(visit).token}
