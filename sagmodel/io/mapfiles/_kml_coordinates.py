"""Cut the text of KML's coordinates into points, whatever stands between them."""

import re

import numpy as np

from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import MapFileError

_LONGEST_STEP = 10.0
"""Numbers that are grouped wrongly jump about. A step of more degrees than this shows that."""

_CLEARLY_SHORTER = 10.0
"""Of two ways to group numbers, the right one has steps that are so many times shorter."""

_POINT = re.compile(r"[^,]+,[^,]+(,[^,]*)?,*")
_NO_POINT = re.compile(r",+|,,[^,]*")


def _points_in(text: str, is_one_point: bool) -> list[list[str]]:
    """Return the points, each as the texts of its numbers. KML parts them by spaces."""
    words = [word for word in text.replace(";", " ").split() if not _NO_POINT.fullmatch(word)]
    if all(map(_POINT.fullmatch, words)):
        return [word.split(",") for word in words]
    groups = [
        group.strip(",").split(",") for group in re.sub(" ?, ?", ",", " ".join(words)).split()
    ]
    if "." not in text and any(len(group) > 3 for group in groups):
        raise MapFileError(
            f"its coordinates, {quoted(text.strip())}, may have decimal commas. Write decimal "
            "points, and a space between one point and the next."
        )
    points = []
    for group in groups:
        is_single = len(group) <= 3 or (is_one_point and len(group) == 4)
        points += [group] if is_single else _regrouped(group)
    return points


def _regrouped(entries: list[str]) -> list[list[str]]:
    """Group numbers that only commas join, in twos or in threes."""
    numbers = [entry for entry in entries if entry]
    ways = [_in_groups(numbers, 2), _in_groups(numbers, 3)]
    if "" in entries:  # The empty ones may be heights.
        ways.append(_in_groups(entries + [""] * (len(entries) % 3 == 2), 3))
    if len(entries) == 4:  # A height may be followed by a time.
        ways = [ways[0] if _step(ways[0]) <= _LONGEST_STEP else [entries]]
    steps = {
        tuple(tuple(point[:2]) for point in way): step
        for way in ways
        if (step := _step(way)) <= _LONGEST_STEP or (step < np.inf and _is_level(way))
    }
    ranked = sorted(steps, key=steps.__getitem__)
    is_clear = len(ranked) == 1 or (
        len(ranked) > 1 and _CLEARLY_SHORTER * steps[ranked[0]] < steps[ranked[1]]
    )
    if is_clear:
        return [list(point) for point in ranked[0]]
    if ranked and _is_level(ways[1]):
        return ways[1]
    raise MapFileError(
        f"only commas join its coordinates, {quoted(','.join(entries))}, and it is not clear where "
        "each point ends. Put a space between one point and the next."
    )


def _in_groups(entries: list[str], size: int) -> list[list[str]]:
    starts = range(0, 0 if len(entries) % size else len(entries), size)
    return [entries[start : start + size] for start in starts]


def _is_level(points: list[list[str]]) -> bool:
    """Tell whether the points all have one height, which wrongly grouped numbers hardly do."""
    return len({tuple(point[2:]) for point in points}) == 1 and len(points[0]) == 3


def _step(points: list[list[str]]) -> float:
    """Return a line's longest step in degrees, which is infinite if these are no positions."""
    try:
        line = np.array([point[:2] for point in points], float).reshape(-1, 2)
    except ValueError:
        return np.inf
    if not (len(line) and (np.abs(line) <= [360, 90]).all()):
        return np.inf
    return float(np.hypot(*((np.diff(line, axis=0) + 180) % 360 - 180).T).max(initial=0))
