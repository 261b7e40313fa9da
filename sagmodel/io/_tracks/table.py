"""Read tracks from a table with a row for each position: its id, time, latitude and longitude."""

import math
import re
from collections.abc import Callable
from functools import cache

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo.coordinates import read_position
from sagmodel.io._tracks.particles import Records, states_of
from sagmodel.io._tracks.times import EARLIEST, LATEST, is_day_first, seconds_at, unit_seconds
from sagmodel.io.mapfiles.contents import MapFileError
from sagmodel.io.sheets import MISSING, Row, Sheet, read_sheet

_THING = r"particle|track|trajectory|traj|drifter|buoy|element|le|member|run|object|platform"
_DEGREES = r"( (deg|degrees?|dd|decimal|wgs ?84|n|north|e|east))*"
_UNIT = r"hours?|hrs?|h|minutes?|mins?|seconds?|secs?|s|days?"
_COLUMNS = {
    "id": (rf"({_THING}) ?(id|no|nr|num|number|index|name)?", "p?id", "name", "number|no"),
    "latitude": (rf"lat(itude)?{_DEGREES}", r"(y|northing)( m)?"),
    "longitude": (rf"(lon|long|lng|longitude){_DEGREES}", r"(x|easting)( m)?"),
    "position": (r"position|pos|location|coordinates|lat ?lon",),
    "time": (
        r"(utc |iso )?(date ?time|time ?stamp|time|t)( (utc|gmt|z|iso))?",
        rf"((elapsed|time|t) ?)*({_UNIT})( elapsed)?|elapsed( time)?",
    ),
    "date": (r"date( utc| gmt)?",),
    "status": (r"status|state|fate|status codes?",),
    "weight": (r"weight|probability|prob",),
}
"""The names of each column, with the likeliest first."""

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.ASCII)
_ELAPSED = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,5}):(\d\d)(?::(\d\d(?:\.\d+)?))?", re.ASCII)
_UNIX_TIMES = (1e8, 1e10)
_MOST_HOURS = 10_000
"""A first time beyond this is no count of hours: it may be a spreadsheet's number for a date."""

_MOST_TITLE_ROWS = 50


def read_table(field: str, data: bytes) -> Records:
    """Read a CSV file or a workbook. The columns may come in any order."""
    try:
        return _records(read_sheet(data, field, None, _is_header))
    except ScenarioError as error:  # The caller puts the field in front of every fault.
        raise type(error)(str(error).removeprefix(f"{field}: ")) from None


def _records(sheet: Sheet) -> Records:
    header, columns, rows = _layout(sheet)
    notes = list[str]()
    ids = [row.at(columns["id"]) if "id" in columns else "1" for row in rows]
    for index, row in enumerate(rows):
        if not ids[index]:
            raise sheet.fail(row, "it has no id. Give every row the id of its track.")
    numbers = {name: number for number, name in enumerate(dict.fromkeys(ids))}
    track = np.array([numbers[name] for name in ids])
    seconds, has_dates = _seconds(sheet, header, columns, rows, notes)
    points = np.array([_point(sheet, row, columns) for row in rows])
    if missing := np.isnan(points).any(axis=1).sum():
        notes.append(f"Rows with no position: {missing:,}.")
    states = np.zeros(len(rows), dtype=np.int8)
    if "status" in columns:
        words, which = np.unique(
            [_entry(row, columns["status"])[:40] for row in rows], return_inverse=True
        )
        if meant := states_of(words.tolist()):
            states = np.array(meant, dtype=np.int8)[which]
        else:
            notes.append("Its status is not used, as it has no word such as active or stranded.")
    weights = _weights(sheet, rows, columns["weight"], track) if "weight" in columns else None
    in_degrees = "longitude" not in columns or _words(header.at(columns["longitude"]))[0] == "l"
    entries = track, seconds, points, states
    return Records(list(numbers), *entries, has_dates, None, weights, notes, in_degrees)


def _entry(row: Row, column: int) -> str:
    return "" if row.at(column) in MISSING or row.at(column) in {"-", "--"} else row.at(column)


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title[:80]))


def _columns(row: Row) -> dict[str, int]:
    titles, found = [_words(entry) for entry in row.entries[:500]], {}
    for what, patterns in _COLUMNS.items():
        fitting = (i for p in patterns for i, title in enumerate(titles) if re.fullmatch(p, title))
        if (column := next(fitting, None)) is not None:
            found[what] = column
    return found


def _lacking(columns: dict[str, int]) -> list[str]:
    needed = [] if "position" in columns else ["latitude", "longitude"]
    return [what for what in needed + ["time"] * ("date" not in columns) if what not in columns]


def _is_header(entries: list[str]) -> bool:
    return not _lacking(_columns(Row(0, entries)))


def _layout(sheet: Sheet) -> tuple[Row, dict[str, int], list[Row]]:
    """Find the header, which may follow a title or be a comment, and the rows below it."""
    split = [Row(line, re.split(r"\s*[,;\t|]\s*", text)) for line, (text,) in sheet.comments]
    split = [row if row.entries[1:] else Row(row.line, row.entries[0].split()) for row in split]
    candidates = [*sheet.rows[:_MOST_TITLE_ROWS], *split[:_MOST_TITLE_ROWS]]
    header = min(candidates, key=lambda row: len(_lacking(_columns(row))))
    if lacking := _lacking(columns := _columns(header)):
        raise MapFileError(
            f"it has no column for the {' or the '.join(lacking)}. Tracks come from a drift "
            "model's NetCDF file, or from a table whose first row is id, time, latitude, longitude."
        )
    rows = [row for row in sheet.rows if row.line > header.line and row.entries != header.entries]
    if sheet._has_short_header and not sheet.has_row_names:
        raise sheet.fail(header, "it has one name fewer than the rows have entries. Add the name.")
    needed = [columns[what] for what in ("time", "date", "latitude", "position") if what in columns]
    # A row of units below the header, or a remark at the end, has no digit where they belong.
    while rows and not re.search(r"\d", "".join(map(rows[-1].at, needed))):
        rows.pop()
    if rows and rows[-1].at(0) in {"total", "sum", "mean", "average"}:
        raise sheet.fail(rows[-1], "it sums up the others, and is no position. Remove it.")
    if rows and not re.search(r"\d", "".join(map(rows[0].at, needed))):
        units, *rows = rows
        if "time" in columns and unit_seconds(units.at(columns["time"])):
            header.entries[columns["time"]] += f" {units.at(columns['time'])}"
    if not rows:
        raise MapFileError("it has no rows below its header. Choose a file with positions in it.")
    if wide := next((row for row in rows if len(row.entries) > len(header.entries)), None):
        raise sheet.fail(
            wide,
            "it has more entries than the header has names. Put quotes around any with commas.",
        )
    return header, columns, rows


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _point(sheet: Sheet, row: Row, columns: dict[str, int]) -> tuple[float, float]:
    if "latitude" in columns and "longitude" in columns:
        north, east = _entry(row, columns["latitude"]), _entry(row, columns["longitude"])
        x, y = _number(east), _number(north)
        if x is not None and y is not None:
            return x, y
        if "(" in north + east:
            raise sheet.fail(row, "brackets may stand for a minus sign. Write it, or remove them.")
        text = f"lat {north}; lon {east}" if north and east else ""
    else:
        text = _entry(row, columns["position"])
    if not text:
        return math.nan, math.nan
    latitude, longitude = read_position(f"row {row.line}", text)
    return longitude, latitude


def _seconds(
    sheet: Sheet, header: Row, columns: dict[str, int], rows: list[Row], notes: list[str]
) -> tuple[Floats, bool]:
    """Return each row's time, and whether the times are dates."""
    column = columns.get("time", columns.get("date", 0))
    texts = [row.at(column) for row in rows]
    unit = next(filter(None, map(unit_seconds, _words(header.at(column)).split())), None)
    if "date" in columns and column != columns["date"] and _ELAPSED.match(texts[0]):
        days = [re.sub(r"[t ]00:00(:00)?$", "", row.at(columns["date"])) for row in rows]
        texts = [f"{day} {text}" for day, text in zip(days, texts, strict=True)]
    elif "date" in columns and _number(texts[0]) is not None and column != columns["date"]:
        raise MapFileError(
            "it has a date, and a time that is a plain number. Write the time as in 06:00, or "
            "leave out one of the two columns."
        )
    read: Callable[[str], float | None]
    if is_count := _number(texts[0]) is not None and "time" in columns:
        read, form = _number, "a number, as the first row's is"
    elif is_elapsed := _ELAPSED.fullmatch(texts[0]):
        read, form = _elapsed, "a time such as 1:30, as the first row's is"
    else:
        day_first = is_day_first(dict.fromkeys(texts))
        read = cache(lambda text: seconds_at(text, day_first))
        form = "a time such as 2030-05-01 06:00"
    values = [read(text) for text in texts]
    if None in values:
        index = values.index(None)
        raise sheet.fail(rows[index], f"{quoted(texts[index])} is not {form}. Correct it.")
    seconds, has_dates = np.array(values, dtype=float), not (is_count or is_elapsed)
    if is_count:
        seconds, has_dates = _counted(seconds, unit, notes)
    elif is_elapsed:
        notes.append("Its times have no date, so they were read as the time since time 1 began.")
    if not ((seconds > EARLIEST) & (seconds < LATEST)).all():
        raise MapFileError("its times are not within the years 1 to 9999. Check them.")
    return seconds, has_dates


def _elapsed(text: str) -> float | None:
    if not (match := _ELAPSED.fullmatch(text)):
        return None
    sizes = 86_400, 3600, 60, 1
    return sum(float(part or 0) * size for part, size in zip(match.groups(), sizes, strict=True))


def _counted(numbers: Floats, unit: float | None, notes: list[str]) -> tuple[Floats, bool]:
    """Read plain numbers in the header's unit, or else as hours or as seconds since 1970."""
    if unit in {None, 1} and _UNIX_TIMES[0] < numbers.min() <= numbers.max() < _UNIX_TIMES[1]:
        notes.append("Its times were read as seconds since 1970.")
        return numbers, True
    if unit is None:
        if numbers.min() > _MOST_HOURS:
            raise MapFileError(
                f"its times, such as {numbers[0]:.12g}, are neither dates nor hours from the "
                "start. Write them as in 2030-05-01 06:00."
            )
        notes.append("Its times were read as hours since time 1 began.")
    return numbers * (unit or 3600), False


def _weights(sheet: Sheet, rows: list[Row], column: int, track: Integers) -> Floats:
    """Return each track's weight, which any or all of its rows may give."""
    weights = np.full(track.max() + 1, np.nan)
    for row, number in zip(rows, track.tolist(), strict=True):
        if _entry(row, column):
            weight = sheet.number(row, column)
            if weights[number] != weight and not np.isnan(weights[number]):
                raise sheet.fail(row, "its track had another weight above. Give each track one.")
            weights[number] = weight
    if np.isnan(weights).any():
        row = rows[int(np.isnan(weights)[track].argmax())]
        raise sheet.fail(row, "its track has no weight. Give every track one, or none.")
    return weights
