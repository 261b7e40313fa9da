"""Upload a table, see what was read from it, and settle what the file leaves open."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.dashboard.jobs.offloading import read_aside
from sagmodel.dashboard.state.binding import Subject
from sagmodel.dashboard.state.visit import current, per_visitor
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.io.notation import ranges_text
from sagmodel.io.tables import ROLES
from sagmodel.io.tables.attempts import attempt_reading
from sagmodel.io.tables.readings import Choice, Reading
from sagmodel.scenario import Scenario
from sagmodel.scenario.kinds import is_table
from sagmodel.solution.tables import plan_table

TYPES = ("csv", "tsv", "txt", "xlsx", "ods")
AUTOMATIC, NO_COLUMN = "automatic", "none"
ROWS_IN_SIGHT = 6


@dataclass
class _Upload:
    """A file, the visitor's choice, and what there is to choose from.

    It is shown while it is refused, or while the part of the state that it `made` stays so.
    """

    data: bytes = b""
    choice: Choice = field(default_factory=Choice)
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    found: Reading[Any] | None = None
    made: object = None

    def read(self, table_name: str, scenario: Scenario, owner: str) -> Reading[Any]:
        """Read the file as chosen. Even if it is refused, keep what there is to choose from."""
        read = partial(attempt_reading, self.data, table_name, scenario, self.choice)
        attempt = read_aside(owner, read, self.data)
        self.found, self.sheet, self.columns = None, attempt.sheet, attempt.columns
        self.sheets, self.readings = (
            self.sheets or attempt.sheets,
            attempt.readings or self.readings,
        )
        if attempt.found is None:
            raise ScenarioError(attempt.error)
        return attempt.found


def table_upload(
    table_name: str,
    name: str,
    label: str,
    apply: Callable[[Any], object],
    subject: Subject,
    hint: str | None = None,
    kind: int = 0,
) -> None:
    """Draw an uploader for one of the tables in `ROLES`; `apply` takes the table's value.

    A budget or an efficiency is that of one `kind` of sensor.
    """
    visit = current()
    uploads = per_visitor("table uploads", dict[str, _Upload])

    def scenario() -> Scenario:
        is_extra = 0 < kind < len(visit.scenario.kinds)
        return visit.scenario.with_only(kind) if is_extra else visit.scenario

    def take(data: bytes) -> None:
        if name not in uploads or uploads[name].data is not data:
            uploads[name] = _Upload(data)
        upload = uploads[name]
        found = upload.read(table_name, scenario(), visit.owner)
        apply(found.value)
        upload.found, upload.made = found, subject()
        visit.remarks += [note for note in found.notes if note not in visit.remarks]

    forget = partial(uploads.pop, name, None)
    again = inputs.upload(name, label, take, subject, TYPES, hint, forget)
    upload = uploads.get(name)
    if upload is None or not (name in visit.entries or (upload.found and upload.made == subject())):
        forget()
        return

    def choose(**changes: Any) -> None:
        upload.choice = replace(upload.choice, **changes)
        if not upload.choice.reading:
            upload.readings = ()
        again(upload.data)

    _choose_sheet_and_reading(name, upload, choose)
    if upload.found:
        _show(scenario(), table_name, upload.found)
    if len(upload.columns) > 1:
        _choose_columns(table_name, name, upload, choose)


def _choose_sheet_and_reading(name: str, upload: _Upload, choose: Callable[..., None]) -> None:
    if len(upload.sheets) > 1:
        controls.bound(
            st.selectbox,
            f"{name} sheet",
            upload.choice.sheet or upload.sheet,
            lambda sheet: choose(sheet=sheet, columns={}, reading=None),
            "Sheet",
            upload.sheets,
            placeholder="Choose a sheet",
        )
    if readings := upload.readings:
        controls.bound(
            st.radio,
            f"{name} reading",
            upload.choice.reading,
            lambda number: choose(reading=number),
            "Which is meant?",
            range(1, len(readings) + 1),
            format_func=lambda number: plain(readings[number - 1]),
        )


def _choose_columns(
    table_name: str, name: str, upload: _Upload, choose: Callable[..., None]
) -> None:
    is_chosen = current().settings.chooses_columns[name]
    if not controls.setting(st.toggle, f"{name} columns", is_chosen, "Choose the columns"):
        return
    numbers: dict[str, int | None] = {NO_COLUMN: None}
    numbers |= {title: number for number, title in enumerate(upload.columns, 1)}
    titles = {number: title for title, number in numbers.items()}

    def assign(role: str, title: str) -> None:
        columns = {other: n for other, n in upload.choice.columns.items() if other != role}
        choose(columns=columns | ({role: numbers[title]} if title in numbers else {}), reading=None)

    for role in ROLES[table_name]:
        chosen: Any = upload.choice.columns.get(role, AUTOMATIC)
        may_be_absent = role == "times" or (role in {"cell", "time"} and table_name != "effort")
        controls.bound(
            st.selectbox,
            f"{name} {role} column",
            titles.get(chosen, AUTOMATIC),
            partial(assign, role),
            role.capitalize(),
            [AUTOMATIC, *([NO_COLUMN] if may_be_absent else []), *upload.columns],
        )


def _show(scenario: Scenario, table_name: str, found: Reading[Any]) -> None:
    st.caption(plain(" ".join([f"As read: {found.description}.", *found.notes])))
    table = _as_table(scenario, table_name, found.value)
    st.dataframe(
        table,
        hide_index=True,
        height="content" if len(table) <= ROWS_IN_SIGHT else 35 * (ROWS_IN_SIGHT + 1),
        alt=f"The {table_name} as read",
    )


def _as_table(scenario: Scenario, table_name: str, value: Any) -> pd.DataFrame:
    if table_name == "effort" or is_table(value):
        return plan_table(scenario, np.array(value), first_time=1).rename(columns=str).reset_index()
    if table_name == "moves":
        times = [(ranges_text(m["times"]) or "never") if "times" in m else "all" for m in value]
        return pd.DataFrame(value).assign(times=times)
    noun, first = ("time", scenario.search_start) if table_name == "budget" else ("cell", 1)
    return pd.DataFrame({noun: range(first, first + len(value)), table_name: value})
