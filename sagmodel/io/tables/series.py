"""The readings of a table as one number for each cell, or for each time."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.sheets import Row, Sheet, is_numeral
from sagmodel.io.tables.layout import (
    NAMES,
    Label,
    Layout,
    bare_name,
    check_labels,
    counts_up,
    is_known,
    lay_out,
)
from sagmodel.io.tables.percentages import with_percentages
from sagmodel.io.tables.readings import Choice, Reading

Series = Reading[list[float]]

_OTHER_TABLES = ("efficiency", "budget", "effort", "from", "to", "cost", "cell", "time")


@dataclass(frozen=True)
class Wanted:
    """The cells or times for which a number is needed, and the map's shape if there is one."""

    noun: str
    labels: range
    shape: tuple[int, int] | None = None

    @property
    def counts(self) -> set[int]:
        """How many numbers will do. A budget may start at time 1, with zeros until τ."""
        return {len(self.labels), self.labels[-1]}


def series_readings(sheet: Sheet, wanted: Wanted, choice: Choice) -> list[Series]:
    """Return every reading that fits, or raise the likeliest reason why none does."""
    layout = lay_out(upright(sheet))
    chosen = layout.chosen(choice, [wanted.noun, sheet.field])
    if not chosen:
        _refuse_another_table(layout, wanted)
    label = chosen.get(wanted.noun, next(iter(layout.named(wanted.noun)), None))
    if (column := chosen.get(sheet.field)) is not None:
        is_settled = wanted.noun in chosen or label is not None
        return _column(layout, wanted, column, label if is_settled else _index(layout, wanted))
    columns = layout.named(sheet.field) or layout.mentioning(sheet.field) or layout.named("value")
    names = layout.header.entries if layout.header else []
    if columns and not any(map(is_numeral, names)) and (len(names) > 1 or layout.width == 1):
        try:
            return _named_columns(layout, wanted, columns, label)
        except ScenarioError as error:
            is_header = label is not None and sheet.separator != " "
            if is_header or (len(names) > 1 and all(is_known(name) for name in names if name)):
                raise
            # The words above the numbers may be a title that happens to name the field.
            with suppress(ScenarioError):
                return _unnamed(layout.without_header(), wanted, None)
            raise error from None
    if label is not None and layout.numeric == [label] and len(names) == 1:
        raise sheet.fail(
            layout.header, f"there is a {wanted.noun} column, but no {sheet.field} column"
        )
    if len(names) == 1 and layout.width > 1 and not chosen:
        return _unnamed(layout.without_header(), wanted, None)
    return _unnamed(layout, wanted, label)


def upright(sheet: Sheet) -> Sheet:
    """Turn a table whose rows start with the columns' names."""
    names = (*NAMES[sheet.field], *NAMES["value"])
    rows = [row for row in sheet.rows if any(map(is_numeral, row.entries[1:]))]
    named = [row for row in rows if bare_name(row.entries[0]) in names]
    if not named or any(is_numeral(row.entries[0]) for row in sheet.rows):
        return sheet
    if len(named) == 1 and named[0] is rows[0] and len(rows) > 1 and counts_up(rows[0].entries[1:]):
        return sheet  # The name stands in the corner of a matrix.
    rows = [row for row in rows if len(row.entries) >= len(named[0].entries) or row in named]
    columns = zip_longest(*(row.entries for row in rows), fillvalue="")
    header, *body = (Row(named[0].line, list(entries)) for entries in columns)
    titles = [Row(row.line, [" ".join(row.entries)]) for row in sheet.rows if row not in rows]
    return replace(
        sheet,
        rows=[header, *body],
        separator=sheet.separator.strip(","),
        comments=(*sheet.comments, *titles),
    )


def _refuse_another_table(layout: Layout, wanted: Wanted) -> None:
    field = layout.sheet.field
    own = {*NAMES[field], *NAMES[wanted.noun]}
    has_values, has_labels = layout.mentioning(field), layout.named(wanted.noun)
    for role in _OTHER_TABLES:
        is_replaced = has_labels if role in {"cell", "time"} else has_values
        for column in layout.named(role):
            if not is_replaced and bare_name(layout.name(column)) not in own:
                if role in {"cell", "time", "from", "to"} and column not in layout.numeric:
                    continue
                raise layout.sheet.fail(
                    layout.header,
                    f"has a column {quoted(layout.name(column))}, so this looks like another "
                    f"table. The {field} needs a number for each {wanted.noun}.",
                )


def _named_columns(
    layout: Layout, wanted: Wanted, columns: list[int], label: int | None
) -> list[Series]:
    layout.refuse_wider_rows(len(layout.header.entries) if layout.header else 0)
    index = _index(layout, wanted) if label is None else label
    if index in columns:
        # Either these values happen to count up, or the header is a title over unnamed columns.
        others = [c for c in layout.numeric if c != index and len(layout.numeric) == 2]
        readings = _column(layout, wanted, index, None)
        return readings + [found for c in others for found in _column(layout, wanted, c, index)]
    return [found for column in columns for found in _column(layout, wanted, column, index)]


def _index(layout: Layout, wanted: Wanted) -> int | None:
    """Return the column that numbers the rows, though its name does not say so."""
    for column in [*layout.mentioning(wanted.noun), *layout.numeric[:1]]:
        with suppress(ScenarioError):
            _order(layout.sheet, wanted, layout.labels(column), is_named=False)
            return column
    return 0 if layout.has_index else None


def _order(
    sheet: Sheet, wanted: Wanted, labels: list[Label], is_named: bool
) -> tuple[list[int], tuple[str, ...]]:
    """Return the positions of labels in ascending order, and a note if they only count rows."""
    numbers = [number for _, number in labels]
    order, count = sorted(range(len(numbers)), key=numbers.__getitem__), len(numbers)
    first = min(numbers)
    is_run = first in {0, 1} and sorted(numbers) == list(range(first, first + count))
    if not (is_run and count in ({wanted.labels[-1]} if is_named else wanted.counts)):
        check_labels(sheet, wanted.noun, labels, wanted.labels, wanted.labels)
    meant = wanted.labels[-1] - count + 1
    note = f"The table counts from {first}, so its {first} was taken as {wanted.noun} {meant}."
    return order, () if first == meant else (note,)


def _column(layout: Layout, wanted: Wanted, column: int, label: int | None) -> list[Series]:
    """Read one column of values, in the order of another or else from the top."""
    rows, notes, used = layout.body, tuple[str, ...](), [column]
    description = f"the {layout.sheet.field} is in {layout.title(column)}"
    places = [next(iter(layout.named(role)), None) for role in ("row", "column")]
    if wanted.shape and None not in places and not layout.named(wanted.noun):
        down, across = (place or 0 for place in places)
        rows, used = _by_place(layout, wanted, down, across), [column, down, across]
        description += ", by the map's row and column"
    elif label is not None:
        is_named = label in layout.named(wanted.noun)
        order, notes = _order(layout.sheet, wanted, layout.labels(label), is_named)
        rows, used = [layout.body[position] for position in order], [column, label]
        description += f", and the {wanted.noun} in {layout.title(label)}"
    elif len(rows) not in wanted.counts:
        _refuse_size(layout, wanted, 1)
    entries = [(row, column) for row in rows]
    return _finish(layout, wanted, description, entries, notes + layout.left_out(used))


def _by_place(layout: Layout, wanted: Wanted, down: int, across: int) -> list[Row]:
    """Order rows that give a cell by its row and column on the map."""
    places = []
    for noun, column, size in zip(
        ("row", "column"), (down, across), wanted.shape or (), strict=True
    ):
        labels = layout.labels(column)
        first = min(1, *(number for _, number in labels))
        for label in labels:
            check_labels(layout.sheet, noun, [label], range(first, first + size), ())
        places.append([number - first for _, number in labels])
    width = max(places[1]) + 1
    cells = [(row, 1 + y * width + x) for row, y, x in zip(layout.body, *places, strict=True)]
    check_labels(layout.sheet, "cell", cells, wanted.labels, wanted.labels)
    return [row for row, _ in sorted(cells, key=lambda pair: pair[1])]


def _finish(
    layout: Layout,
    wanted: Wanted,
    description: str,
    entries: list[tuple[Row, int]],
    notes: tuple[str, ...],
) -> list[Series]:
    """Read the entries, one for each cell or time, as numbers."""
    early = len(entries) - len(wanted.labels)
    for time, (row, column) in enumerate(entries[:early], 1):
        if layout.sheet.number(row, column):
            raise layout.sheet.fail(
                row,
                f"there are {len(entries)} numbers, so the first is for time 1; but the search "
                f"starts at time {wanted.labels[0]}, so the one for time {time} must be 0",
            )
    if early:
        notes += (f"The zeros before time {wanted.labels[0]} were left out.",)
    return with_percentages(layout, description, entries[early:], notes)


def _unnamed(layout: Layout, wanted: Wanted, label: int | None) -> list[Series]:
    """Try every layout that needs no name for the values."""
    readings: list[Series] = []
    reasons: list[ScenarioError] = []
    for attempt in (
        _any_column(layout, wanted, label),
        _one_row(layout, wanted),
        _matrix(layout, wanted),
        _decimal_commas(layout, wanted),
    ):
        try:
            readings += list(attempt)
        except ScenarioError as error:
            reasons.append(error)
    if not readings:
        for row in layout.body:
            for column in layout.numeric:
                layout.sheet.number(row, column)
        if reasons:
            raise reasons[0]
        _refuse_size(layout, wanted, len(layout.numeric))
    return readings


def _any_column(layout: Layout, wanted: Wanted, label: int | None) -> Iterator[Series]:
    columns = layout.numeric
    if len(layout.body) not in wanted.counts and len(columns) != 2:
        return
    if label is None and len(columns) > 1:
        label = _index(layout, wanted)
        if label is None and (layout.header is None or len(layout.body) not in wanted.counts):
            label = columns[0]  # Reading it says what is wrong with it.
    candidates = [column for column in columns if column != label]
    counting = [column for column in candidates if counts_up(layout.entries(column))]
    for column in [column for column in candidates if column not in counting] or candidates[-1:]:
        yield from _column(layout, wanted, column, label)
    if layout.header is None and len(columns) == 3 and label is not None:
        with suppress(ScenarioError):  # The first column may be an index, before the true labels.
            yield from _column(layout, wanted, columns[2], columns[1])


def _one_row(layout: Layout, wanted: Wanted) -> Iterator[Series]:
    """Read the last row, in the order of the labels above it if there are some."""
    *above, row = layout.body
    columns = layout.numeric[1:] if layout.has_index else layout.numeric
    if len(above) > 1 or len(columns) not in wanted.counts or len(columns) == 1:
        return
    top, notes = next(iter(above), layout.header), layout.left_out(layout.numeric)
    if top and (above or all(is_numeral(top.at(column)) for column in columns)):
        labels = [(top, layout.sheet.whole(top, column)) for column in columns]
        order, shift = _order(layout.sheet, wanted, labels, 0 in layout.named(wanted.noun))
        columns, notes = [columns[position] for position in order], shift + notes
    description = f"the {layout.sheet.field} is in row {row.line}"
    yield from _finish(layout, wanted, description, [(row, column) for column in columns], notes)


def _matrix(layout: Layout, wanted: Wanted) -> Iterator[Series]:
    """Read a matrix like the map, with or without numbers for its rows and columns."""
    if not wanted.shape or 1 in wanted.shape:
        return
    height, width = wanted.shape
    rows, columns = layout.body[-height:], layout.numeric[-width:]
    above, beside = layout.body[:-height], layout.numeric[:-width]
    if (len(rows), len(columns)) != wanted.shape or len(above) > 1 or len(beside) > 1:
        return
    if not all(counts_up(map(row.at, columns)) for row in above):
        return
    if not all(counts_up(row.at(column) for row in rows) for column in beside):
        return
    if layout.has_index and not beside:
        return
    entries = [(row, column) for row in rows for column in columns]
    description = f"rows {rows[0].line} to {rows[-1].line} are the map"
    yield from _finish(layout, wanted, description, entries, layout.left_out(layout.numeric))
    texts = [row.at(column) for row, column in entries]
    if not counts_up(texts):
        has_top = above or (layout.header and len(layout.header.entries) >= width)
        if not has_top and width > 2 and counts_up(texts[:width]):
            yield Reading(f"row {rows[0].line} numbers the columns, and a row is missing", None)
        if not beside and height > 2 and counts_up(texts[::width]):
            yield Reading("the first column numbers the rows, and a column is missing", None)


def _decimal_commas(layout: Layout, wanted: Wanted) -> Iterator[Series]:
    """Undo the split of a single column such as ``0,5``, which looks like two columns."""
    joined = [Row(row.line, [",".join(row.entries)]) for row in layout.body]
    if (
        layout.sheet.separator == ","
        and layout.width == 2
        and not (layout.header and len(layout.header.entries) == 2)
        and not layout.sheet.has_row_names
        and len(joined) in wanted.counts
        and all(re.fullmatch("[0-9]+(,[0-9]+(e[+-]?[0-9]+)?)? ?%?", r.entries[0]) for r in joined)
    ):
        single = replace(layout, sheet=replace(layout.sheet, rows=joined), body=joined)
        description = (
            f"each row, such as {joined[0].entries[0]}, is one number with a decimal comma"
        )
        entries = [(row, 0) for row in joined]
        yield from _finish(single, wanted, description, entries, single.left_out([0]))


def _refuse_size(layout: Layout, wanted: Wanted, width: int) -> None:
    body, header, shape = layout.body, layout.header, wanted.shape
    found = f"rows {body[0].line} to {body[-1].line} hold {len(body)} × {width} numbers"
    if header and header.entries[0]:
        found = (
            f"row {header.line} starts with {quoted(header.entries[0])}, so is a header; {found}"
        )
    needed = f"{len(wanted.labels)} are needed: one for each {wanted.noun}"
    if shape:
        needed += f", or {shape[0]} rows of {shape[1]} like the map"
    if len(body) * width == len(wanted.labels) + 1 and body[0].entries[0] == "0":
        needed += ". The first 0 may be a value, or a label that pandas wrote; if so, remove it"
    raise layout.sheet.fail(None, f"{found}, but {needed}")
