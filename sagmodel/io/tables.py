"""Read efficiencies, budgets, move tables and plans from the sheets that people save."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.io.files import Source
from sagmodel.io.notation import read_times
from sagmodel.io.sheets import Row, Sheet, is_numeral, read_sheet
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.solution import cell_by_time
from sagmodel.spaces import Grid, Hex

_NAMES = {
    "cell": {"cell", "cells", "i"},
    "time": {"time", "times", "t"},
    "efficiency": {"efficiency", "alpha", "α", "value"},
    "budget": {"budget", "phi", "φ", "value"},
}
_TIME = re.compile(r"(?:t|time)? ?[=_]? ?([0-9]{1,9})(?:[.,]0+)?(?:e\+?0+)?")


def read_efficiency(source: Source, scenario: Scenario) -> list[float]:
    """Read α: a value for each cell, with or without a cell column, or a matrix like the map."""
    space = scenario.space
    shape = space.shape if isinstance(space, Grid | Hex) else None
    return _series(read_sheet(source, "efficiency"), "cell", range(1, scenario.cells + 1), shape)


def read_budget(source: Source, scenario: Scenario) -> list[float]:
    """Read Φ: a value for each time τ..T, with or without a time column."""
    return _series(read_sheet(source, "budget"), "time", scenario.search_times, None)


def read_moves(source: Source) -> list[dict[str, Any]]:
    """Read a graph's moves from the columns from, to, cost and, if wanted, times."""
    sheet, names = read_sheet(source, "moves"), ["from", "to", "cost", "times"]
    header = next((row for row in sheet.rows if {"from", "to"} <= set(row.entries)), None)
    if header:
        body = sheet.rows[sheet.rows.index(header) + 1 :]
        for name in header.entries:  # Other columns are remarks, unless they look like a slip.
            close = difflib.get_close_matches(name, names, n=1, cutoff=0.7)
            if close and (close != [name] or header.entries.count(name) > 1):
                raise sheet.fail(
                    header, f"{quoted(name)} is repeated, or is meant to be {close[0]}"
                )
        if not body:
            raise sheet.fail(header, "no moves follow the header")
        names = header.entries
        if "cost" not in names:
            raise sheet.fail(header, "the column cost is missing")
    else:
        body = sheet.rows
    moves, departures = [], 0
    for row in body:
        _no_wider(sheet, row, len(names))
        move: dict[str, Any] = {
            name: sheet.whole(row, names.index(name)) for name in ("from", "to", "cost")
        }
        if times := dict(zip(names, row.entries, strict=False)).get("times"):
            try:
                move["times"] = read_times("times", times)
            except ScenarioError as error:
                raise sheet.fail(row, str(error)) from None
            departures += len(move["times"] or ())
            subject = f"moves: the table lists {departures:,} departures by row {row.line}"
            enforce("table_entries", departures, subject, "Remove the times of moves always open.")
        moves.append(move)
    return moves


def read_plan(source: Source, scenario: Scenario) -> pd.DataFrame:
    """Read an effort φ laid out as Table 2-b is: a row for each cell, a column for each time."""
    sheet, cells = read_sheet(source, "effort"), range(1, scenario.cells + 1)
    header, body = _split(sheet)
    effort = np.zeros((scenario.horizon, scenario.cells))
    if (
        len(body) == len(cells)
        and {len(row.entries) for row in body} == {len(scenario.search_times)}
        and (header is None or not _TIME.fullmatch(header.entries[-1]))
    ):
        effort[scenario.search_start - 1 :] = np.array(
            _numbers(sheet, body, 0, len(scenario.search_times))
        ).T
        return cell_by_time(effort)
    if header is None or len(header.entries) < 2:
        raise sheet.fail(
            body[0], "a header such as 'cell,3,4,5' must come first, and name the times"
        )
    labels = [_TIME.fullmatch(entry.removeprefix("cell")) for entry in header.entries[1:]]
    for entry, label in zip(header.entries[1:], labels, strict=True):
        if not label:
            raise sheet.fail(header, f"{quoted(entry)} is not a time")
    across = [(header, int(label[1])) for label in labels if label]
    down = [(row, sheet.whole(row, 0)) for row in body]
    values = np.array(_numbers(sheet, body, 1, len(header.entries)))
    if header.entries[0] in _NAMES["time"] and not (
        sorted(n for _, n in down) == list(cells) and sorted(n for _, n in across) != list(cells)
    ):
        across, down, values = down, across, values.T
    _check_labels(sheet, "cell", down, cells, cells)
    _check_labels(sheet, "time", across, range(1, scenario.horizon + 1), scenario.search_times)
    effort[np.ix_([n - 1 for _, n in across], [n - 1 for _, n in down])] = values.T
    return cell_by_time(effort)


def _split(sheet: Sheet) -> tuple[Row | None, list[Row]]:
    """Separate the numbers from the header; whatever comes before the header is a title."""
    for index, row in enumerate(sheet.rows):
        if is_numeral(row.entries[0]):
            return sheet.rows[index - 1] if index else None, sheet.rows[index:]
    raise sheet.fail(sheet.rows[-1], "no row starts with a number")


def _no_wider(sheet: Sheet, row: Row, width: int) -> None:
    if len(row.entries) > width:
        hint = "; with decimal commas, separate by semicolons" * (sheet.separator == ",")
        raise sheet.fail(row, f"has {len(row.entries)} entries, not {width}{hint}")


def _numbers(sheet: Sheet, body: list[Row], first: int, width: int) -> list[list[float]]:
    for row in body:
        _no_wider(sheet, row, width)
    return [[sheet.number(row, column) for column in range(first, width)] for row in body]


def _check_labels(
    sheet: Sheet, noun: str, labels: list[tuple[Row, int]], allowed: range, needed: Sequence[int]
) -> None:
    seen = set()
    for row, label in labels:
        if label not in allowed:
            raise sheet.fail(
                row, f"{noun} {label} is outside the {noun}s {allowed[0]} to {allowed[-1]}"
            )
        if label in seen:
            raise sheet.fail(row, f"{noun} {label} is given twice")
        seen.add(label)
    if missing := [label for label in needed if label not in seen]:
        raise sheet.fail(None, f"the table has nothing for {noun} {listed(missing)}")


def _labelled(
    sheet: Sheet, noun: str, body: list[Row], label: int, value: int, wanted: range
) -> list[float]:
    labels = [(row, sheet.whole(row, label)) for row in body]
    _check_labels(sheet, noun, labels, wanted, wanted)
    return [sheet.number(row, value) for row, _ in sorted(labels, key=lambda pair: pair[1])]


def _series(sheet: Sheet, noun: str, wanted: range, shape: tuple[int, int] | None) -> list[float]:
    """Read one number for each of the `wanted` cells or times."""
    for index, row in enumerate(sheet.rows):
        label, value = (
            [i for i, e in enumerate(row.entries) if e in _NAMES[name]]
            for name in (noun, sheet.field)
        )
        if len(label) == len(value) == 1:
            for later in sheet.rows[index + 1 :]:
                _no_wider(sheet, later, len(row.entries))
            return _labelled(sheet, noun, sheet.rows[index + 1 :], label[0], value[0], wanted)
    last = sheet.rows[-1]
    if last.entries[0] in _NAMES[sheet.field] and len(last.entries) > 1:  # Laid out sideways.
        lines = [
            row.entries for row in sheet.rows[-2:] if row is last or row.entries[0] in _NAMES[noun]
        ]
        turned = [Row(last.line, list(entries)) for entries in zip_longest(*lines, fillvalue="")]
        return _series(
            replace(sheet, rows=turned, separator=sheet.separator.strip(",")), noun, wanted, None
        )

    header, body = _split(sheet)
    if (
        header
        and len(header.entries) == len(body[0].entries) == 1
        and header.entries[0] in _NAMES[noun]
    ):
        raise sheet.fail(header, f"there is a {noun} column, but no {sheet.field} column")
    body = _join_decimal_commas(sheet, header, body, wanted)
    sheet = replace(sheet, rows=body)
    width, count = len(body[0].entries), len(wanted)
    if (
        shape
        and width in {shape[1], shape[1] + 1}
        and _counts(body[0].entries[-shape[1] :])
        and len(body) == shape[0] + 1
    ):
        body = body[1:]
    if (
        len(body) == 2
        and width == count > 2
        and body[0].entries == [str(label) for label in wanted]
    ):
        body = body[1:]
    if (len(body), width) in {(count, 1), (1, count), shape}:
        return [value for line in _numbers(sheet, body, 0, width) for value in line]
    if (
        shape
        and (len(body), width - 1) == shape
        and width > 2
        and _counts([row.entries[0] for row in body])
    ):
        return [value for line in _numbers(sheet, body, 1, width) for value in line]
    _numbers(sheet, body, 0, width)
    if width == 2:
        return _labelled(sheet, noun, body, 0, 1, wanted)
    matrix = f", or {shape[0]} rows of {shape[1]} like the map" if shape else ""
    found = f"rows {body[0].line} to {body[-1].line} hold {len(body)} × {width} numbers"
    if header:
        found = (
            f"row {header.line} starts with {quoted(header.entries[0])}, so is a header; {found}"
        )
    raise sheet.fail(None, f"{found}, but {count} are needed: one for each {noun}{matrix}")


def _counts(entries: list[str]) -> bool:
    """Tell whether entries count up from 0 or 1, as the labels of rows and columns do."""
    return any(entries == [str(first + i) for i in range(len(entries))] for first in (0, 1))


def _join_decimal_commas(
    sheet: Sheet, header: Row | None, body: list[Row], wanted: range
) -> list[Row]:
    """Undo the split of a single column such as ``0,5``, which looks like two columns."""
    joined = [Row(row.line, [",".join(row.entries)]) for row in body]
    if (
        sheet.separator != ","
        or (header and len(header.entries) == 2)
        or len(body) != len(wanted)
        or not all(
            re.fullmatch("[0-9]+(,[0-9]+(e[+-]?[0-9]+)?)?", row.entries[0]) for row in joined
        )
    ):
        return body
    labelled = {row.entries[0] for row in body if len(row.entries) == 2} == set(map(str, wanted))
    if labelled and not (header and header.entries[0] in _NAMES[sheet.field]):
        cause = f"{joined[0].entries[0]} may be one decimal number or two columns; add a header"
        raise sheet.fail(body[0], cause)
    return joined
