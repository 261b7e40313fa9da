"""Read CSV, TSV and Excel files into rows of text, and their numbers in any usual spelling."""

import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.files import Source, decode, read_bytes
from sagmodel.limits import enforce, limit

_NUMERAL = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9.,' ]+(?:e[+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?"
)


class Row(NamedTuple):
    """A row that is not empty: its number in the file, and its trimmed, lower-case entries."""

    line: int
    entries: list[str]


def is_numeral(text: str) -> bool:
    """Tell whether an entry is meant as a number."""
    return bool(_NUMERAL.fullmatch(text))


@dataclass(frozen=True)
class Sheet:
    """The rows of a file, which is read to fill `field`. Excel files have no `separator`."""

    field: str
    rows: list[Row]
    separator: str = ""

    def fail(self, row: Row | None, cause: str) -> ScenarioError:
        """Make the error that names the field, the row and the cause."""
        return ScenarioError(f"{self.field}: {f'row {row.line}: ' if row else ''}{cause}")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some entry uses in a way that can only be a decimal mark."""
        return {
            max(".,", key=text.rfind)
            for row in self.rows
            for text in row.entries
            if re.search(r"[.,][0-9]", text)
            and is_numeral(text)
            and not _MAYBE_THOUSANDS.fullmatch(text)
        }

    def number(self, row: Row, column: int) -> float:
        """Read an entry as a number that is finite and not negative."""
        text = row.entries[column] if column < len(row.entries) else ""
        if not text:
            raise self.fail(row, f"entry {column + 1} is empty; write 0 if there is nothing")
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
        return value + 0.0

    def whole(self, row: Row, column: int) -> int:
        """Read an entry as a whole number."""
        value = self.number(row, column)
        if not value.is_integer():
            raise self.fail(row, f"{row.entries[column]} is not a whole number")
        return int(value)


def read_sheet(source: Source, field: str) -> Sheet:
    """Read a table, whichever kind of file it is in; the contents decide, not the file's name."""
    data = read_bytes(source, field)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError(
            f"{field}: this is an old or locked Excel file; save it as .xlsx or CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        separator, table = "", _excel_rows(data, field)
    else:
        separator, table = _text_rows(decode(data, field)[0], field)
    table = [Row(line, [_tidy(entry) for entry in entries]) for line, entries in table]
    rows = [row for row in table if any(row.entries) and not row.entries[0].startswith("# ")]
    if not rows:
        raise ScenarioError(f"{field}: the table is empty")
    wide = [row for row in rows if sum(map(bool, row.entries)) > 1] or rows
    margin = min(next(i for i, entry in enumerate(row.entries) if entry) for row in wide)
    for row in rows:
        if not any(row.entries[:margin]):
            del row.entries[:margin]
        while not row.entries[-1]:
            row.entries.pop()
    return Sheet(field, rows, separator)


def _tidy(entry: str) -> str:
    if not entry.isascii():
        entry = re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFKC", entry))
    return entry.replace("\u2212", "-").strip().strip("'\"").strip().lower()


def _enforce_entries(count: int, field: str) -> None:
    subject = f"{field}: the table has at least {count:,} entries"
    enforce("table_entries", count, subject, "Use a smaller table.")


def _text_rows(text: str, field: str) -> tuple[str, list[Row]]:
    _enforce_entries(sum(map(text.count, ",;\t|")) + max(map(text.count, "\r\n")), field)
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text)
    if declared := re.fullmatch(r'"?sep=([,;\t|])"?', lines[0].strip(" "), re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(
            [re.sub(r'"[^"]*"', "0", line) for line in lines if line.strip()], lines
        )
    if separator == " ":
        return separator, [Row(number, line.split()) for number, line in enumerate(lines, 1)]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        return separator, [Row(reader.line_num, entries) for entries in reader]
    except csv.Error as error:
        raise ScenarioError(f"{field}: row {reader.line_num}: {error}") from None


def _separator(unquoted: list[str], lines: list[str]) -> str:
    """Judge by the lines of numbers, since a title may hold any punctuation."""
    numeric = [
        line
        for line in unquoted
        if re.search("[0-9]", line) and not re.search("[a-df-zA-DF-Z]", line)
    ]
    body = [line.strip() for line in numeric or unquoted[-1:]]
    for line in lines:  # A move table's times may be joined by any separator but its own.
        if header := re.search(r'\bfrom"? *([,;\t|]) *"?(?:to|cost|times)\b', line, re.IGNORECASE):
            return header[1]
    for separator in "\t;|":
        if any(separator in line for line in body):
            return separator
    if any("," in line for line in body) and not all(
        re.fullmatch(r"\S*[0-9]( +[0-9]\S*)+", line) for line in body
    ):
        return ","
    return " " if all(" " in line for line in body) else ","


def _excel_rows(data: bytes, field: str) -> list[Row]:
    """Read the sheet named after the field, or else the only one that is not empty."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        enforce(
            "file_bytes",
            size,
            f"{field}: the workbook unpacks to {size:,} bytes",
            "Save it as CSV.",
        )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            named = [sheet for sheet in book.worksheets if sheet.title.strip().lower() == field]
            tables, entries = dict[str, list[Row]](), 0
            for sheet in named or book.worksheets:
                sheet.reset_dimensions()
                for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    entries += len(values) or 1
                    if entries > limit("table_entries"):
                        _enforce_entries(entries, field)
                    if any(value is not None for value in values):
                        tables.setdefault(sheet.title, []).append(
                            Row(line, list(map(_excel_text, values)))
                        )
    except ScenarioError:
        raise
    except Exception:  # A damaged workbook can fail anywhere in the zip and XML readers.
        raise ScenarioError(f"{field}: the file is not an Excel workbook, or is damaged") from None
    if len(tables) > 1:
        raise ScenarioError(
            f"{field}: the workbook has {len(tables)} sheets; name the one to read '{field}'"
        )
    return next(iter(tables.values()), [])


def _excel_text(value: object) -> str:
    """Write a true number so that it cannot be taken for one with a thousands mark."""
    if isinstance(value, float) and _MAYBE_THOUSANDS.fullmatch(repr(value)):
        return f"{value!r}0"
    return "" if value is None else str(value)
