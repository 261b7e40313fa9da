"""What a sweep shows, in a sentence that its games' bounds prove."""

import math
from collections.abc import Mapping, Sequence

from sagmodel.analysis._percentages import Bounds, is_above, percentages
from sagmodel.solution import digits
from sagmodel.sweeps._definition import Point, Row, value_label


def trend(titles: Sequence[str], rows: Mapping[Point, Row]) -> str:
    """Say how detection depends on the fields with these `titles`, in the games with an answer."""
    games = {
        point: (rows[point]["lower_bound"], rows[point]["upper_bound"])
        for point in sorted(rows, key=_order)
        if rows[point]["value"] is not None
    }
    if not games:
        return "None of these games has an answer."
    if len(games) == 1:
        ((point, bounds),) = games.items()
        return f"With {_setting(titles, point)}, detection is {percentages(bounds)[0]}."
    lowest, highest = min(games, key=lambda p: games[p][1]), max(games, key=lambda p: games[p][0])
    if not is_above(games[highest], games[lowest]):
        return _level(titles, list(games.values()))
    if len(titles) == 1 and (slope := _slope(titles[0], games)):
        return slope
    least, most = percentages(games[lowest], games[highest])
    return (
        f"Detection runs from {least}, with {_setting(titles, lowest)}, to {most}, with "
        f"{_setting(titles, highest)}."
    )


def _order(point: Point) -> list[float]:
    return [math.inf if value is None else value for value in point]


def _setting(titles: Sequence[str], point: Point) -> str:
    return " and ".join(
        f"no limit on {title}" if value is None else f"{title} {value_label(value)}"
        for title, value in zip(titles, point, strict=True)
    )


def _level(titles: Sequence[str], games: list[Bounds]) -> str:
    """Word a sweep in which no game is proved to be better than another."""
    lower, upper = min(low for low, _ in games), max(high for _, high in games)
    fields, (detection,) = " and ".join(titles), percentages((lower, upper))
    if upper == 0:
        return f"Detection stays at 0% for all these values of {fields}: the target always escapes."
    if digits._reaches(lower, upper):
        return f"Detection stays at {detection} for all these values of {fields}."
    return f"Detection is {detection} for all these values of {fields}, too close to tell apart."


def _slope(title: str, games: dict[Point, Bounds]) -> str:
    """Word a rise or a fall from the first game to the last, unless it turns on the way."""
    (first, *_, last), bounds = games, list(games.values())
    rises = is_above(games[last], games[first])
    upward = bounds if rises else bounds[::-1]
    turns = any(is_above(one, later) for at, one in enumerate(upward) for later in upward[at:])
    if turns or not is_above(upward[-1], upward[0]):
        return ""
    before, after = percentages(games[first], games[last])
    return (
        f"Raising {title} from {value_label(first[0])} to {value_label(last[0])} "
        f"{'raises' if rises else 'lowers'} detection from {before} to {after}."
    )
