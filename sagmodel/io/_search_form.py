"""A real search as people type it, on the page and on the command line."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from typing import Any

from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo.coordinates import Position, read_position
from sagmodel.scenario._search import Search
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, duration_text

Units = Mapping[str, float]
"""By a pattern for a unit's names, its size. The first is meant if no unit is typed."""

_KM = r"km|kilomet(?:er|re)s?"
_NAUTICAL = r"nmi?|n ?miles?|nautical miles?"
_LENGTHS: Units = {
    _KM: 1,
    _NAUTICAL: KM_PER_NAUTICAL_MILE,
    r"m|met(?:er|re)s?": 0.001,
    r"yds?|yards?": 0.0009144,
    r"kyds?|kiloyards?": 0.9144,
    r"statute miles?": 1.609344,
}
_SPEEDS: Units = {
    r"kn|kts?|knots?": 1,
    r"km/hr?|kmh|kph": 1 / KM_PER_NAUTICAL_MILE,
    r"m/s": 3.6 / KM_PER_NAUTICAL_MILE,
    r"mph": 1.609344 / KM_PER_NAUTICAL_MILE,
}
_AN_HOUR = r" ?(?:/ ?|an |per )h(?:r|our)?"
_SWEEP_RATES: Units = {
    rf"(?:km[²2]|km\^2|sq km)(?:{_AN_HOUR})?": 1,
    rf"(?:nmi?[²2]|nmi?\^2|sq nmi?)(?:{_AN_HOUR})?": KM_PER_NAUTICAL_MILE**2,
}
_HOURS: Units = {r"h|hrs?|hours?": 1, r"m|mins?|minutes?": 1 / 60, r"d|days?": 24}
_COUNTS: Units = {rf"(?:(?:sono)?buoys?|sensors?)?(?:{_AN_HOUR})?": 1}
_COMPASS = ["n", "nne", "ne", "ene", "e", "ese", "se", "sse"]
_COMPASS += ["s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"]

_NUMBER = r"-?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[-+]?[0-9]{1,2})?"
_CLOCK = r"([0-9]{1,2}):?([0-9]{2})"
_DATES = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d.%m.%Y", "%Y-%m-%d", "%Y/%m/%d")


def _tidy(text: str) -> str:
    return " ".join(text[:100].lower().split())


def _quantity(units: Units, examples: str) -> Callable[[str, str], float]:
    """Return a reader for a number that one of some units may follow."""

    def read(field: str, text: str) -> float:
        if re.match(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", _tidy(text)):
            raise ScenarioError(
                f"{field}: The comma in {quoted(text)} may mark decimals or thousands. Write a "
                "point for decimals, and nothing for thousands."
            )
        if parts := re.fullmatch(rf"({_NUMBER}) ?(.*?)\.?", _tidy(text)):
            for names, size in units.items():
                if not parts[2] or re.fullmatch(names, parts[2]):
                    return float(f"{float(parts[1].replace(',', '.')) * size:.12g}")
        raise ScenarioError(f"{field}: must be {examples}, not {quoted(text)}")

    return read


_length = _quantity(_LENGTHS, "a length such as 3.7 km, 2 NM or 4000 yd")
_speed = _quantity(_SPEEDS, "a speed such as 10 knots, 18 km/h or 5 m/s")
_sweep_rate = _quantity(_SWEEP_RATES, "an area an hour, such as 140 km²/h or 40 NM²/h")
_count = _quantity(_COUNTS, "a whole number such as 24")
_one_duration = _quantity(_HOURS, "a length of time such as 1.5 h, 90 min or 1:30")
_degrees = _quantity({r"°|deg|degrees": 1}, "a bearing such as 80 or NE")
_probability = _quantity({"": 1, "%": 0.01}, "a probability such as 0.3 or 30%")


def _duration(field: str, text: str) -> float:
    if parts := re.fullmatch(
        r"([0-9]{1,4}) ?(?::|h[a-z]*) ?([0-5]?[0-9]) ?(?:m[a-z]*)?", _tidy(text)
    ):
        return int(parts[1]) + int(parts[2]) / 60
    return _one_duration(field, text)


def _bearing(field: str, text: str) -> float:
    letters = re.sub(r"(?<=[ns])o[ru]th|(?<=[ew])[ae]st|[ -]", "", _tidy(text))
    return 22.5 * _COMPASS.index(letters) if letters in _COMPASS else _degrees(field, text)


def _moment(field: str, text: str, after: datetime | None = None) -> datetime:
    """Read a date and time. A time alone is the next one `after` a moment, or else the latest."""
    tidy = re.sub(r" ?(?:utc|gmt|z)$", "", _tidy(text).removeprefix("at ")).replace(",", "")
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    with suppress(ValueError, OverflowError):
        if tidy == "now":
            return now
        if parts := re.fullmatch(_CLOCK, tidy):
            base = after or now - timedelta(hours=23, minutes=59)
            zone = UTC if re.search("utc|gmt|z", _tidy(text)) else base.tzinfo
            clock = time(int(parts[1]), int(parts[2]), tzinfo=zone)
            moment = datetime.combine(base.astimezone(zone).date(), clock)
            return moment + timedelta(days=moment < base)
        if re.fullmatch(r"[0-9]{6}z ?[a-z]{3} ?[0-9]{2}", tidy):  # A date-time group.
            return datetime.strptime(f"{tidy.replace(' ', '')}+0000", "%d%H%Mz%b%y%z")
        if parts := re.fullmatch(rf"(.*?)(?: at)? {_CLOCK}", tidy):
            for form in _DATES:
                with suppress(ValueError):
                    written = f"{parts[1]} {parts[2]}:{parts[3]}+0000"
                    return datetime.strptime(written, f"{form} %H:%M%z")
        if re.search(r"[t ][0-9]", tidy):
            moment = datetime.fromisoformat(tidy.upper())
            return moment.replace(tzinfo=moment.tzinfo or UTC)
    raise ScenarioError(
        f"{field}: must be a time such as 06:00, 2030-05-01 06:00 or 1 May 2030 06:00, not "
        f"{quoted(text)}"
    )


def _hours_since(field: str, text: str, start: datetime | None) -> float:
    """Read a length of time, or a moment such as ``at 07:30`` or ``0730Z``."""
    is_moment = re.search(r"^at |^now$|(?:z|utc|gmt)\b|[0-9]{4}[- /].*[0-9]", _tidy(text))
    if not is_moment:
        if re.fullmatch(r"0[0-9]:[0-9]{2}|[0-2][0-9]{3}", _tidy(text)):
            raise ScenarioError(
                f"{field}: {quoted(text)} may be a time of day, or a length of time. Write it as "
                "in 'at 07:30', or as in '7 h 30 min'."
            )
        return _duration(field, text)
    if start is None:
        raise ScenarioError(
            f"{field}: A time of day needs the time at which the target was last seen. Fill that "
            "in, or give a length of time such as 1.5 h."
        )
    if (hours := (_moment(field, text, start) - start) / timedelta(hours=1)) < 0:
        raise ScenarioError(f"{field}: is before the target was last seen. Check the dates.")
    return hours


_READERS: dict[str, Callable[[str, str], float]] = {
    "error_km": _length,
    "knots": _speed,
    "sensors": _count,
    "per_hour": _count,
    "at_once": _count,
    "life_hours": _duration,
    "range_km": _length,
    "sweep_rate": _sweep_rate,
    "evades": _probability,
    "current_knots": _speed,
    "bearing": _bearing,
    "spread_km": _length,
}

FIELDS = ("position", "start_time", "delay_hours", "hours", *_READERS)


def read_search(texts: Mapping[str, str]) -> Search:
    """Read some of `FIELDS`. An empty one is left out."""
    given = {name: text for name, text in texts.items() if text.strip()}
    if "position" not in given:
        raise ScenarioError("position: is required")
    fields: dict[str, Any] = read_position("position", given["position"])._asdict()
    start = _moment("search.start_time", given["start_time"]) if "start_time" in given else None
    fields["start_time"] = start and start.isoformat().replace("+00:00", "Z")
    for name, text in given.items():
        if name in {"delay_hours", "hours"}:
            fields[name] = _hours_since(name, text, start)
        elif name in _READERS:
            fields[name] = _READERS[name](name, text)
    if fields.get("evades") == 0:
        fields.setdefault("knots", 0)
    return Search.checked(**fields)


def search_texts(search: Search) -> dict[str, str]:
    """Write a search so that `read_search` reads it back."""
    units = {"knots": " knots", "km": " km", "rate": " km²/h"}
    position = Position(search.latitude, search.longitude)
    in_degrees = ", ".join(f"{angle:.7f}".rstrip("0").rstrip(".") for angle in position)
    is_exact = read_position("position", str(position)) == position
    texts = {"position": str(position) if is_exact else in_degrees}
    start = search.start_time and datetime.fromisoformat(search.start_time)
    written = start.isoformat(" ", "seconds" if start.second else "minutes") if start else ""
    texts["start_time"] = written.removesuffix("+00:00")
    for name in FIELDS[2:]:
        value, last_word = getattr(search, name), name.rpartition("_")[2]
        if value is None:
            texts[name] = ""
        elif last_word == "hours":
            is_round = abs(60 * value - round(60 * value)) < 1e-9 and value < 1000
            texts[name] = duration_text(value) if is_round else f"{value:.12g} h"
        else:
            texts[name] = f"{value:.12g}{units.get(last_word, '')}"
    return texts
