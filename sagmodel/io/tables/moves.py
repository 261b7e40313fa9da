"""The readings of a table as a graph's moves."""

import difflib
import re
from dataclasses import replace
from itertools import product
from typing import Any

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.io.notation import read_times
from sagmodel.io.sheets import MISSING, Row, Sheet, is_numeral
from sagmodel.io.tables.layout import Layout, lay_out
from sagmodel.io.tables.names import (
    bare_name,
    counts_up,
    is_known,
)
from sagmodel.io.tables.percentages import refuse_percentages
from sagmodel.io.tables.readings import Choice, Reading
from sagmodel.limits import enforce

ROLES = ("from", "to", "cost", "times")
NEEDED = ROLES[:3]

Moves = Reading[list[dict[str, Any]]]
Columns = dict[str, int]

_MAY_BE_TIMES = re.compile(r"time|depart|when|schedule|period|open|^t$")
_ONE_TIME = re.compile(r"[0-9]+([.,]0+|\.[0-9]*e\+?[0-9]+)")


def move_readings(sheet: Sheet, choice: Choice) -> list[Moves]:
    """Return every reading that fits, or raise the likeliest reason why none does."""
    layout = lay_out(sheet)
    if not (layout.header and _may_have_row_names(layout, layout.header)):
        return _readings_of(layout, choice)
    header = Row(layout.header.line, ["", *layout.header.entries])
    note = "The header is one name short, so each row's first entry was taken as the row's name."
    readings, reasons = [], []
    for each, notes in [(replace(layout, header=header), (note,)), (layout, ())]:
        try:
            readings += [replace(r, notes=(*notes, *r.notes)) for r in _readings_of(each, choice)]
        except ScenarioError as error:
            reasons.append(error)
    if not readings:
        raise reasons[0]
    return readings


def _may_have_row_names(layout: Layout, header: Row) -> bool:
    """Tell whether the first column looks like names that R wrote with no quotes and no heading."""
    if not (layout.sheet._has_short_header and header.entries[0] and layout.named("from")):
        return False
    first = layout.entries(0)
    if not any(map(is_numeral, first)):
        return True
    # Moves along a chain, 1 to 2 and 2 to 3, count up too, and their times may have spilled over.
    is_chain = layout.entries(1)[:-1] == first[1:]
    # A short table counts up by chance, which does no harm if it has the other reading as well.
    is_enough = len(first) >= 3 or layout.width == len(header.entries)
    return counts_up(first) and is_enough and not is_chain


def _readings_of(layout: Layout, choice: Choice) -> list[Moves]:
    sheet, chosen = layout.sheet, layout.chosen(choice, ROLES)
    for row in [*layout.asides, *([layout.header] if layout.header else [])]:
        if row in sheet.rows and len(row.entries) >= 3 and sum(map(is_numeral, row.entries)) >= 2:
            raise sheet.fail(row, f"{quoted(row.entries[0])} is not a number")
    if layout.header and len(layout.header.entries) < 3 and not layout.named("from"):
        layout = layout.without_header()
    readings, reasons = [], []
    for columns, notes in _assignments(layout, chosen):
        try:
            readings.append(_read(layout, columns, notes))
        except ScenarioError as error:
            reasons.append(error)
    if not readings:
        raise reasons[0]
    return readings


def _assignments(
    layout: Layout, chosen: dict[str, int | None]
) -> list[tuple[Columns, tuple[str, ...]]]:
    """List the ways to give columns their roles: by the user's word, by name, or by order."""
    taken = set(chosen.values())
    options: dict[str, list[int | None]] = {}
    for role in ROLES:
        found = layout.named(role) or (layout.mentioning(role) if role in NEEDED else [])
        free: list[int | None] = [column for column in found if column not in taken]
        options[role] = [chosen[role]] if role in chosen else free
    if not all(options[role] and None not in options[role] for role in NEEDED):
        return _by_order(layout, options)
    if layout.header:
        layout.refuse_wider_rows(len(layout.header.entries))
    if not options["times"]:
        used = {column for columns in options.values() for column in columns}
        options["times"] = [*(c for c in _doubtful(layout) if c not in used), None]
    return [
        ({role: c for role, c in zip(ROLES, columns, strict=True) if c is not None}, ())
        for columns in product(*(options[role][:3] for role in ROLES))
    ]


def _doubtful(layout: Layout) -> list[int]:
    """Return the columns whose names may mean departure times, or may not, as "time" may."""
    names = {column: bare_name(layout.name(column)) for column in layout.columns}
    return [
        column
        for column, name in names.items()
        if _MAY_BE_TIMES.search(name) or difflib.get_close_matches(name, ["times"], cutoff=0.7)
    ]


def _by_order(
    layout: Layout, options: dict[str, list[int | None]]
) -> list[tuple[Columns, tuple[str, ...]]]:
    """Take the columns as from, to, cost and times, after any column of row numbers."""
    header = layout.header
    if header and len(header.entries) < layout.width and not any(map(is_known, header.entries)):
        header = None
    first = min(layout.numeric, default=0)
    may_be_index = len(layout.numeric) > 3 and (
        counts_up(layout.entries(first))
        or (layout.sheet._has_short_header and len({*layout.entries(first)}) == len(layout.body))
    )
    starts = [1] if layout.has_index else [first, first + 1] if may_be_index else [first]
    found: list[tuple[Columns, tuple[str, ...]]] = []
    for start in starts:
        columns = {role: start + offset for offset, role in enumerate(NEEDED)}
        agrees = all(not options[role] or columns[role] in options[role] for role in NEEDED)
        misnamed = any(not options[r] and is_known(layout.name(c)) for r, c in columns.items())
        if agrees and not misnamed and columns["cost"] in layout.columns:
            note = f"The columns from {start + 1} on were taken as from, to and cost."
            if options["times"]:
                times = options["times"][:1]
            elif any(re.search("[0-9]|never|all", text) for text in layout.entries(start + 3)):
                times = [start + 3, None] if header else [start + 3]
            else:
                times = [None]
            for column in times:
                timed = columns if column is None else columns | {"times": column}
                found.append((timed, (note,) if header else ()))
    if not found:
        missing = [role for role in NEEDED if not options[role] or None in options[role]]
        raise layout.sheet.fail(
            header or layout.body[0],
            f"there is no column for {listed(missing)}. Add what is missing.",
        )
    return found


def _read(layout: Layout, columns: Columns, notes: tuple[str, ...]) -> Moves:
    sheet, moves, departures = layout.sheet, [], 0
    if len(set(columns.values())) < len(columns):
        raise sheet.fail(layout.header, f"{listed(columns)} must be different columns")
    if layout.header is None:
        # An unquoted list of times, such as 3,4, spills into further columns.
        for row in layout.body:
            if any(map(is_numeral, row.entries[max(columns.values()) + 1 :])):
                layout.refuse_wider_rows(max(columns.values()) + 1)
    refuse_percentages(layout, [(row, columns["cost"]) for row in layout.body])
    for row in layout.body:
        move: dict[str, Any] = {role: sheet.whole(row, columns[role]) for role in NEEDED}
        if 0 in (move["from"], move["to"]):
            raise sheet.fail(row, "there is no cell 0; add 1 to every cell, as they count from 1")
        if "times" in columns and (times := _times(sheet, row, columns["times"])) is not None:
            move["times"] = times
            departures += len(times)
            subject = f"moves: the table lists {departures:,} departures by row {row.line}"
            enforce("table_entries", departures, subject, "Remove the times of moves always open.")
        moves.append(move)
    parts = [f"{role} is {layout.title(column)}" for role, column in columns.items()]
    description = ", ".join(parts) + ("" if "times" in columns else ", and there are no times")
    return Reading(description, moves, notes + layout.left_out(columns.values()))


def _times(sheet: Sheet, row: Row, column: int) -> list[int] | None:
    text = row.at(column)
    if text in MISSING:
        return None
    if text.startswith("=") or _ONE_TIME.fullmatch(text):
        return [sheet.whole(row, column)]
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        raise sheet.fail(
            row,
            "the times are a date; a spreadsheet makes one of a range such as 3-5, unless the "
            "column is formatted as text",
        )
    try:
        return read_times("times", text)
    except ScenarioError as error:
        raise sheet.fail(row, str(error)) from None
