"""Read the names and properties of a shapefile's features from its dBASE table."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress

from sagmodel.io.mapfiles.contents import name_among

_LANGUAGE_DRIVERS = {
    "cp437": (1, 9, 11, 13, 15, 17, 21, 24, 25, 27),
    "cp850": (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    "cp852": (31, 34, 35, 64, 100, 135),
    "cp857": (107, 136),
    "cp860": (36,),
    "cp861": (103,),
    "cp863": (28, 108),
    "cp865": (8, 23, 102),
    "cp866": (38, 101),
    "cp737": (106, 134),
    "cp874": (80, 124),
    "cp932": (19, 123),
    "cp936": (77, 122),
    "cp949": (78, 121),
    "cp950": (79, 120),
    "cp1250": (200,),
    "cp1251": (201,),
    "cp1252": (3, 87, 88, 89),
    "cp1253": (203,),
    "cp1254": (202,),
    "cp1255": (125,),
    "cp1256": (126,),
    "cp1257": (204,),
    "mac-roman": (4,),
    "mac-cyrillic": (150,),
    "mac-latin2": (151,),
}
"""The numbers by which a table's own header names its encoding."""

_CODE_PAGE_SPELLINGS = {
    r"(?:ISO)?[-_ ]?8859[-_ ]?([0-9]{1,2})": r"iso8859-\1",
    r"2859([1-9])": r"iso8859-\1",
    r"28605": "iso8859-15",
    r"20866": "koi8-r",
    r"21866": "koi8-u",
    r"54936": "gb18030",
    r"SJIS|SHIFT[-_ ]?JIS": "cp932",
    r"(?:ANSI|OEM|WINDOWS|CP)?[-_ ]?([0-9]{3,5})": r"cp\1",
}
"""How a .cpg file names encodings that Python knows by other names."""


def _rows_in(
    table: bytes, code_page: bytes, notes: list[str]
) -> Iterator[tuple[str, dict[str, str]] | None]:
    """Yield each row's name and entries, or None if it is deleted. A guessed encoding adds a note.

    pyshp is not used, as it refuses tables that GDAL and ArcGIS read, such as one with no fields.
    A table that is cut off raises `ValueError` or `struct.error`.
    """
    count, start, width = struct.unpack_from("<IHH", table, 4)
    if count and (not width or start + count * width > len(table)):
        raise ValueError("the table is cut off")
    encoding = _encoding(table, start, code_page)
    fields, offset = [], 1
    for at in range(32, start - 31, 32):
        title, sort, size = struct.unpack_from("<11sc4xB", table, at)
        if title.startswith(b"\r"):
            break
        if sort in {b"C", b"N", b"F"}:
            fields.append((_text(title, encoding), sort, slice(offset, offset + size)))
        offset += size
    for row in range(count):
        record = table[start + row * width : start + (row + 1) * width]
        texts = {title: (sort, _text(record[span], encoding)) for title, sort, span in fields}
        usable = {k: text for k, (sort, text) in texts.items() if sort == b"C" or text.isdigit()}
        name = name_among(usable)
        if encoding is None and not name.isascii() and not notes:
            notes.append("Its table names no encoding, so its names were read as Windows-1252.")
        entries = {title: text for title, (_, text) in texts.items()}
        yield None if record.startswith(b"*") else (name, entries)


def _text(data: bytes, encoding: str | None) -> str:
    return data.partition(b"\0")[0].decode(encoding or "cp1252", "replace").strip()


def _encoding(table: bytes, start: int, code_page: bytes) -> str | None:
    """Return the encoding that the .cpg names, or UTF-8 if it fits, or the header's own."""
    named = code_page[:100].decode("ascii", "ignore").strip().upper()
    for pattern, known in _CODE_PAGE_SPELLINGS.items():
        if match := re.fullmatch(pattern, named):
            named = match.expand(known)
            break
    with suppress(LookupError, ValueError):
        if b"name".decode(named, "replace") == "name":
            return named
    with suppress(UnicodeDecodeError):
        table[start:].decode()
        return "utf-8"
    return next((name for name, codes in _LANGUAGE_DRIVERS.items() if table[29] in codes), None)
