"""Split text into rows, whichever separator it uses."""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

from sagmodel.errors import ScenarioError
from sagmodel.io.files import decode
from sagmodel.limits import enforce

Line = tuple[int, list[str]]
"""A row's number in its file, and its entries as they were written."""

_HeaderTest = Callable[[list[str]], bool]
"""Tells whether some entries are the header that a reader needs. That settles the separator."""

_TITLE_LINES = 50

_SEPARATORS = "\t;|, "
_COMMENT = re.compile(r"\s*#(?![,;\t|]|n/a|\w+[!?]|div/0)", re.IGNORECASE)
"""A # starts a comment, unless it is a column's whole name or a spreadsheet's error value."""
_CLOSING_COMMENT = re.compile(r"([^a-df-zA-DF-Z#\"]*[0-9]) +# (.*)")
_MOVE_HEADER = re.compile(r'\b(?:from|source)"? *([,;\t|]) *"?(?:to|target|cost|times)\b', re.I)
_R_ROW_NAME = re.compile(r'"[0-9]+"[,;\t| ][0-9]')
_SPACED = re.compile(r"(?!(\S*,){3})\S*[0-9%](\s+[-+.]?[0-9]\S*)+")
"""Numbers with spaces between them, and not a move with commas whose times have spaces."""
_END = "\0"


class Text(NamedTuple):
    """A text file's rows.

    Attributes
    ----------
    comments
        The lines that start with #, less that mark. NumPy writes its header so.
    has_row_names
        Whether the rows start with a quoted number before unquoted ones, as R writes them.
    """

    separator: str
    rows: list[Line]
    comments: list[tuple[int, str]]
    has_row_names: bool


def enforce_entries(count: int, field: str) -> None:
    """Refuse a table with too many entries."""
    subject = f"{field}: the table has at least {count:,} entries"
    enforce("table_entries", count, subject, "Use a smaller table.")


def split_text(data: bytes, field: str, _is_header: _HeaderTest | None = None) -> Text:
    """Read a CSV or TSV file, or one whose columns are separated by spaces."""
    text = _decoded(data, field)
    enforce_entries(sum(map(text.count, ",;\t|")) + max(map(text.count, "\r\n")), field)
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text)
    comments = []
    for index, line in enumerate(lines):
        if _COMMENT.match(line):
            comments.append((index + 1, line.strip().lstrip("# ")))
            lines[index] = ""
        elif remark := _CLOSING_COMMENT.fullmatch(line):
            lines[index] = remark[1]
            comments.append((index + 1, remark[2]))
    if declared := re.fullmatch(r'"?sep=([,;\t|])"?', lines[0].strip(" "), re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = (_is_header and _separator_of_header(lines, _is_header)) or _separator(lines)
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
        enforce_entries(sum(line.count(" ") + 1 for line in lines), field)
    if separator in " \t":  # R's write.table puts a backslash before a quote inside text.
        lines = [line.replace('\\"', '""') for line in lines]
    rows = _rows(lines, separator, field)
    starts = [lines[line - 1] for line, entries in rows if any(entries)]
    has_row_names = bool(starts) and all(map(_R_ROW_NAME.match, starts[1:] or starts))
    header = _short_header(rows)
    if header is not None and _has_quoted_row_names(lines, rows[header:], separator):
        rows[header][1].insert(0, "")
        has_row_names = True
    return Text(separator, rows, comments, has_row_names)


def _short_header(rows: list[Line]) -> int | None:
    """Find a header with one entry fewer than each row below it, as R's write.table leaves it."""
    widths = {index: len(entries) for index, (_, entries) in enumerate(rows) if any(entries)}
    width = next(reversed(widths.values()), 0)
    header = max((index for index in widths if widths[index] != width), default=None)
    return header if header is not None and widths[header] == width - 1 > 1 else None


def _has_quoted_row_names(lines: list[str], rows: list[Line], separator: str) -> bool:
    """Tell whether each row below a short header starts with a name of its own, in quotes."""
    (header_line, _), *body = [row for row in rows if any(row[1])]
    starts = [lines[line - 1] for line, _ in body]
    # A program that quotes everything, and ends each row with a separator, wrote no names.
    has_spare_separator = all(
        start.endswith(separator) and start.count('"') >= 2 * (len(entries) - 1)
        for start, (_, entries) in zip(starts, body, strict=True)
    )
    return (
        all(start.startswith('"') for start in [lines[header_line - 1], *starts])
        and len({entries[0] for _, entries in body}) == len(body)
        and not has_spare_separator
    )


def _decoded(data: bytes, field: str) -> str:
    """Decode as `decode` does, but know Shift-JIS, half of whose characters can look like a |."""
    text, guessed = decode(data, field)
    if guessed and re.search(rb"[\x81-\x9f][\x40-\xfc][\x81-\x9f\xe0-\xea]", data):
        try:
            return data.decode("cp932")
        except UnicodeDecodeError:
            return text
    return text


def _rows(lines: list[str], separator: str, field: str) -> list[Line]:
    """Split lines into entries. A quoted entry may hold separators and line breaks."""
    source = [*(f"{line}\n" for line in lines), _END]
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    rows, first_line = [], 1
    try:
        for entries in reader:
            rows.append((first_line, entries))
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise ScenarioError(f"{field}: row {first_line}: {error}") from None
    line, entries = rows.pop()
    if entries != [_END]:
        raise ScenarioError(f"{field}: row {line}: a quotation mark is never closed. Close it.")
    return rows


def _separator_of_header(lines: list[str], is_header: _HeaderTest) -> str:
    tried = ((line, mark) for line in lines[:_TITLE_LINES] for mark in _SEPARATORS)
    return next((mark for line, mark in tried if is_header(line.lower().split(mark))), "")


def _separator(lines: list[str]) -> str:
    """Judge by the lines of numbers, since a title or a remark may hold any punctuation."""
    for line in lines:  # A move table's times may be joined by any separator but its own.
        if header := _MOVE_HEADER.search(line):
            return header[1]
    unquoted = re.sub(r'"[^"]*"', "0", "\n".join(lines)).split("\n")
    with_digits = [line.strip() for line in unquoted if re.search("[0-9]", line)]
    numeric = [line for line in with_digits if not re.search(r"[^\W\deE]", line)]
    for separator in "\t;|":
        firsts = [line.partition(separator)[0] for line in numeric if separator in line]
        if any(first.count(",") < 3 for first in firsts):  # Or else it only joins a move's times.
            return separator
    if numeric and all(_SPACED.fullmatch(line) for line in numeric):
        return " "
    if any("," in line for line in numeric):
        return ","
    # Every line has words, or one number only. Take the separator that sets most numbers free.
    freed = {
        separator: sum(
            bool(re.fullmatch(r"\s*[0-9.,]*[0-9](e[+-]?[0-9]+)?\s*%?\s*", entry, re.IGNORECASE))
            for line in with_digits
            if separator in line
            for entry in line.split(separator)
        )
        for separator in _SEPARATORS
    }
    best = max(freed, key=lambda separator: freed[separator])
    needed = len(numeric) if best == " " else 0  # A lone number needs no separator.
    return best if freed[best] > needed else ","
