"""Controls that take many values at once: editable tables, and uploads."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.dashboard.state.binding import Control, Subject, panel
from sagmodel.dashboard.state.visit import Apply, current
from sagmodel.dashboard.widgets.refusals import show_refusal

_NO_EDITS: dict[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


@dataclass
class _Table:
    """An editor's own state.

    Attributes
    ----------
    base
        The table with which it began, and to which its list of edits refers.
    refused
        Whether it holds edits that were refused.
    source
        The state's table when it was last drawn; None just after an edit.
    """

    base: pd.DataFrame
    refused: bool
    source: pd.DataFrame | None = None


def table(name: str, frame: pd.DataFrame, apply: Apply, subject: Subject, **options: Any) -> None:
    """Draw an editable table that holds `frame`, or else the visitor's edits with their error."""
    visit = current()
    entry = visit.entries.get(name)

    def receive(edits: Mapping[str, Any]) -> None:
        visit.attempt(name, _edited(control.kept.base, edits), apply)
        control.kept.refused, control.kept.source = name in visit.entries, None

    def is_right(old: Control) -> bool:
        same_source = old.kept.source is None or frame.equals(old.kept.source)
        return same_source and not old.is_outdated and old.kept.refused == bool(entry)

    control = panel().claim(name, _NO_EDITS, receive, subject=subject, is_right=is_right)
    control.kept = control.kept or _Table(entry.value if entry else frame, bool(entry))
    control.kept.source = frame
    st.data_editor(control.kept.base, key=control.key, **options)
    show_refusal(name)


def rows_table(
    name: str,
    frame: pd.DataFrame,
    apply: Callable[[list[dict[str, Any]]], object],
    subject: Subject,
    widths: Mapping[str, int],
    **options: Any,
) -> None:
    """Draw a table to which rows can be added. `apply` gets its rows, without their blanks.

    The widths are in pixels, by column.
    """

    def take(edited: pd.DataFrame) -> None:
        rows = (
            {str(name): value for name, value in row.items() if not pd.isna(value) and value != ""}
            for row in edited.to_dict("records")
        )
        apply([row for row in rows if row])

    columns = {column: {"width": width} for column, width in widths.items()}
    look = {"num_rows": "dynamic", "hide_index": True, "placeholder": "", "alt": f"The {name}"}
    table(name, frame, take, subject, column_config=columns, **look, **options)


def _edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """Apply an editor's list of edits to its table."""
    rows = base.to_dict("records")
    for position, values in edits["edited_rows"].items():
        rows[int(position)] |= values
    rows = [row for position, row in enumerate(rows) if position not in edits["deleted_rows"]]
    resized = edits["deleted_rows"] or edits["added_rows"]
    edited = pd.DataFrame(
        rows + list(edits["added_rows"]), None if resized else base.index, base.columns
    )
    return edited.astype(base.dtypes)


def upload(
    name: str,
    label: str,
    apply: Callable[[bytes], object],
    subject: Subject,
    types: Iterable[str],
    hint: str | None = None,
    on_removal: Callable[[], object] = lambda: None,
) -> Callable[[bytes], None]:
    """Draw an uploader. It names its file only while `subject` is what that file made it.

    Return a call that applies a file's contents again.
    """
    visit = current()

    def attempt(data: bytes) -> None:
        visit.attempt(name, data, apply)
        control.kept = (subject(), name in visit.entries)

    def receive(file: Any) -> None:
        if file is None:
            visit.entries.pop(name, None)
            on_removal()
        else:
            attempt(file.getvalue())

    def is_right(old: Control) -> bool:
        if old.reported is None:
            return True
        made, refused = old.kept
        return name in visit.entries if refused else bool(made == subject())

    control = panel().claim(name, None, receive, is_right=is_right)
    st.file_uploader(label, list(types), key=control.key, help=hint)
    show_refusal(name)
    return attempt
