"""Read one column of a table as a number for each cell or time, in the right order."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.sheets import Row, Sheet
from sagmodel.io.tables.layout import Layout
from sagmodel.io.tables.names import Label, check_labels
from sagmodel.io.tables.percentages import with_percentages
from sagmodel.io.tables.readings import Reading

Series = Reading[list[float]]

MOST_KEYS = 6
"""So many of the other columns are tried as the ones that give the order."""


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


def named_labels(layout: Layout, wanted: Wanted) -> list[int]:
    return layout.named(wanted.noun) or layout.spelled_out(wanted.noun)


def in_any_order(layout: Layout, wanted: Wanted, column: int) -> list[Series]:
    """Read a column in the order of each other column, or pair of them, that may give the cells."""
    index = index_column(layout, wanted)
    readings = read_column(layout, wanted, column, None if index == column else index)
    has_places = wanted.shape and layout.named("row") and layout.named("column")
    if has_places or index in layout.mentioning(wanted.noun):
        return readings
    others = [other for other in layout.columns if other != column][:MOST_KEYS]
    for other in others:
        with suppress(ScenarioError):
            readings += read_column(layout, wanted, column, other)
    for down, across in permutations(others, 2):
        if rows := _by_rank(layout, wanted, down, across):
            description = (
                f"the map's rows are in {layout.title(down)}, from the top, and its columns in "
                f"{layout.title(across)}"
            )
            notes = layout.left_out([column, down, across])
            readings += read_entries(
                layout, wanted, description, [(row, column) for row in rows], notes
            )
    return readings


def _by_rank(layout: Layout, wanted: Wanted, down: int, across: int) -> list[Row]:
    """Order the rows by two columns of coordinates or letters, if together these fill the map."""

    def keys(column: int) -> list[tuple[float, str]]:
        try:
            return [(float(entry.replace(",", ".")), "") for entry in layout.entries(column)]
        except ValueError:
            return [(len(entry), entry) for entry in layout.entries(column)]

    rows, columns = keys(down), keys(across)
    places = dict(zip(zip(rows, columns, strict=True), layout.body, strict=True))
    fills_map = (len(set(rows)), len(set(columns))) == wanted.shape
    if fills_map and len(places) == len(layout.body) == len(wanted.labels):
        return [places[place] for place in sorted(places)]
    return []


def index_column(layout: Layout, wanted: Wanted) -> int | None:
    """Return the column that numbers the rows, though its name does not say so."""
    for column in [*layout.mentioning(wanted.noun), *layout.numeric[:1]]:
        with suppress(ScenarioError):
            label_order(layout.sheet, wanted, layout.labels(column), is_named=False)
            return column
    return 0 if layout.has_index else None


def label_order(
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


def read_column(layout: Layout, wanted: Wanted, column: int, label: int | None) -> list[Series]:
    """Read one column of values, in the order of another or else from the top."""
    rows, notes, used = layout.body, tuple[str, ...](), [column]
    description = f"the {layout.sheet.field} is in {layout.title(column)}"
    places = [next(iter(layout.named(role)), None) for role in ("row", "column")]
    if wanted.shape and None not in places and not layout.named(wanted.noun):
        down, across = (place or 0 for place in places)
        rows, used = _by_place(layout, wanted, down, across), [column, down, across]
        description += ", by the map's row and column"
    elif label is not None:
        is_named = label in named_labels(layout, wanted)
        order, notes = label_order(layout.sheet, wanted, layout.labels(label), is_named)
        rows, used = [layout.body[position] for position in order], [column, label]
        description += f", and the {wanted.noun} in {layout.title(label)}"
    elif len(rows) not in wanted.counts:
        refuse_size(layout, wanted, 1)
    entries = [(row, column) for row in rows]
    return read_entries(layout, wanted, description, entries, notes + layout.left_out(used))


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


def read_entries(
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


def refuse_size(layout: Layout, wanted: Wanted, width: int) -> None:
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
