"""The readings of a table as a searcher's plan: an effort for each cell and time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.sheets import Row, Sheet, is_numeral
from sagmodel.io.tables.layout import Layout, lay_out
from sagmodel.io.tables.names import (
    NAMES,
    Label,
    bare_name,
    check_labels,
    counts_up,
    prefix_of,
)
from sagmodel.io.tables.percentages import refuse_percentages
from sagmodel.io.tables.readings import Choice, Reading
from sagmodel.scenario import Scenario

ROLES = ("cell", "time", "effort")

Plan = Reading[list[list[float]]]
"""The effort by time and cell."""

_LABEL = re.compile(r"(cell|time|t|x|v|)[ =_.]*([0-9]{1,9}(?:[.,][0-9]*)?(?:e\+?[0-9]{1,2})?)")

OVERSPENT = 1.05
"""Of two readings, one that spends over this multiple of some time's budget does not fit."""


@dataclass(frozen=True)
class _Side:
    """The rows or the columns of a matrix.

    Attributes
    ----------
    labels
        Their numbers, if they have any.
    may_only_count
        Whether labels from 1 may be those that R makes up, and not the times themselves.
    noun
        What they are, if the table says so.
    """

    size: int
    labels: list[Label] | None = None
    may_only_count: bool = False
    noun: str = ""


def plan_readings(sheet: Sheet, scenario: Scenario, choice: Choice) -> list[Plan]:
    """Return every reading that fits, or raise the likeliest reason why none does."""
    layout = lay_out(sheet)
    columns = {role: next(iter(layout.named(role)), None) for role in ROLES}
    if columns["effort"] is None:  # pandas calls a column with no name 0.
        unnamed = [2] if layout.width == 3 and layout.name(2) in {"", "0"} else []
        columns["effort"] = next(iter(layout.named("value") or unnamed), None)
    columns |= layout.chosen(choice, ROLES)
    cell, time, effort = columns.values()
    if cell is not None and time is not None and effort is not None:
        return [_list_of_drops(layout, scenario, cell, time, effort)]

    readings, reasons = [], []
    for framed in _framings(layout):
        for has_labels, down in product((True, False), ("cell", "time")):
            try:
                readings += _matrix(framed, scenario, has_labels, down)
            except ScenarioError as error:
                if down == "cell" or framed.named("time"):  # Or else it is the less likely way.
                    reasons.append(error)
    if not readings:
        raise next(iter(reasons), None) or sheet.fail(
            layout.body[0],
            f"the table has {len(layout.body)} × {len(layout.numeric)} numbers, but the game has "
            f"{scenario.cells} cells and {len(scenario.search_times)} times of search. A header "
            "such as 'cell,3,4,5' must come first, and name the times",
        )
    budget = OVERSPENT * scenario.budget_by_time()
    affordable = [plan for plan in readings if (np.sum(plan.value or 0, axis=1) <= budget).all()]
    if affordable and len(affordable) < len(readings):
        note = "The table could be read in another way too, but would then be over the budget."
        return [replace(plan, notes=(*plan.notes, note)) for plan in affordable]
    return readings


def _list_of_drops(layout: Layout, scenario: Scenario, cell: int, time: int, effort: int) -> Plan:
    """Read a row for each drop. What is not listed is 0."""
    sheet, table = layout.sheet, np.zeros((scenario.horizon, scenario.cells))
    if layout.header:
        layout.refuse_wider_rows(len(layout.header.entries))
    refuse_percentages(layout, [(row, effort) for row in layout.body])
    seen = set()
    for where, when in zip(layout.labels(cell), layout.labels(time), strict=True):
        check_labels(sheet, "cell", [where], range(1, scenario.cells + 1), ())
        check_labels(sheet, "time", [when], range(1, scenario.horizon + 1), ())
        row, place = where[0], (when[1] - 1, where[1] - 1)
        if place in seen:
            raise sheet.fail(row, f"cell {where[1]} at time {when[1]} is given twice")
        seen.add(place)
        table[place] = sheet.number(row, effort)
    notes = layout.left_out([cell, time, effort])
    return Reading("each row is a cell, a time and its number of sensors", table.tolist(), notes)


def _framings(layout: Layout) -> Iterator[Layout]:
    """Yield the layout with its header. Without one, yield each guess at an index or a header."""
    header = layout.header
    if header and any(_LABEL.fullmatch(header.at(column)) for column in layout.numeric[1:] or [0]):
        is_title = len(header.entries) < layout.width and not layout.named("cell")
        if not is_title:
            yield layout
            return
    if header and (layout.named("cell") or layout.named("time")) and len(header.entries) > 1:
        yield layout
        return
    untitled = layout.without_header()
    yield untitled
    if layout.width > 2 and counts_up(layout.entries(0)):  # An index, before the cells' numbers.
        yield replace(untitled, body=[_blanked(row) for row in layout.body])
    first, *rest = layout.body
    if rest and all(re.fullmatch("[0-9]{1,9}", entry) for entry in first.entries):
        yield replace(untitled, header=first, body=rest)


def _blanked(row: Row) -> Row:
    return Row(row.line, ["", *row.entries[1:]])


def _matrix(layout: Layout, scenario: Scenario, has_labels: bool, down: str) -> list[Plan]:
    """Read a matrix whose rows are `down`, if nothing in the table speaks against that."""
    across = "time" if down == "cell" else "cell"
    columns = (layout.spelled_out("cell") + layout.spelled_out("time"))[:1] + layout.numeric
    if layout.has_index and 1 in layout.named("cell") + layout.named("time"):
        columns = columns[1:]  # The index of a table that has its own column of labels.
    if len(columns) < 1 + has_labels:
        return []
    corner, rows = layout.name(columns[0]), _Side(len(layout.body))
    may_be_either = columns[0] == 0 and is_numeral(corner)
    if layout.header and has_labels == bool(_LABEL.fullmatch(corner)) and not may_be_either:
        return []
    if has_labels:
        label, *columns = columns
        noun = _noun_of_rows(layout, label)
        if not (layout.header or noun or all(map(str.isdecimal, _plain(layout, label)))):
            return []
        rows = _Side(len(layout.body), layout.labels(label), may_only_count=not noun, noun=noun)
    elif layout.has_index or columns[0] not in layout.numeric:
        return []
    top = _top(layout, columns)
    # A printed DataFrame has the name of its columns in the corner.
    is_sorted_as_cells = sorted(n for _, n in rows.labels or []) == [*range(1, scenario.cells + 1)]
    is_misnamed = rows.noun == "time" and is_sorted_as_cells and len(columns) != scenario.cells
    if rows.noun not in {"", across if is_misnamed else down} or top.noun not in {"", across}:
        return []

    down_labels, down_note = _resolve(layout.sheet, scenario, rows, down)
    across_labels, across_note = _resolve(layout.sheet, scenario, top, across)
    if not (down_labels and across_labels):
        return []
    if layout.header:
        layout.refuse_wider_rows(len(layout.header.entries))
    refuse_percentages(layout, [(row, column) for row in layout.body for column in columns])
    values = np.array([[layout.sheet.number(row, c) for c in columns] for row in layout.body])
    cells, times = down_labels, across_labels
    if down == "time":
        cells, times, values = times, cells, values.T
    table = np.zeros((scenario.horizon, scenario.cells))
    table[np.ix_(np.array(times) - 1, np.array(cells) - 1)] = values.T
    description = f"each row is a {down}, and each column from {columns[0] + 1} on is a {across}"
    used = [*columns, *([label] if has_labels else [])]
    return [Reading(description, table.tolist(), down_note + across_note + layout.left_out(used))]


def _noun_of_rows(layout: Layout, column: int) -> str:
    """Return "cell" or "time" if the table says which its rows are.

    Its labels may say so, or its corner, as ``cell/time`` does. A pandas pivot has the name of its
    columns in the corner, and that of its rows on a line of its own below.
    """
    above = range(layout.header.line if layout.header else 0, layout.body[0].line)
    names = [row.entries[0] for row in layout.asides if row.line in above and len(row.entries) == 1]
    names += [re.split(r"[/\\]", layout.name(column))[0]]
    said = [noun for name in names for noun in ("cell", "time") if bare_name(name) in NAMES[noun]]
    return prefix_of(layout.body[0].at(column)) or next(iter(said), "")


def _plain(layout: Layout, column: int) -> list[str]:
    """Return a column's entries, with whole numbers written as such."""
    return [f"{layout.sheet.number(row, column):.12g}" for row in layout.body]


def _top(layout: Layout, columns: list[int]) -> _Side:
    """Read the labels above the columns: 3, t3, R's X3 or V1, and so on."""
    header = layout.header
    if header is None:
        return _Side(len(columns))
    labels, prefixes = [], set()
    for column in columns:
        if not (match := _LABEL.fullmatch(header.at(column))):
            raise layout.sheet.fail(header, f"{quoted(header.at(column))} is not a time")
        prefixes.add(match[1])
        labels.append((header, layout.sheet.whole(Row(header.line, [match[2]]), 0)))
    noun = "cell" if "cell" in prefixes else "time" if prefixes & {"time", "t"} else ""
    return _Side(len(columns), labels, bool(prefixes & {"x", "v"}), noun)


def _resolve(
    sheet: Sheet, scenario: Scenario, side: _Side, noun: str
) -> tuple[list[int], tuple[str, ...]]:
    """Return the cells or times along one side, or none if its length fits neither."""
    last = scenario.cells if noun == "cell" else scenario.horizon
    allowed = range(1, last + 1)
    needed = allowed if noun == "cell" else scenario.search_times
    in_order = list(allowed[-side.size :]) if side.size in {len(needed), last} else []
    if side.labels is None:
        return in_order, ()
    numbers = [number for _, number in side.labels]
    only_counts = counts_up(map(str, numbers)) and (numbers[0] == 0 or side.may_only_count)
    if only_counts and in_order and in_order != numbers:
        note = f"The table counts from {numbers[0]}, so its {numbers[0]} was taken as {noun} "
        return in_order, (f"{note}{in_order[0]}.",)
    check_labels(sheet, noun, side.labels, allowed, needed)
    return numbers, ()
