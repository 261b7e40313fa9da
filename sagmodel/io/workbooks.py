"""Read the sheets of Excel (.xlsx) and OpenDocument (.ods) workbooks as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import Any
from xml.etree import ElementTree

from sagmodel.errors import ScenarioError
from sagmodel.io.delimited import Line, enforce_entries
from sagmodel.limits import enforce, limit

UNCALCULATED = "=?"
"""Stands for a formula whose value the file does not hold."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_MERGED = re.compile(r'mergeCell ref="([A-Z]+)([0-9]+):[A-Z]+([0-9]+)"')


class _Merged:
    """Cells that are merged downwards. The file has their text in the first row only."""

    def __init__(self) -> None:
        self._open: dict[int, tuple[str, int]] = {}

    def begin(self, column: int, text: str, last_row: int) -> None:
        if last_row:
            self._open[column] = text, last_row

    def fill(self, row: int, entries: list[str]) -> list[str]:
        """Give a row that has any entries of its own the text of those that reach into it."""
        self._open = {column: span for column, span in self._open.items() if span[1] >= row}
        if any(entries):
            for column, (text, _) in self._open.items():
                entries += [""] * (column + 1 - len(entries))
                entries[column] = text
        return entries


def read_workbook(data: bytes, field: str) -> dict[str, list[Line]]:
    """Return the sheets that are not empty, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            subject = f"{field}: the workbook unpacks to {size:,} bytes"
            enforce("file_bytes", size, subject, "Save it as CSV.")
            if "content.xml" in archive.namelist():
                rows = _ods_rows(archive.read("content.xml"), field)
            else:
                rows = _excel_rows(data, archive)
            sheets: dict[str, list[Line]] = {}
            entries, most = 0, limit("table_entries")
            with warnings.catch_warnings(action="ignore"):
                for name, line in rows:
                    entries += len(line[1]) or 1
                    if entries > most:
                        enforce_entries(entries, field)
                    if any(line[1]):
                        sheets.setdefault(name, []).append(line)
    except ScenarioError:
        raise
    except Exception:  # A damaged workbook can fail anywhere in the zip and XML readers.
        raise ScenarioError(
            f"{field}: the file is not an .xlsx or .ods workbook, or is damaged"
        ) from None
    return sheets


def _number_text(value: float, is_percentage: bool) -> str:
    """Write a true number so that its point cannot be taken for a thousands mark."""
    if is_percentage:
        text = f"{Decimal(repr(value)).scaleb(2):f}"
    else:
        text = repr(value).removesuffix(".0")
    padding = "0" if re.search(r"\.[0-9]{3}$", text) else ""
    return text + padding + ("%" if is_percentage else "")


def _excel_rows(data: bytes, archive: zipfile.ZipFile) -> Iterator[tuple[str, Line]]:
    import openpyxl
    from openpyxl.utils import column_index_from_string

    def sheets(data_only: bool) -> Any:
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return book.worksheets

    parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)
    # Libraries that write formulas store 0 or nothing as the value, and leave the rest to Excel.
    is_pending = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
    for sheet, twin in zip_longest(sheets(True), sheets(False) if has_formulas else []):
        both = zip_longest(sheet.iter_rows(), twin.iter_rows() if twin else [], fillvalue=())
        ranges = _MERGED.findall(archive.read(sheet._worksheet_path).decode(errors="replace"))
        spans = {
            (int(top), column_index_from_string(name) - 1): int(end) for name, top, end in ranges
        }
        merged = _Merged()
        for number, (cells, formulas) in enumerate(both, 1):
            entries = [
                _excel_text(cell, formula is not None and formula.data_type == "f", is_pending)
                for cell, formula in zip_longest(cells, formulas)
            ]
            for column, text in enumerate(entries):
                merged.begin(column, text, spans.get((number, column), 0))
            yield sheet.title, (number, merged.fill(number, entries))


def _excel_text(cell: Any, is_formula: bool, is_pending: bool) -> str:
    value = cell.value
    is_unset = value is None and cell.data_type != "str"
    if is_formula and (is_unset or (is_pending and value == 0)):
        return UNCALCULATED
    if isinstance(value, int | float) and not isinstance(value, bool):
        style = cell.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return _number_text(value, is_percentage=True)
        # A % in quotes or after a backslash is printed after the number as it is.
        return _number_text(value, is_percentage=False) + ("%" if "%" in style else "")
    return "" if value is None else str(value)


def _ods_rows(content: bytes, field: str) -> Iterator[tuple[str, Line]]:
    """Yield rows. The format repeats an empty row or cell to the sheet's end, a million times."""
    for table in ElementTree.fromstring(content).iter(f"{_TABLE}table"):
        name, number = table.get(f"{_TABLE}name", ""), 1
        merged = _Merged()
        for row in table.iter(f"{_TABLE}table-row"):
            entries: list[str] = []
            column = 0
            for cell in row:
                count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if text := _ods_text(cell):
                    enforce_entries(column + count, field)
                    entries += [""] * (column - len(entries)) + [text] * count
                    if span := int(cell.get(f"{_TABLE}number-rows-spanned", 0)):
                        merged.begin(column, text, number + span - 1)
                column += count
            repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
            if merged.fill(number, entries):
                yield from ((name, (number + again, entries)) for again in range(repeats))
            number += repeats


def _ods_text(cell: ElementTree.Element) -> str:
    value_type, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    paragraphs = cell.findall(f"{_TEXT}p")
    for gap in cell.iter():
        if gap.tag in {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}:
            gap.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
    if (
        value_type in {"float", "percentage", "currency"}
        and value
        and not shown.startswith(("#", "Err"))
    ):
        return _number_text(float(value), value_type == "percentage")
    if value_type == "date":
        return cell.get(f"{_OFFICE}date-value", shown)
    if cell.get(f"{_TABLE}formula") and not (value_type or paragraphs):
        return UNCALCULATED
    return shown
