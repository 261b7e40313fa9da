"""The readings of a table as one number for each cell, or for each time."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.sheets import Row, Sheet, is_numeral
from sagmodel.io.tables.columns import (
    Series,
    Wanted,
    in_any_order,
    index_column,
    label_order,
    named_labels,
    read_column,
    read_entries,
    refuse_size,
)
from sagmodel.io.tables.layout import Layout, lay_out
from sagmodel.io.tables.names import (
    NAMES,
    PREFIXED,
    bare_name,
    counts_up,
    is_known,
    prefix_of,
    read_label,
)
from sagmodel.io.tables.readings import Choice, Reading

_OTHER_TABLES = ("efficiency", "budget", "effort", "from", "to", "cell", "time")


def series_readings(sheet: Sheet, wanted: Wanted, choice: Choice) -> list[Series]:
    """Return every reading that fits, or raise the likeliest reason why none does."""
    layout = lay_out(upright(sheet))
    chosen = layout.chosen(choice, [wanted.noun, sheet.field])
    if not chosen:
        _refuse_another_table(layout, wanted)
    label = chosen.get(wanted.noun, next(iter(named_labels(layout, wanted)), None))
    if (column := chosen.get(sheet.field)) is not None:
        is_settled = wanted.noun in chosen or label is not None
        return (
            read_column(layout, wanted, column, label)
            if is_settled
            else in_any_order(layout, wanted, column)
        )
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
    field, name = layout.sheet.field, layout.sheet.name.strip().lower()
    if name != field and name in {"efficiency", "budget", "moves", "effort"}:
        raise layout.sheet.fail(None, f"the sheet is named {quoted(name)}, so is another table")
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
    index = index_column(layout, wanted) if label is None else label
    if index in columns:
        # Either these values happen to count up, or the header is a title over unnamed columns.
        others = [c for c in layout.numeric if c != index and len(layout.numeric) == 2]
        readings = read_column(layout, wanted, index, None)
        return readings + [found for c in others for found in read_column(layout, wanted, c, index)]
    if label is None:
        return [found for column in columns for found in in_any_order(layout, wanted, column)]
    return [found for column in columns for found in read_column(layout, wanted, column, label)]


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
        if wanted.shape == (len(layout.numeric), len(layout.body)):
            refuse_size(layout, wanted, len(layout.numeric))
        for row in layout.body:
            for column in layout.numeric:
                layout.sheet.number(row, column)
        if reasons:
            raise reasons[0]
        refuse_size(layout, wanted, len(layout.numeric))
    return readings


def _any_column(layout: Layout, wanted: Wanted, label: int | None) -> Iterator[Series]:
    columns = layout.numeric
    if len(layout.body) not in wanted.counts and len(columns) != 2:
        return
    if label is None and len(columns) > 1:
        label = index_column(layout, wanted)
        if label is None and (layout.header is None or len(layout.body) not in wanted.counts):
            label = columns[0]  # Reading it says what is wrong with it.
    candidates = [column for column in columns if column != label]
    counting = [column for column in candidates if counts_up(layout.entries(column))]
    for column in [column for column in candidates if column not in counting] or candidates[-1:]:
        yield from read_column(layout, wanted, column, label)
    if layout.header is None and len(columns) == 3 and label is not None:
        with suppress(ScenarioError):  # The first column may be an index, before the true labels.
            yield from read_column(layout, wanted, columns[2], columns[1])


def _one_row(layout: Layout, wanted: Wanted) -> Iterator[Series]:
    """Read the last row, in the order of the labels above it if there are some."""
    *above, row = layout.body
    columns = layout.numeric[1:] if layout.has_index else layout.numeric
    if len(above) > 1 or len(columns) not in wanted.counts or len(columns) == 1:
        return
    top, notes = next(iter(above), layout.header), layout.left_out(layout.numeric)
    names = [top.at(column) if top else "" for column in columns]
    if top and (above or all(is_numeral(name) or PREFIXED.fullmatch(name) for name in names)):
        labels = [read_label(layout.sheet, top, column) for column in columns]
        is_named = 0 in layout.named(wanted.noun) or prefix_of(names[0]) == wanted.noun
        order, shift = label_order(layout.sheet, wanted, labels, is_named)
        columns, notes = [columns[position] for position in order], shift + notes
    description = f"the {layout.sheet.field} is in row {row.line}"
    yield from read_entries(
        layout, wanted, description, [(row, column) for column in columns], notes
    )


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
    if not beside and (layout.has_index or 0 in layout.named("cell") + layout.named("row")):
        return
    if 0 in layout.named("column"):
        raise layout.sheet.fail(layout.header, "the first column must give the map's rows")
    names = [layout.name(column) for column in columns]
    if all(map(str.isdecimal, names)) and not counts_up(names):
        raise layout.sheet.fail(layout.header, "the columns must be numbered in order, from 0 or 1")
    entries = [(row, column) for row in rows for column in columns]
    description = f"rows {rows[0].line} to {rows[-1].line} are the map"
    yield from read_entries(layout, wanted, description, entries, layout.left_out(layout.numeric))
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
        example = next(row.entries[0] for row in joined if "," in row.entries[0])
        # A 0 after the decimals keeps the point from being taken for a thousands mark.
        spellings = {"a decimal comma": r".\g<1>0"}
        if all(re.fullmatch("[0-9]+|[1-9][0-9]{0,2},[0-9]{3}", row.entries[0]) for row in joined):
            spellings["a comma for its thousands"] = r"\1"
        for mark, spelling in spellings.items():
            rows = [Row(line, [re.sub(",([0-9]+)", spelling, text)]) for line, (text,) in joined]
            single = replace(layout, sheet=replace(layout.sheet, rows=rows), body=rows)
            description = f"each row, such as {example}, is one number with {mark}"
            entries = [(row, 0) for row in rows]
            yield from read_entries(single, wanted, description, entries, single.left_out([0]))
