"""Widgets that show the visitor's state, propose changes to it, and keep what it refuses."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.dashboard.visit import current
from sagmodel.io.notation import ranges_text, read_cells, read_numbers

Apply = Callable[[Any], object]


def plain(text: object) -> str:
    """Escape text for Markdown, so that nothing in it becomes a link, image, formula or icon."""
    # Markdown finds bare addresses even when they are escaped; an invisible joiner breaks them.
    unlinked = re.sub(
        r"(?!(?<=\d)\.\d)([.:@])(?=\S)", "\u2060\\1\u2060", " ".join(str(text).split())
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked)


def bound(
    widget: Callable[..., Any], key: str, value: Any, apply: Apply, /, *args: Any, **options: Any
) -> None:
    """Draw a widget that holds `value`, or else the visitor's entry with its error."""
    visit = current()
    shown = visit.entries[key].value if key in visit.entries else value
    if visit.new_page or key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    widget(
        *args,
        key=key,
        on_change=lambda: visit.attempt(key, st.session_state[key], apply),
        **options,
    )
    show_error(key)


def show_error(key: str) -> None:
    """Show why an entry was not accepted, if it was not."""
    if entry := current().entries.get(key):
        st.error(plain(entry.error))


def field(
    widget: Callable[..., Any],
    name: str,
    value: Any,
    /,
    *args: Any,
    read: Callable[[Any], Any] | None = None,
    **options: Any,
) -> None:
    """Draw a widget for a field of the scenario; `read` turns its entry into the value."""

    def apply(entry: Any) -> None:
        current().change(**{name: read(entry) if read else entry})

    # Two kinds of widget cannot share a key, but one's refused entry must not outlive it.
    key = f"{name}:{widget.__name__}"
    for other in [
        other for other in current().entries if other.startswith(f"{name}:") and other != key
    ]:
        del current().entries[other]
    bound(widget, key, value, apply, *args, **options)


def whole(name: str, label: str, value: int, least: int, usual: int, hint: str) -> None:
    """Draw a slider for a whole number, or a box if the visitor prefers to type."""
    if st.session_state.get("typing") or value > 1000 or max(usual, value) <= least:
        field(
            st.text_input,
            name,
            str(value),
            label,
            read=lambda text: read_numbers(name, text, single=True),
            help=hint,
        )
    else:
        refused = current().entries.get(f"{name}:slider")
        field(
            st.slider,
            name,
            value,
            label,
            least,
            max(usual, value, refused.value if refused else 0),
            help=hint,
        )


def cells(name: str, label: str, hint: str) -> None:
    """Draw a picker for a set of cells, or a box for ranges if there are many."""
    scenario = current().scenario
    chosen = list(getattr(scenario, name))
    if scenario.cells <= 60:
        field(
            st.multiselect,
            name,
            chosen,
            label,
            range(1, scenario.cells + 1),
            placeholder="None",
            help=hint,
        )
    else:
        hint += " Type numbers or ranges, such as 3, 10-14, or paint them on the Maps page."
        field(
            st.text_input,
            name,
            ranges_text(chosen),
            label,
            read=lambda text: read_cells(name, text),
            placeholder="None",
            help=hint,
        )


def upload(
    key: str,
    label: str,
    apply: Callable[[bytes], object],
    types: Iterable[str] = ("csv", "tsv", "txt", "xlsx"),
    hint: str | None = None,
) -> None:
    """Draw an uploader, whose file is applied once."""
    visit = current()

    def receive() -> None:
        if (file := st.session_state[key]) is None:
            visit.entries.pop(key, None)
        else:
            visit.attempt(key, file.getvalue(), apply)

    st.file_uploader(label, list(types), key=key, on_change=receive, help=hint)
    show_error(key)


@dataclass
class _Table:
    """An editor's state. `source` is the state's own table after the last accepted edit."""

    base: pd.DataFrame
    edited: pd.DataFrame
    source: pd.DataFrame | None
    version: int


def table(key: str, frame: pd.DataFrame, apply: Apply, **options: Any) -> None:
    """Draw an editable table that holds `frame`, or else the visitor's edits with their error."""
    visit = current()
    state: _Table | None = st.session_state.get(f"{key}:table")
    if state and state.source is None:
        state.source = frame
    if state is None or state.source is None or not frame.equals(state.source):
        state = _Table(frame, frame, frame, state.version + 1 if state else 0)
        st.session_state[f"{key}:table"] = state
        visit.entries.pop(key, None)
    elif visit.new_page or f"{key}:{state.version}" not in st.session_state:
        state.base, state.version = state.edited, state.version + 1
    edited = st.data_editor(state.base, key=f"{key}:{state.version}", **options)
    if not edited.equals(state.edited):
        state.edited, state.source = edited, None
        visit.attempt(key, edited, apply)
        st.rerun()
    show_error(key)


def tabs(names: list[str]) -> str:
    """Draw a row of tabs whose choice is part of the link, and return it."""
    visit = current()
    chosen = visit.view.tab if visit.view.tab in names else names[0]
    bound(
        st.segmented_control,
        f"tab:{visit.page}",
        chosen,
        lambda name: visit.set_view(tab=name),
        "Section",
        names,
        required=True,
        label_visibility="collapsed",
    )
    return chosen
