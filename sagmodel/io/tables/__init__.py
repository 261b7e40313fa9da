"""Read efficiencies, budgets, move tables and plans from the files that people save."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sagmodel.errors import ScenarioError, require
from sagmodel.io.files import Notify, Source
from sagmodel.io.sheets import Sheet, read_sheet
from sagmodel.io.tables import moves, plans
from sagmodel.io.tables.by_time import LAYOUTS, possibly_by_time, stated_by_time
from sagmodel.io.tables.columns import Wanted
from sagmodel.io.tables.kinds import names_a_further_kind, plan_of_kinds
from sagmodel.io.tables.layout import lay_out
from sagmodel.io.tables.readings import Choice, Reading, decide
from sagmodel.io.tables.series import series_readings, upright
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import argument, whole
from sagmodel.scenario.spaces import Grid, Hex
from sagmodel.solution.tables import plan_table

Columns = Mapping[str, str | int | None]

ROLES = {
    "efficiency": ("cell", "efficiency"),
    "budget": ("time", "budget"),
    "moves": moves.ROLES,
    "effort": plans.ROLES,
}
"""What the columns of a table may hold, by the field that it is for."""


def read_efficiency(
    source: Source,
    scenario: Scenario,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    reading: int | None = None,
    notify: Notify = warnings.warn,
) -> list[Any]:
    """Read the efficiency α, which is the exposure that a unit of effort gives in one step.

    The table has a value for each cell, with or without a cell column, or is shaped like the map.
    One that names both cells and times gives an efficiency by time.

    Parameters
    ----------
    source
        A CSV file or a workbook: its path, its bytes, or the open file.
    scenario
        The game whose cells and times the table must fit.
    sheet
        The name of the sheet to read, in a workbook that has several.
    columns
        Columns by name, or by number from 1, such as ``{"cell": 1, "efficiency": "night"}``.
    reading
        If the table is refused because it can be read in several ways, the right one's number.
    notify
        Called with a sentence for each row or column left out, and for each assumption.

    Returns
    -------
    list
        K numbers, one for each cell, or T such lists, one for each time, for `Scenario.replace`.

    Examples
    --------
    >>> import sagmodel
    >>> game = sagmodel.Scenario(space={"kind": "line", "cells": 2}, horizon=2, start_cells=[1])
    >>> sagmodel.read_efficiency(b"cell,alpha\\n2,25%\\n1,50%", game)
    [0.5, 0.25]
    """
    return list(_read("efficiency", source, scenario, _choice(sheet, columns, reading), notify))


def read_budget(
    source: Source,
    scenario: Scenario,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    reading: int | None = None,
    notify: Notify = warnings.warn,
) -> list[float]:
    """Read the budget Φ: a value for each time of the search, with or without a time column.

    Parameters
    ----------
    source
        A CSV file or a workbook: its path, its bytes, or the open file.
    scenario
        The game whose cells and times the table must fit.
    sheet
        The name of the sheet to read, in a workbook that has several.
    columns
        Columns by name, or by number from 1, such as ``{"time": 1, "budget": "buoys"}``.
    reading
        If the table is refused because it can be read in several ways, the right one's number.
    notify
        Called with a sentence for each row or column left out, and for each assumption.

    Returns
    -------
    list of float
        The units of effort at each time from `search_start` to `horizon`, for `Scenario.replace`.

    Examples
    --------
    >>> import sagmodel
    >>> game = sagmodel.Scenario(space={"kind": "line", "cells": 2}, horizon=2, start_cells=[1])
    >>> sagmodel.read_budget(b"time;budget\\n1;1,5\\n2;3", game)
    [1.5, 3.0]
    """
    return list(_read("budget", source, scenario, _choice(sheet, columns, reading), notify))


def read_moves(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    reading: int | None = None,
    notify: Notify = warnings.warn,
) -> list[dict[str, Any]]:
    """Read a graph's moves from the columns from, to, cost and, if wanted, times.

    Parameters
    ----------
    source
        A CSV file or a workbook: its path, its bytes, or the open file.
    sheet
        The name of the sheet to read, in a workbook that has several.
    columns
        Columns by name, or by number from 1, such as ``{"from": 1, "cost": "weight"}``.
    reading
        If the table is refused because it can be read in several ways, the right one's number.
    notify
        Called with a sentence for each row or column left out, and for each assumption.

    Returns
    -------
    list of dict
        One for each move, for `Scenario.replace`. Its ``from`` and ``to`` are cells, its ``cost``
        is in units of energy, and its ``times`` are the departures at which it is open.

    Examples
    --------
    >>> import sagmodel
    >>> sagmodel.read_moves(b"source,target,weight,times\\n1,2,3,4-5")
    [{'from': 1, 'to': 2, 'cost': 3, 'times': [4, 5]}]
    """
    return list(_read("moves", source, None, _choice(sheet, columns, reading), notify))


def read_plan(
    source: Source,
    scenario: Scenario,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    reading: int | None = None,
    notify: Notify = warnings.warn,
) -> pd.DataFrame:
    """Read a plan of effort φ, with a row for each cell and a column for each time (Table 2-b).

    Parameters
    ----------
    source
        A CSV file or a workbook: its path, its bytes, or the open file.
    scenario
        The game whose cells and times the table must fit.
    sheet
        The name of the sheet to read, in a workbook that has several.
    columns
        Columns by name, or by number from 1, such as ``{"effort": "buoys"}``.
    reading
        If the table is refused because it can be read in several ways, the right one's number.
    notify
        Called with a sentence for each row or column left out, and for each assumption.

    Returns
    -------
    pandas.DataFrame
        The units of effort dropped, for `score`: a row for each cell, and a column for each time
        1..T. Several kinds of sensor stand below each other, as they do in the file, whose column
        ``sensor`` tells them apart.

    Examples
    --------
    >>> import sagmodel
    >>> game = sagmodel.Scenario(space={"kind": "line", "cells": 2}, horizon=2, start_cells=[1])
    >>> sagmodel.read_plan(b"cell,1,2\\n1,1,0.5\\n2,0,0.5", game).loc[2].tolist()
    [0.0, 0.5]
    """
    effort = _read("effort", source, scenario, _choice(sheet, columns, reading), notify)
    return plan_table(scenario, np.array(effort), first_time=1)


def understand(sheet: Sheet, scenario: Scenario | None, choice: Choice) -> Reading[Any]:
    """Return the one reading of a sheet as its field, with its description and notes."""
    readings: list[Reading[Any]]
    if sheet.field == "moves":
        readings = moves.move_readings(sheet, choice)
    else:
        require("scenario", scenario, Scenario)
        assert scenario is not None
        if sheet.field == "effort" and (scenario.extra_sensors or names_a_further_kind(sheet)):
            return plan_of_kinds(sheet, scenario, choice)
        if sheet.field == "effort":
            readings = plans.plan_readings(sheet, scenario, choice)
        elif sheet.field == "efficiency" and not choice.columns:
            readings = _efficiency_readings(sheet, scenario, choice)
        else:
            readings = series_readings(sheet, _wanted(sheet.field, scenario), choice)
    found: Reading[Any] = decide(sheet.field, readings, choice)
    if found.value is None:
        raise ScenarioError(f"{sheet.field}: {found.description}; complete the table")
    return found


def _efficiency_readings(sheet: Sheet, scenario: Scenario, choice: Choice) -> list[Reading[Any]]:
    """Read by cell, or by time. A table that has just one reading by cell is not read by time."""
    if not choice.reading and (stated := stated_by_time(sheet, scenario)):
        return [stated]
    try:
        by_cell: list[Reading[Any]] = series_readings(
            sheet, _wanted("efficiency", scenario), choice
        )
    except ScenarioError as error:
        if by_time := possibly_by_time(sheet, scenario):
            return by_time
        if "'time'" in str(error):
            raise type(error)(f"{error}. {LAYOUTS}") from None
        raise
    is_clear = len({str(reading.value) for reading in by_cell}) == 1
    return by_cell if is_clear else by_cell + possibly_by_time(sheet, scenario)


def column_titles(sheet: Sheet) -> tuple[str, ...]:
    """Name the columns among which `columns` can choose."""
    layout = lay_out(upright(sheet) if sheet.field in {"efficiency", "budget"} else sheet)
    return tuple(map(layout.title, layout.columns))


def _wanted(field: str, scenario: Scenario) -> Wanted:
    if field == "budget":
        return Wanted("time", scenario.search_times)
    shape = scenario.space.shape if isinstance(scenario.space, Grid | Hex) else None
    return Wanted("cell", range(1, scenario.cells + 1), shape)


def _choice(sheet: str | None, columns: Columns | None, reading: int | None) -> Choice:
    if sheet is not None:
        require("sheet", sheet, str)
    if columns is not None:
        require("columns", columns, Mapping)
    number = None if reading is None else argument("reading", whole, reading, 1)
    return Choice(sheet, columns or {}, number)


def _read(
    field: str, source: Source, scenario: Scenario | None, choice: Choice, notify: Notify
) -> Any:
    require("notify", notify, Callable)
    found = understand(read_sheet(source, field, choice.sheet), scenario, choice)
    for note in found.notes:
        notify(f"{field}: {note}")
    return found.value
