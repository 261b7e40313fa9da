"""Fit the fields that list cells, times or ages to a game of another size.

Each function takes a field's entries, the newest first. Every cell, time or age gets its value
from the newest entry that had it, so a map that shrinks and grows again loses nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sagmodel.scenario.edits._chance_fields import USUAL_WALK, renumbered_drift, renumbered_drops
from sagmodel.scenario.kinds import is_table
from sagmodel.scenario.model import CELL_LISTS, Scenario
from sagmodel.scenario.place import Place
from sagmodel.scenario.spaces import Graph, Grid, Hex, Space

LONGEST_FADE = 10_000
"""A fade is not stretched over more ages; validation then refuses the durability."""


@dataclass(frozen=True)
class Entry:
    """A field's value, as a scenario file has it.

    Attributes
    ----------
    frame
        A bare game with the cells and times for which the value was given.
    converted
        Whether nobody entered it: it was carried over from another kind of space.
    """

    value: Any
    frame: Scenario
    converted: bool = False


def renumbering(old: Space, new: Space) -> dict[int, int]:
    """Map the old cells that remain to their new numbers; on a map they keep their places."""
    if isinstance(old, Grid | Hex) and isinstance(new, Grid | Hex):
        return {
            row * old.columns + column: row * new.columns + column
            for row in range(min(old.rows, new.rows))
            for column in range(1, min(old.columns, new.columns) + 1)
        }
    return {cell: cell for cell in range(1, min(old.size, new.size) + 1)}


def _own_cells(entries: Sequence[Entry], frame: Scenario) -> Iterator[tuple[Entry, dict[int, int]]]:
    """Yield each entry with the renumbering of those cells that no newer entry has."""
    taken: set[int] = set()
    for entry in entries:
        number = renumbering(entry.frame.space, frame.space)
        yield entry, {old: new for old, new in number.items() if new not in taken}
        taken.update(number.values())


def _fit_cell_list(entries: Sequence[Entry], frame: Scenario) -> list[int]:
    return sorted(
        number[cell]
        for entry, number in _own_cells(entries, frame)
        for cell in entry.value
        if cell in number
    )


def _fit_efficiency(entries: Sequence[Entry], frame: Scenario) -> list[Any]:
    """Fit by cell, and by time if the newest entry is so; a new time repeats the last."""
    owners = list(_own_cells(entries, frame))

    def at(time: int) -> list[float]:
        efficiency = [1.0] * frame.cells
        for entry, number in owners:
            row = entry.value
            if is_table(row):
                row = row[min(time, len(row) - 1)]
            for old, new in number.items():
                efficiency[new - 1] = row[old - 1]
        return efficiency

    is_by_time = bool(entries) and is_table(entries[0].value)
    return [at(time) for time in range(frame.horizon)] if is_by_time else at(0)


def _fit_prior(entries: Sequence[Entry], frame: Scenario) -> list[float]:
    prior = [0.0] * frame.cells
    for entry, number in _own_cells(entries, frame):
        for old, new in number.items():
            prior[new - 1] = entry.value[old - 1]
    return prior


def _fit_dropped(entries: Sequence[Entry], frame: Scenario) -> list[dict[str, Any]]:
    """Take the newest entry alone, since a list of drops is corrected as a whole."""
    return [
        drop
        for entry in entries[:1]
        for drop in renumbered_drops(
            entry.value, renumbering(entry.frame.space, frame.space), frame.horizon
        )
    ]


def _fit_drift(entry: Entry, frame: Scenario) -> dict[str, Any]:
    if "east" in entry.value and isinstance(frame.space, Graph):
        return dict(USUAL_WALK)
    return renumbered_drift(entry.value, renumbering(entry.frame.space, frame.space), frame.horizon)


def _fit_obstacles(entries: Sequence[Entry], frame: Scenario) -> list[int]:
    return _fit_cell_list(entries, frame) if isinstance(frame.space, Grid | Hex) else []


def fit_place(entry: Entry, frame: Scenario) -> Place | None:
    """Move a map's middle as its rows and columns change, so that its cells stay where they are."""
    if entry.value is None or not isinstance(frame.space, Grid | Hex):
        return None
    place = Place(**entry.value)
    before = frame.space.model_validate(dict(entry.frame.space) | {"kind": frame.space.kind})
    # The first centre is at 0, so the middle is half of the farthest.
    east, south = (frame.space.positions().max(axis=0) - before.positions().max(axis=0)) / 2
    return place.shifted(east * place.cell_km, -south * place.cell_km)


def _fit_extra_sensors(entries: Sequence[Entry], frame: Scenario) -> list[dict[str, Any]]:
    """Fit each kind of the newest entry, from the entries that have a kind of its name."""
    kinds = []
    for place, kind in enumerate(entries[0].value if entries else []):
        own = [
            (namesakes[0], entry.frame)
            for entry in entries
            # Of several with one name, that in the same place comes first.
            if (
                namesakes := [
                    k for k in entry.value[place:] + entry.value if k["name"] == kind["name"]
                ]
            )
        ]
        start = kind["search_start"]
        for (_, newer), (older, _) in pairwise(own):
            if start == newer.horizon < older["search_start"]:  # It had been cut off.
                start = older["search_start"]
        fitted = kind | {"search_start": min(start, frame.horizon)}
        for name in ("budget", "efficiency", "no_drop"):
            lists = [
                Entry(fields[name], _searched_from(fields, its_frame))
                for fields, its_frame in own
                if isinstance(fields[name], list)
            ]
            if isinstance(kind[name], list):
                fitted[name] = FITS[name](lists, _searched_from(fitted, frame))
        kinds.append(fitted)
    return kinds


def _searched_from(kind: dict[str, Any], frame: Scenario) -> Scenario:
    return frame.model_copy(update={"search_start": kind["search_start"]})


def _fit_closures(entries: Sequence[Entry], frame: Scenario) -> list[dict[str, Any]]:
    closures: list[dict[str, Any]] = []
    newer_horizon = 0
    for entry, own in _own_cells(entries, frame):
        every = renumbering(entry.frame.space, frame.space)
        newer = {(closure["from"], closure["to"]): closure for closure in closures}
        for closure in entry.value:
            number = every if closure["from"] > newer_horizon else own
            cells = [number[cell] for cell in closure["cells"] if cell in number]
            first, last = closure["from"], closure["to"] and min(closure["to"], frame.horizon)
            if first > frame.horizon or (closure["cells"] and not cells):
                continue
            if (first, last) in newer:
                newer[first, last]["cells"] += cells
            else:
                closures.append({"cells": cells, "from": first, "to": last})
        newer_horizon = max(newer_horizon, entry.frame.horizon)
    return closures


def _fit_moves(entries: Sequence[Entry], frame: Scenario) -> list[dict[str, Any]]:
    moves, newer_cells = [], 0
    for entry in entries:
        for move in entry.value:
            if newer_cells < max(move["from"], move["to"]) <= frame.cells:
                times = move.get("times")
                moves.append(move | {"times": times and [t for t in times if t <= frame.horizon]})
        newer_cells = max(newer_cells, entry.frame.cells)
    return moves


def _nearest(known: dict[int, float], wanted: range) -> list[float]:
    """Look up each wanted time or age; one that is not known repeats the nearest that is."""
    return [
        known[at if at in known else min(known, key=lambda other: abs(other - at))] for at in wanted
    ]


def _fit_budget(entries: Sequence[Entry], frame: Scenario) -> list[float]:
    by_time: dict[int, float] = {}
    for entry in reversed(entries):
        by_time.update(zip(entry.frame.search_times, entry.value, strict=True))
    return _nearest(by_time, frame.search_times)


def _fit_fade(entries: Sequence[Entry], frame: Scenario) -> list[float]:
    fade: list[float] = []
    for entry in entries:
        fade += entry.value[len(fade) :]
    missing = min(frame.durability, LONGEST_FADE) + 1 - len(fade)
    return fade[: frame.durability + 1] + fade[-1:] * missing


Fit = Callable[[Sequence[Entry], Scenario], list[Any]]

BY_CELL: dict[str, Fit] = {
    **dict.fromkeys([*CELL_LISTS, "no_drop"], _fit_cell_list),
    "obstacles": _fit_obstacles,
    "extra_sensors": _fit_extra_sensors,
    "closures": _fit_closures,
    "efficiency": _fit_efficiency,
    "moves": _fit_moves,
    "prior": _fit_prior,
    "dropped": _fit_dropped,
}
FITS: dict[str, Fit] = BY_CELL | {"budget": _fit_budget, "fade": _fit_fade}
"""The fields that depend on a game's size while they are lists, each with its function."""
