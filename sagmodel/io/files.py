"""Bytes in and out: bounded reads, text in any usual encoding, and whole writes."""

import codecs
import os
import re
import secrets
import shutil
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from sagmodel.errors import ScenarioError, quoted
from sagmodel.limits import enforce, limit

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
"""A file's path, its contents, or the open file."""

Notify = Callable[[str], object]
"""Takes a remark for the user about a choice that was made for them."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _name(file: object) -> str:
    return str(file if isinstance(file, str | os.PathLike) else getattr(file, "name", "the file"))


def checked_path(name: str, path: object) -> Path:
    """Refuse an argument that is no file's path."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ScenarioError(f"{name}: must be a file's path, not {quoted(path)}")
    return Path(path)


def read_bytes(source: Source, field: str) -> bytes:
    """Read a file, but never more of it than the size limit."""
    content: object = source
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                content = file.read(limit("file_bytes") + 1)
        elif hasattr(source, "read"):
            content = source.read(limit("file_bytes") + 1)
        if isinstance(content, str):
            content = content.encode()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ScenarioError(f"{field}: cannot read {_name(source)}: {cause}") from None
    if not isinstance(content, bytes | bytearray | memoryview):
        raise ScenarioError(
            f"{field}: must be a file's path, an open file or bytes, not {quoted(source)}"
        )
    source = bytes(content)
    subject = f"{field}: the file has at least {len(source):,} bytes"
    enforce("file_bytes", len(source), subject, "Use a smaller file.")
    return source


def decode(data: bytes, field: str) -> tuple[str, bool]:
    """Decode UTF-8, UTF-16 or UTF-32, or else Windows-1252; tell whether that was a guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ScenarioError(f"{field}: the file is not text, or is cut off") from None
        text, guessed = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    if "\0" in text:
        raise ScenarioError(f"{field}: the file is not text")
    return text.lstrip("\ufeff").rstrip("\x1a"), guessed


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file so that it appears whole or not at all, with the mode of one it replaces."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ScenarioError(f"cannot write {path}: it is not a regular file")
    draft = target.parent / f".{target.name[:40]}.{secrets.token_hex(4)}.part"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        cause = error.strerror
        if isinstance(error, PermissionError) and draft.exists():  # As Windows says it is open.
            cause = f"{cause}. If another program has the file open, close it there."
        raise ScenarioError(f"cannot write {path}: {cause}") from None
    finally:
        if draft.exists():
            draft.unlink()


def write_text(target: str | os.PathLike[str] | IO[Any], text: str) -> None:
    """Write text as UTF-8: whole to a path, or else to an open file."""
    if not hasattr(target, "write"):
        write_whole(checked_path("path", target), text.encode())
        return
    try:
        try:
            target.write(text)
        except TypeError:  # The file is open for bytes.
            target.write(text.encode())
    except (OSError, ValueError) as error:
        raise ScenarioError(f"cannot write {_name(target)}: {error}") from None


def file_stem(name: str) -> str:
    """Turn a scenario's name into the start of a file name that is safe on every system."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(["sagmodel", *re.findall("[a-z0-9]+", plain)])[:60].rstrip("-")
