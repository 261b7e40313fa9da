"""Find the parts of a sheet: its titles, its header, its rows of numbers and their columns."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.io.sheets import MISSING, Row, Sheet, is_numeral
from sagmodel.io.tables.names import (
    NAMES,
    Label,
    bare_name,
    counts_up,
    is_known,
    is_total,
    prefix_of,
    read_label,
)
from sagmodel.io.tables.readings import Choice


@dataclass(frozen=True)
class Layout:
    """A sheet in parts.

    Attributes
    ----------
    header
        The row above the numbers, if there is one. It may yet turn out to be a title.
    asides
        The titles, comments and closing remarks.
    """

    sheet: Sheet
    header: Row | None
    body: list[Row]
    asides: list[Row]

    @cached_property
    def width(self) -> int:
        """The number of entries in the widest row of numbers."""
        return max(len(row.entries) for row in self.body)

    @property
    def columns(self) -> range:
        """All columns that have a name or an entry."""
        return range(max(self.width, len(self.header.entries) if self.header else 0))

    @cached_property
    def numeric(self) -> list[int]:
        """The columns in which at least half of the entries are numbers, less any of sums."""
        filled, numerals = [0] * self.width, [0] * self.width
        for row in self.body:
            for column, entry in enumerate(row.entries):
                filled[column] += bool(entry)
                numerals[column] += is_numeral(entry)
        mostly = [c for c in range(self.width) if numerals[c] and 2 * numerals[c] >= filled[c]]
        return [c for c in mostly if len(mostly) == 1 or not is_total(self.name(c))]

    @property
    def has_index(self) -> bool:
        """Whether the first column is surely the index that pandas and R write with no name."""
        is_unnamed = self.header is not None and self.name(0) in {"", "unnamed: 0"}
        return 0 in self.numeric and (is_unnamed or self.sheet.has_row_names)

    def name(self, column: int) -> str:
        """Return what the header says above a column."""
        return self.header.at(column) if self.header else ""

    def title(self, column: int) -> str:
        """Name a column for the user."""
        name = self.name(column)
        return f"column {column + 1}" + (f" ({quoted(name)})" if name else "")

    def entries(self, column: int) -> list[str]:
        """Return a column's entries."""
        return [row.at(column) for row in self.body]

    def labels(self, column: int) -> list[Label]:
        """Read a column of cells or times."""
        return [read_label(self.sheet, row, column) for row in self.body]

    def spelled_out(self, noun: str) -> list[int]:
        """Return the columns whose every entry names a cell, or a time, as "cell 3" does."""
        first = self.body[0]
        return [
            column
            for column in range(len(first.entries))
            if all(prefix_of(row.at(column)) == noun for row in self.body)
        ]

    def named(self, role: str) -> list[int]:
        """Return the columns with the proper name for a role, or else with another of its names."""
        names = [bare_name(entry) for entry in self.header.entries] if self.header else []
        proper = [column for column, name in enumerate(names) if name == role]
        return proper or [column for column, name in enumerate(names) if name in NAMES[role]]

    def mentioning(self, role: str) -> list[int]:
        """Return the columns that have a role's name as one of their words."""
        words = {name for name in NAMES[role] if len(name) > 1 or not name.isascii()}
        names = self.header.entries if self.header else []
        return [column for column, name in enumerate(names) if words & {*bare_name(name).split()}]

    def chosen(self, choice: Choice, roles: Sequence[str]) -> dict[str, int | None]:
        """Find the columns that the user has named."""
        found: dict[str, int | None] = {}
        names = [self.name(column) for column in self.columns]
        for role, column in choice.columns.items():
            if role not in roles:
                known = f"can name {listed(roles)}" if roles else "cannot be chosen for this table"
                raise ScenarioError(f"columns: {known}; not {quoted(role)}")
            text = str(column).strip().lower()
            if column is None:
                found[role] = None
            elif isinstance(column, str) and names.count(text) == 1:
                found[role] = names.index(text)
            elif re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= len(names):
                found[role] = int(text) - 1
            else:
                columns = listed(map(self.title, self.columns))
                raise self.sheet.fail(None, f"there is no column {quoted(column)}, only {columns}")
        return found

    def without_header(self) -> "Layout":
        """Return the layout in which the header is a title."""
        asides = sorted([*self.asides, self.header]) if self.header else self.asides
        return replace(self, header=None, asides=asides)

    def refuse_wider_rows(self, width: int) -> None:
        """Refuse a row with more entries than there are columns."""
        for row in self.body:
            if len(row.entries) > width:
                hint = ""
                if self.sheet.field == "moves":
                    hint = "; put a list of times in quotes"
                    if self.sheet._has_short_header:
                        hint += ", or, if each row starts with its name, give that column a heading"
                elif self.sheet.separator == ",":
                    hint = "; with decimal commas, separate by semicolons"
                raise self.sheet.fail(row, f"has {len(row.entries)} entries, not {width}{hint}")

    def left_out(self, used: Collection[int]) -> tuple[str, ...]:
        """Write a note on the rows that hold no data, and on the columns outside `used`."""
        notes = []
        if self.sheet.others:
            others = listed(map(quoted, self.sheet.others))
            notes.append(f"The sheet {quoted(self.sheet.name)} was read, and not {others}.")
        if self.asides:
            rows = (f"row {row.line} ({quoted(' '.join(row.entries))})" for row in self.asides)
            notes.append(f"Left out as titles or remarks: {listed(rows)}.")
        if self.header and not any(map(is_known, self.header.entries)) and self.name(0):
            names = quoted(" ".join(self.header.entries))
            notes.append(f"Row {self.header.line} ({names}) was taken as the header.")
        filled = {c for row in self.body for c, entry in enumerate(row.entries) if entry}
        if unused := sorted(filled - set(used)):
            notes.append(f"Left out: {listed(map(self.title, unused))}.")
        return tuple(notes)


def lay_out(sheet: Sheet) -> Layout:
    """Split a sheet into its parts."""
    rows = list(sheet.rows)
    while len(rows) > 1 and _is_closing_remark(rows[-1]):
        rows.pop()
    start = _first_row_of_numbers(rows)
    if start is None:
        raise sheet.fail(None, "the table has no numbers")
    above, body = rows[:start], rows[start:]
    width = max(len(row.entries) for row in body)
    wide = [row for row in above if len(row.entries) >= min(width, 2)]
    naming = [row for row in wide if any(map(is_known, row.entries))]
    header = next(reversed(naming or wide or above), None)
    if header:  # Numbers below the header are data, even if their row starts with a slip.
        body = [row for row in above if row.line > header.line and _has_numbers(row)] + body
    if header and width == 1 and (header.entries[0] in MISSING or header.entries[0][:1] == "#"):
        raise sheet.fail(header, f"{quoted(header.entries[0])} is not a number")
    comment = None if naming else _comment_as_header(sheet, body[0].line, width)
    header = comment or header
    taken = {row.line for row in [*body, *([header] if header else [])]}
    asides = [row for row in sheet.rows if row.line not in taken]
    asides += [row for row in sheet.comments if not (comment and row.line == comment.line)]
    asides.sort()
    if header and _lacks_name_for_index(sheet, header, body):
        header = Row(header.line, ["", *header.entries])
    return Layout(sheet, header, body, asides)


def _has_numbers(row: Row) -> bool:
    return any(map(is_numeral, row.entries))


def _is_closing_remark(row: Row) -> bool:
    """Tell a line of sums or of words from a last row of data, which may be faulty."""
    is_words = not _has_numbers(row) and bool(re.search(r"[^\W\d]{4}|\w[ :]", row.entries[0]))
    return is_total(row.entries[0]) or (is_words and not row.entries[0].startswith("#"))


def _first_row_of_numbers(rows: list[Row]) -> int | None:
    with_numbers = [index for index, row in enumerate(rows) if _has_numbers(row)]
    starting = [index for index in with_numbers if is_numeral(rows[index].entries[0])]
    if starting and (2 * len(starting) >= len(with_numbers) or starting[-1] == with_numbers[-1]):
        return starting[0]
    # The rows start with a name or a letter. The first may still be a header that holds numbers.
    headers = [
        index
        for index, row in enumerate(rows[: max(with_numbers, default=0)])
        if not _has_numbers(row) and any(map(is_known, row.entries))
    ]
    for index in [index for index in with_numbers if index > min(headers, default=-1)]:
        first, *others = rows[index].entries
        is_header = not first or is_known(first) or _are_consecutive(others)
        if not (
            is_header
            and index != with_numbers[-1]
            and len(others) > 1
            and all(map(is_numeral, others))
        ):
            return index
    return None


def _are_consecutive(entries: list[str]) -> bool:
    is_whole = all(re.fullmatch("[0-9]{1,9}", entry) for entry in entries)
    return is_whole and all(int(b) - int(a) == 1 for a, b in pairwise(entries))


def _comment_as_header(sheet: Sheet, before: int, width: int) -> Row | None:
    """Return the last comment above the numbers that names their columns, as NumPy's does."""
    for line, (text,) in reversed(sheet.comments):
        if line < before:
            by_mark = [name.strip() for name in re.split(r"[,;\t|]", text)]
            names = by_mark if len(by_mark) > 1 or width == 1 else text.split()
            known = sum(map(is_known, names))
            if (known and len(names) == width) or known == len(names) > 1:
                return Row(line, names)
    return None


def _lacks_name_for_index(sheet: Sheet, header: Row, body: list[Row]) -> bool:
    """Tell whether the header starts at the second column, as R's and a printed table's do."""
    if not all(len(row.entries) == len(header.entries) + 1 > 2 for row in body):
        return False
    first = [row.entries[0] for row in body]
    # In a list of moves, a first column that counts from 1 may well be the cells that they leave.
    may_be_data = sheet.separator not in {" ", "\t"} or (sheet.field == "moves" and first[0] != "0")
    return sheet.has_row_names or (counts_up(first) and not may_be_data)
