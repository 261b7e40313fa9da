"""Times as drift models and spreadsheets write them. All become seconds."""

import re
from collections.abc import Collection
from datetime import UTC, datetime, timedelta

from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import MapFileError
from sagmodel.scenario.place import duration_text

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
EARLIEST, LATEST = -6.2e10, 2.5e11
"""These many seconds from 1970 are just within the years 1 to 9999."""

_UNITS = {
    r"nanoseconds?|ns": 1e-9,
    r"microseconds?|us": 1e-6,
    r"milliseconds?|ms": 1e-3,
    r"seconds?|secs?|s": 1.0,
    r"minutes?|mins?": 60.0,
    r"hours?|hrs?|h": 3600.0,
    r"days?|d": 86_400.0,
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_YEAR_FIRST = r"(?P<year>\d{4}|\d(?=-\d+-\d\b))[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
_PACKED = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
_YEAR_LAST = r"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)"
_DAY_AND_NAME = r"(?P<day>\d\d?)\.?[- ]?(?P<name>[a-z]{3,9})\.?,?[- ]?(?P<year>\d{4}|\d\d)"
_NAME_AND_DAY = r"(?P<name>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})"
_CLOCK = (
    r"(?:(?:t|,? |_)(?P<hour>\d\d?)(?::?(?P<minute>\d\d?)(?::?(?P<second>\d\d?(?:[.,]\d+)?))?)?"
    r" ?(?P<half>[ap]m)?)? ?(?:z|utc|gmt)? ?"
    r"(?:(?:(?P<sign>[-+])|(?<= ))(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?"
)
_FORMS = [
    re.compile(date + _CLOCK, re.ASCII)
    for date in (_YEAR_FIRST, _PACKED, _YEAR_LAST, _DAY_AND_NAME, _NAME_AND_DAY)
]


def unit_seconds(word: str) -> float | None:
    """Return the length of a unit such as ``hours``, if the word is one."""
    return next((size for names, size in _UNITS.items() if re.fullmatch(names, word)), None)


def is_day_first(texts: Collection[str]) -> bool:
    """Tell the order in dates such as 01/05/2030, and refuse them if none shows it."""
    found = [match for text in texts if (match := _FORMS[2].fullmatch(_tidied(text)))]
    if any(int(match["one"]) > 12 or match["mark"] == "." for match in found):
        return True
    unclear = [match[0] for match in found if int(match["one"]) != int(match["other"])]
    if unclear and not any(int(match["other"]) > 12 for match in found):
        raise MapFileError(
            f"it is not clear whether the day or the month comes first in {quoted(unclear[0])}. "
            "Write the times as in 2030-05-01 06:00."
        )
    return False


def _tidied(text: str) -> str:
    return " ".join(text[:80].lower().split())


def seconds_at(text: str, day_first: bool = False) -> float | None:
    """Read a date and time, in UTC unless it has an offset. Return None if it is not one."""
    text = _tidied(text)
    if not (match := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)):
        return None
    parts = {name: value for name, value in match.groupdict().items() if value}
    if "one" in parts:
        parts["day"], parts["month"] = (parts["one"], parts["other"])[:: 1 if day_first else -1]
    try:
        month = _MONTHS.index(parts["name"][:3]) + 1 if "name" in parts else int(parts["month"])
        year, hour = int(parts["year"]), int(parts.get("hour", 0))
        year += (2000 if year < 70 else 1900) if len(parts["year"]) == 2 else 0
        hour = hour % 12 + 12 * (parts["half"] == "pm") if "half" in parts else hour
        minute, second = int(parts.get("minute", 0)), parts.get("second", "0").replace(",", ".")
        moment = datetime(year, month, int(parts["day"]), hour, minute, tzinfo=UTC)
    except ValueError:
        return None
    offset = 3600 * int(parts.get("hours", 0)) + 60 * int(parts.get("minutes", 0))
    offset *= -1 if parts.get("sign") == "-" else 1
    return (moment - EPOCH).total_seconds() + float(second) - offset


def iso_text(seconds: float) -> str:
    """Write a time as a place's start time."""
    moment = (EPOCH + timedelta(seconds=seconds)).replace(tzinfo=None)
    return f"{moment.isoformat(timespec='seconds' if moment.second else 'minutes')}Z"


def time_text(seconds: float, has_dates: bool) -> str:
    """Write a time for a person."""
    if has_dates:
        return iso_text(seconds).replace("T", " ").replace("Z", " UTC")
    return f"{'−' if seconds < 0 else '+'}{duration_text(abs(seconds) / 3600)}"
