"""Positions, as people type and read them."""

import re
from typing import NamedTuple

from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo._position_text import _NUMBER, _split_position

EXAMPLES = "35.95, -5.6 or 35°57′N 5°36′W"

_PARTS = rf"{_NUMBER}(?:\s*°\s*|\s+|$)(?:{_NUMBER}(?:\s*'\s*|\s+|$)(?:{_NUMBER}\s*\"?)?)?"
_ANGLE = re.compile(rf"([-+]?)\s*({_PARTS})")
_PACKED = re.compile(r"([0-9]{2,3})([0-9]{2})([0-9]{2})?(\.[0-9]*)?")
"""Degrees, minutes and perhaps seconds with no gaps, as pilots and ISO 6709 write them."""


class Position(NamedTuple):
    """A point on the earth, in degrees north and east."""

    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"{_minutes(self.latitude, 'NS')} {_minutes(wrapped(self.longitude), 'EW')}"


def wrapped(longitude: float) -> float:
    """Bring a longitude between −180° and 180°."""
    return longitude if -180 <= longitude <= 180 else (longitude + 180) % 360 - 180


def _split_angle(angle: float) -> tuple[int, str]:
    """Return an angle's whole degrees without their sign, and its minutes to two decimals."""
    degrees, hundredths = divmod(round(abs(angle) * 6000), 6000)
    return degrees, f"{hundredths / 100:05.2f}"


def _minutes(angle: float, sides: str) -> str:
    degrees, minutes = _split_angle(angle)
    return f"{degrees}°{minutes.rstrip('0').rstrip('.')}′{sides[angle < 0]}"


class _Angle(NamedTuple):
    """An angle as it was typed. The sign and the letter may be empty."""

    sign: str
    numbers: list[str]
    letter: str
    has_unit: bool

    @property
    def digits(self) -> str:
        """What stands before the first number's decimal point."""
        return self.numbers[0].partition(".")[0]


def read_position(field: str, text: str) -> Position:
    """Read degrees, with or without minutes and seconds. Without letters, north comes first."""
    halves, are_labelled = _split_position(text[:200])
    angles = [angle for half in halves if (angle := _angle(half))]
    if len(halves) != 2 or len(angles) != 2:
        raise ScenarioError(
            f"{field}: {quoted(text)} is not a latitude and a longitude, such as {EXAMPLES}"
        )
    if not are_labelled and (angles[0].letter in {"E", "W"} or angles[1].letter in {"N", "S"}):
        angles.reverse()
    if angles[0].letter in {"E", "W"} or angles[1].letter in {"N", "S"}:
        raise ScenarioError(
            f"{field}: needs one of N and S for the latitude, and one of E and W for the longitude"
        )
    if any(len(angle.digits) > 3 for angle in angles):
        angles = _unpacked(field, text, angles)
    latitude, longitude = (_degrees(field, angle) for angle in angles)
    if abs(latitude) > 90:
        may_be_swapped = abs(longitude) <= 90 and not (angles[0].letter or are_labelled)
        hint = " The latitude comes first." if may_be_swapped else ""
        raise ScenarioError(f"{field}: a latitude is at most 90°, not {abs(latitude):g}°.{hint}")
    if not -180 <= longitude <= 360:
        raise ScenarioError(f"{field}: a longitude is at most 180°, not {abs(longitude):g}°")
    return Position(round(latitude, 7) + 0.0, round(wrapped(longitude), 7) + 0.0)


def _angle(text: str) -> _Angle | None:
    """Return an angle, if the text is one."""
    letters = re.findall("^[NSEW]|[NSEW]$", text)
    match = _ANGLE.fullmatch(text.strip("NSEW").strip())
    if not match or len(letters) != len(re.findall("[NSEW]", text)) or letters[1:]:
        return None
    numbers = re.findall(_NUMBER, match[2])
    if not all(float(number).is_integer() for number in numbers[:-1]):
        return None
    return _Angle(match[1], numbers, "".join(letters), "°" in text)


def _unpacked(field: str, text: str, angles: list[_Angle]) -> list[_Angle]:
    """Part the degrees, minutes and seconds of angles such as N5045.0, unless there is doubt."""
    unpacked, counts, is_clear = [], set(), True
    for angle in angles:
        if len(angle.digits) <= 3:
            # Beside 5045.0N, 15.0W may be minutes that have lost their leading zeros.
            is_clear &= angle.numbers[0].isdigit() or angle.has_unit
            unpacked.append(angle)
        elif (match := _PACKED.fullmatch(angle.numbers[0])) and not angle.has_unit:
            numbers = [number for number in match.groups()[:3] if number]
            numbers[-1] += match[4] or ""
            counts.add(len(numbers))
            is_clear &= bool(angle.letter or angle.sign) and len(numbers + angle.numbers[1:]) <= 3
            unpacked.append(angle._replace(numbers=numbers + angle.numbers[1:]))
        else:
            is_clear = False
    if not is_clear or len(counts) > 1:
        raise ScenarioError(
            f"{field}: it is not clear where the degrees end in {quoted(text)}. Write it as "
            f"3557.0N 00536.0W, or as {EXAMPLES}"
        )
    return unpacked


def _degrees(field: str, angle: _Angle) -> float:
    parts = [float(number) for number in angle.numbers]
    if any(part >= 60 for part in parts[1:]):
        raise ScenarioError(f"{field}: minutes and seconds are below 60, not {max(parts[1:]):g}")
    if angle.sign == "-" and angle.letter in {"N", "E"}:
        raise ScenarioError(
            f"{field}: a minus sign and the letter {angle.letter} contradict each other"
        )
    size: float = sum(part / 60**place for place, part in enumerate(parts))
    return -size if angle.sign == "-" or angle.letter in {"S", "W"} else size
