"""Lists of numbers, cells and times, as people type them into a box or a table."""

import re
from collections.abc import Iterable
from typing import Any

from sagmodel.errors import ScenarioError, quoted
from sagmodel.limits import limit

_WORD = re.compile(r"[^\s,;\[\]]+")
_RANGE = re.compile(r"([0-9]{1,9})(?:\.0|[-–]([0-9]{1,9}))?")


def read_numbers(name: str, text: str, single: bool = False) -> Any:
    """Read numbers that are separated by commas or spaces, or a `single` one."""
    values: list[float] = []
    for word in [text.strip()] if single else _WORD.findall(text):
        try:
            values.append(int(word) if word.isdecimal() else float(word))
        except ValueError:
            raise ScenarioError(f"{name}: {quoted(word)} is not a number") from None
    return values[0] if single else values


def read_weights(name: str, text: str) -> Any:
    """Read a list of any length, where a decimal comma would silently make two numbers of one."""
    if "." not in text and re.search(
        r"(?<![0-9,])0,[0-9]|[; ].*[0-9],[0-9]|[0-9],[0-9].*[; ]", text
    ):
        raise ScenarioError(
            f"{name}: {quoted(text)} may have a decimal comma. Write a point, as in 1, 0.5"
        )
    return read_numbers(name, text)


def read_hours(name: str, text: str) -> float | None:
    """Read a length of time such as ``0.5``, ``20 min`` or ``1:30``. No text gives None."""
    number = r"([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)"
    parts = re.fullmatch(
        rf"(?:{number} ?(?:h|hours?|:|$) ?)?(?:{number} ?(?:m|min|minutes?)?)?",
        " ".join(text[:40].lower().replace(",", ".").split()),
    )
    if not parts:
        raise ScenarioError(f"{name}: {quoted(text)} is not a time such as 0.5, 20 min or 1:30")
    return float(parts[1] or 0) + float(parts[2] or 0) / 60 if parts[0] else None


def numbers_text(values: Iterable[float]) -> str:
    """Write numbers so that `read_numbers` reads them back exactly."""
    return ", ".join(repr(value).removesuffix(".0") for value in values)


def read_cells(name: str, text: str) -> list[int]:
    """Read cells such as ``3, 10-14``."""
    return _read_ranges(name, text, "cell", limit("cells"))


def read_times(name: str, text: str) -> list[int] | None:
    """Read departure times such as ``3 5-7`` or ``never``. No text, or ``all``, gives None."""
    text = text.strip().lower()
    if text in {"", "all"}:
        return None
    return [] if text == "never" else _read_ranges(name, text, "time", limit("horizon"))


def _read_ranges(name: str, text: str, noun: str, most: int) -> list[int]:
    spans = []
    for word in _WORD.findall(text):
        span = _RANGE.fullmatch(word)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise ScenarioError(f"{name}: {quoted(word)} is not a {noun}, or a range such as 3-6")
        spans.append((int(span[1]), int(span[2] or span[1])))
    found: list[int] = []
    for first, last in sorted(spans):
        new = range(max(first, found[-1] + 1) if found else first, last + 1)
        if len(found) + len(new) > most:
            raise ScenarioError(
                f"{name}: lists more {noun}s than the {most:,} that a game can have"
            )
        found += new
    return found


def ranges_text(values: Iterable[int]) -> str:
    """Write sorted numbers, with each run as a range."""
    runs: list[list[int]] = []
    for value in values:
        if runs and runs[-1][1] == value - 1:
            runs[-1][1] = value
        else:
            runs.append([value, value])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
