"""A table file as rows of text, and its numbers in any usual spelling."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.io.delimited import Line, _HeaderTest, _short_header, split_text
from sagmodel.io.files import Source, read_bytes
from sagmodel.io.workbooks import UNCALCULATED, read_workbook

MISSING = {"na", "nan", "<na>", "n/a", "#n/a", "null"}
"""How R, NumPy, pandas and spreadsheets write that a value is not there."""

_NUMERAL = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9.,' ]+(?:e[+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?"
)


class Row(NamedTuple):
    """A row that is not empty: its number in the file, and its trimmed, lower-case entries."""

    line: int
    entries: list[str]

    def at(self, column: int) -> str:
        """Return an entry, which is empty past the row's end."""
        return self.entries[column] if column < len(self.entries) else ""


def is_numeral(text: str) -> bool:
    """Tell whether an entry is meant as a number."""
    return text == UNCALCULATED or bool(_NUMERAL.fullmatch(text.removesuffix("%")))


def from_percent(value: float) -> float:
    """Divide by 100 in decimal, so that 7% is the very number 0.07."""
    return float(Decimal(repr(value)).scaleb(-2))


def _without_percent(text: str) -> str:
    return text.removesuffix("%").rstrip()


@dataclass(frozen=True)
class Sheet:
    """The rows of a file, which is read to fill `field`. Workbooks have no `separator`.

    Attributes
    ----------
    comments
        The lines that start with #, each as one entry.
    has_row_names
        Whether the first column is surely R's names for the rows.
    name, others
        In a workbook, this sheet's name and those of the other sheets.
    _has_short_header
        Whether each row has one entry more than the header, if empty ones at its end count too.
    """

    field: str
    rows: list[Row]
    separator: str = ""
    comments: tuple[Row, ...] = ()
    has_row_names: bool = False
    name: str = ""
    others: tuple[str, ...] = ()
    _has_short_header: bool = False

    def fail(self, row: Row | None, cause: str) -> ScenarioError:
        """Make the error that names the field, the row and the cause."""
        return ScenarioError(f"{self.field}: {f'row {row.line}: ' if row else ''}{cause}")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some entry uses in a way that can only be a decimal mark."""
        return {
            max(".,", key=text.rfind)
            for row in self.rows
            for text in map(_without_percent, row.entries)
            if re.search(r"[.,][0-9]", text)
            and is_numeral(text)
            and not _MAYBE_THOUSANDS.fullmatch(text)
        }

    def number(self, row: Row, column: int) -> float:
        """Read an entry as a number that is finite and not negative."""
        text = _without_percent(row.at(column))
        if not text:
            raise self.fail(row, f"entry {column + 1} is empty; write 0 if there is nothing")
        if text == UNCALCULATED:
            raise self.fail(
                row,
                f"entry {column + 1} is a formula that was never calculated; open the file in "
                "Excel and save it, or recalculate it in LibreOffice, or write the values",
            )
        plain = text.replace(",", ".")
        if _MAYBE_THOUSANDS.fullmatch(text):
            usual = "," if self.separator == ";" else "."
            if text[-4] not in (self._decimal_marks or usual):
                raise self.fail(
                    row,
                    f"{text} may mean {float(plain):g} or {text[:-4]}{text[-3:]}; write the first "
                    f"as {text}0, or the second with no mark",
                )
        elif grouped := _GROUPED.fullmatch(text):
            plain = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
        try:
            value = float(plain) if is_numeral(text) else math.nan
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.fail(row, f"{quoted(text)} is not a number")
        if value < 0:
            raise self.fail(row, f"{text} is negative")
        return (from_percent(value) if row.at(column).endswith("%") else value) + 0.0

    def whole(self, row: Row, column: int) -> int:
        """Read an entry as a whole number."""
        value = self.number(row, column)
        if not value.is_integer():
            raise self.fail(row, f"{row.entries[column]} is not a whole number")
        return int(value)


class SheetError(ScenarioError):
    """It is not clear which of a workbook's `sheets` to read."""

    sheets: tuple[str, ...] = ()


def read_sheet(
    source: Source, field: str, name: str | None = None, _is_header: _HeaderTest | None = None
) -> Sheet:
    """Read a table, whichever format it is in; the contents decide, not the file's name.

    Of a workbook, read the sheet called `name`, or else `field`, or else the only one.
    """
    data = read_bytes(source, field)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError(
            f"{field}: this is an old or locked Excel file; save it as .xlsx or CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        sheets = read_workbook(data, field)
        name = _sheet_to_read(list(sheets), field, name)
        lines, comments = [], []
        for line, entries in sheets.get(name, []):
            if entries[0].startswith("# "):
                comments.append((line, " ".join(entries).removeprefix("# ")))
            else:
                lines.append((line, entries))
        rows = _tidy_rows(lines)
        others = tuple(other for other in sheets if other != name)
        sheet = Sheet(field, rows, "", _tidy_comments(comments), name=name, others=others)
    elif name is not None:
        raise ScenarioError(f"{field}: has no sheet {quoted(name)}, as it is not a workbook")
    else:
        text = split_text(data, field, _is_header)
        rows = _tidy_rows(text.rows)
        sheet = Sheet(
            field,
            rows,
            text.separator,
            _tidy_comments(text.comments),
            text.has_row_names,
            _has_short_header=_short_header(text.rows) is not None,
        )
    if not sheet.rows:
        raise ScenarioError(f"{field}: the table is empty")
    return sheet


def _sheet_to_read(names: list[str], field: str, chosen: str | None) -> str:
    if chosen is not None and chosen in names:
        return chosen
    for name in names:
        if name.strip().lower() == (field if chosen is None else chosen.strip().lower()):
            return name
    if chosen is None and len(names) < 2:
        return "".join(names)
    problem = f"{len(names)} sheets" if chosen is None else f"no sheet {quoted(chosen)}"
    error = SheetError(
        f"{field}: the workbook has {problem}; choose one of {listed(map(quoted, names))}, or "
        f"name the one to read '{field}'"
    )
    error.sheets = tuple(names)
    raise error


def _tidy_rows(lines: list[Line]) -> list[Row]:
    """Tidy the entries, and drop the empty rows and the empty margins."""
    rows = [Row(line, [_tidy(entry) for entry in entries]) for line, entries in lines]
    rows = [row for row in rows if any(row.entries)]
    wide = [row for row in rows if sum(map(bool, row.entries)) > 1] or rows
    starts = (next(i for i, entry in enumerate(row.entries) if entry) for row in wide)
    margin = min(starts, default=0)
    for row in rows:
        if not any(row.entries[:margin]):
            del row.entries[:margin]
        while not row.entries[-1]:
            row.entries.pop()
    return rows


def _tidy_comments(comments: list[tuple[int, str]]) -> tuple[Row, ...]:
    return tuple(Row(line, [_tidy(text)]) for line, text in comments if text)


def _tidy(entry: str) -> str:
    if not entry.isascii():
        entry = re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFKC", entry))
    return entry.replace("\u2212", "-").strip().strip("'\"").strip().lower()
