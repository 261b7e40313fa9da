"""Positions, as people type and read them."""

import re
import unicodedata
from typing import NamedTuple

from sagmodel.errors import ScenarioError, quoted

EXAMPLES = "35.95, -5.6 or 35°57′N 5°36′W"

_SPELLINGS = {
    "[−–‐]": "-",
    r"(?<![A-Z])(N)ORTH|(?<![A-Z])(S)OUTH|(?<![A-Z])(E)AST|(?<![A-Z])(W)EST": r"\1\2\3\4",
    r"DEG(REES?)?|[º˚*]|(?<=[0-9])D(?![A-Z])": "°",
    r"MIN(UTES?)?|(?<=[0-9])M|[’‘´`′]": "'",
    r"SEC(ONDS?)?|''|[”“]": '"',
    r"^\W*LAT(ITUDE)?\s*[:=]?|^GEO:|[()\[\]]": " ",
    r"LON(G|GITUDE)?\s*[:=]?|LNG\s*[:=]?": ";",
    r"(?<![0-9.,])([0-9]{2,3})([0-5][0-9](?:\.[0-9]+)? ?[NSEW])": r"\1 \2",
    r"(?<=[0-9])[-:](?=[0-9])": " ",
    r"(?<=[0-9])(['°\"])\.(?=[0-9])": ".",
}
"""Other ways to write a sign, a unit or a hemisphere. The last is the chart's 35°57'.5."""

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_PARTS = rf"{_NUMBER}(?:\s*°\s*|\s+|$)(?:{_NUMBER}(?:\s*'\s*|\s+|$)(?:{_NUMBER}\s*\"?)?)?"
_ANGLE = re.compile(rf"([-+]?)\s*({_PARTS})")


class Position(NamedTuple):
    """A point on the earth, in degrees north and east."""

    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"{_minutes(self.latitude, 'NS')} {_minutes(wrapped(self.longitude), 'EW')}"


def wrapped(longitude: float) -> float:
    """Bring a longitude between −180° and 180°."""
    return longitude if -180 <= longitude <= 180 else (longitude + 180) % 360 - 180


def _minutes(angle: float, sides: str) -> str:
    degrees, hundredths = divmod(round(abs(angle) * 6000), 6000)
    minutes = f"{hundredths / 100:05.2f}".rstrip("0").rstrip(".")
    return f"{degrees}°{minutes}′{sides[angle < 0]}"


def read_position(field: str, text: str) -> Position:
    """Read degrees, with or without minutes and seconds. Without letters, north comes first."""
    halves = _halves(_respelled(text[:200]))
    if re.search(r"[0-9.]e[-+]?[0-9]", text):  # An exponent, and not the east.
        halves = []
    angles = [angle for half in halves if (angle := _angle(field, half))]
    if len(halves) != 2 or len(angles) != 2:
        raise ScenarioError(
            f"{field}: {quoted(text)} is not a latitude and a longitude, such as {EXAMPLES}"
        )
    if angles[0][1] in {"E", "W"} or angles[1][1] in {"N", "S"}:
        angles.reverse()
    (latitude, first), (longitude, second) = angles
    if first in {"E", "W"} or second in {"N", "S"}:
        raise ScenarioError(f"{field}: needs one of N and S, and one of E and W")
    if abs(latitude) > 90:
        hint = " The latitude comes first." if abs(longitude) <= 90 and not first else ""
        raise ScenarioError(f"{field}: a latitude is at most 90°, not {abs(latitude):g}°.{hint}")
    if not -180 <= longitude <= 360:
        raise ScenarioError(f"{field}: a longitude is at most 180°, not {abs(longitude):g}°")
    return Position(round(latitude, 7) + 0.0, round(wrapped(longitude), 7) + 0.0)


def _respelled(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text).replace("´", "'")).upper()
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    # A comma between digits is a decimal one, unless nothing else could part the two angles.
    is_parted = re.search(r"[NSEW;/]|,\s", text) or len(re.findall("[0-9],[0-9]", text)) == 2
    if "." not in text and is_parted:
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    return text.strip(" ,;")


def _halves(text: str) -> list[str]:
    if len(halves := re.split(r"\s*[,;/][\s,;]*", text)) > 1:
        return halves
    if re.search("[NSEW]", text):
        pattern = "[NSEW][^NSEW]*" if text[0] in "NSEW" else "[^NSEW]*[NSEW]|[^NSEW]+$"
        return re.findall(pattern, text)
    if text.count("°") == 2:
        return re.split(rf"\s+(?=[-+]?{_NUMBER}\s*°)", text)
    words = text.split()
    middle = len(words) // 2
    return [] if len(words) % 2 else [" ".join(words[:middle]), " ".join(words[middle:])]


def _angle(field: str, text: str) -> tuple[float, str] | None:
    """Return an angle with its letter, if the text is one."""
    letters = re.findall("^[NSEW]|[NSEW]$", text.strip())
    match = _ANGLE.fullmatch(text.strip().strip("NSEW").strip())
    if not match or len(letters) != len(re.findall("[NSEW]", text)) or letters[1:]:
        return None
    parts, letter = [float(part) for part in re.findall(_NUMBER, match[2])], "".join(letters)
    if not all(part.is_integer() for part in parts[:-1]):
        return None
    if any(part >= 60 for part in parts[1:]):
        raise ScenarioError(f"{field}: minutes and seconds are below 60, not {max(parts[1:]):g}")
    if match[1] == "-" and letter in {"N", "E"}:
        raise ScenarioError(f"{field}: a minus sign and the letter {letter} contradict each other")
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if match[1] == "-" or letter in {"S", "W"} else size, letter
