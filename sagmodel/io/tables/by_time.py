"""The readings of a table as an efficiency for each time and cell."""

from dataclasses import replace

import numpy as np

from sagmodel.errors import ScenarioError
from sagmodel.io.sheets import Row, Sheet
from sagmodel.io.tables.layout import Layout, lay_out
from sagmodel.io.tables.names import PREFIXED, Label, check_labels, read_label
from sagmodel.io.tables.percentages import refuse_percentages
from sagmodel.io.tables.plans import plan_readings
from sagmodel.io.tables.readings import Choice, Reading
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import LARGEST

ByTime = Reading[list[list[float]]]

_Places = list[tuple[Row, Label, int]]
"""For each number in a table: its row, its time, and its column."""

LAYOUTS = (
    "An efficiency by time needs a column cell and a column for each time, or the columns cell, "
    "time and efficiency."
)


def stated_by_time(sheet: Sheet, scenario: Scenario) -> ByTime | None:
    """Read a table that names both cells and times, and return None for any other."""
    try:
        layout = lay_out(sheet)
    except ScenarioError:
        return None  # It may be an efficiency by cell in a row, which is laid out differently.
    if not (layout.header and layout.named("cell") and scenario.horizon > 1):
        return None
    cell = layout.named("cell")[0]
    if layout.named("time"):
        places = _listed(layout, scenario, cell)
        description = "each row is a cell, a time and its efficiency"
    else:
        places = _across(layout, layout.header, scenario, cell)
        description = "each row is a cell, and each numbered column a time"
    if not places:
        return None
    layout.refuse_wider_rows(len(layout.header.entries))
    refuse_percentages(layout, [(row, column) for row, _, column in places])
    cells, table = range(1, scenario.cells + 1), np.zeros((scenario.horizon, scenario.cells))
    by_time: dict[int, list[tuple[Row, int]]] = {t: [] for t in range(1, scenario.horizon + 1)}
    for row, when, column in places:
        check_labels(sheet, "time", [when], range(1, scenario.horizon + 1), ())
        by_time[when[1]].append((row, column))
    for time, own in by_time.items():
        where = [read_label(sheet, row, cell) for row, _ in own]
        check_labels(
            replace(sheet, field=f"efficiency at time {time}"), "cell", where, cells, cells
        )
        table[time - 1, [number - 1 for _, number in where]] = [sheet.number(*at) for at in own]
    used = {cell, *layout.named("time"), *(column for _, _, column in places)}
    return Reading(description, table.tolist(), layout.left_out(used))


def _is_time(entry: str) -> bool:
    """Tell whether an entry is a whole number, with or without a prefix such as t."""
    try:
        return bool(PREFIXED.fullmatch(entry)) or float(entry).is_integer()
    except ValueError:
        return False


def _listed(layout: Layout, scenario: Scenario, cell: int) -> _Places:
    """Find the numbers in a table with a column of times.

    A row for each cell, all at one time, is an efficiency by cell, unless the game's is by time.
    """
    time = layout.named("time")[0]
    values = layout.named("efficiency") or [c for c in layout.numeric if c not in (cell, time)]
    entries = set(layout.entries(time))
    are_times = all(map(_is_time, entries))
    if len(values) != 1 or not are_times or not (len(entries) > 1 or scenario.kinds[0].is_by_time):
        return []
    return [(row, read_label(layout.sheet, row, time), values[0]) for row in layout.body]


def _across(layout: Layout, header: Row, scenario: Scenario, cell: int) -> _Places:
    """Find the numbers in a table with a header of times, and a row for each cell."""
    columns = [column for column in layout.columns if _is_time(layout.name(column))]
    is_numbered = cell in layout.numeric + layout.spelled_out("cell")
    if len(columns) < 2 or len(layout.body) != scenario.cells or not is_numbered:
        return []
    labels = {column: read_label(layout.sheet, header, column) for column in columns}
    times = range(1, scenario.horizon + 1)
    check_labels(layout.sheet, "time", list(labels.values()), times, times)
    return [(row, label, column) for column, label in labels.items() for row in layout.body]


def possibly_by_time(sheet: Sheet, scenario: Scenario) -> list[ByTime]:
    """Return the readings by time of a table that does not name both cells and times."""
    if min(scenario.horizon, scenario.cells) < 2:
        return []
    try:
        layout = lay_out(sheet)
        if layout.named("time") and layout.named("efficiency"):
            return [] if layout.named("cell") else [_alike_in_all_cells(layout, scenario)]
        # Any matrix of cells and times is laid out like a plan that no budget limits.
        whole = scenario.replace(search_start=1, budget=LARGEST)
        readings = [] if layout.named("effort") else plan_readings(sheet, whole, Choice())
    except ScenarioError:
        return []
    return [replace(each, description=f"by time: {each.description}") for each in readings]


def _alike_in_all_cells(layout: Layout, scenario: Scenario) -> ByTime:
    (time, *_), (value, *_) = layout.named("time"), layout.named("efficiency")
    times, labels = range(1, scenario.horizon + 1), layout.labels(time)
    check_labels(layout.sheet, "time", labels, times, times)
    refuse_percentages(layout, [(row, value) for row in layout.body])
    table = [
        [layout.sheet.number(row, value)] * scenario.cells
        for row, _ in sorted(labels, key=lambda label: label[1])
    ]
    description = "each row is a time, and its efficiency in all cells"
    return Reading(description, table, layout.left_out([time, value]))
