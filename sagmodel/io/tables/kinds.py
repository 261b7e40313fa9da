"""Tables with one more dimension: a plan for several kinds of sensor, and an efficiency by time."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.io.sheets import Row, Sheet
from sagmodel.io.tables.layout import lay_out
from sagmodel.io.tables.names import bare_name, check_labels, read_label
from sagmodel.io.tables.percentages import refuse_percentages
from sagmodel.io.tables.plans import Plan, plan_readings
from sagmodel.io.tables.readings import Choice, Reading, decide
from sagmodel.scenario import Scenario

KIND_NAMES = ("sensor", "kind")


def plan_of_kinds(sheet: Sheet, scenario: Scenario, choice: Choice) -> Plan:
    """Read a plan whose column ``sensor`` says which kind each row is for.

    Each kind's rows are read as a plan by themselves, and a kind with none drops nothing.
    """
    header, column = _kind_column(sheet, scenario)
    rows: dict[int, list[Row]] = {}
    for row in sheet.rows[sheet.rows.index(header) + 1 :]:
        rows.setdefault(_kind_in(sheet, row, column, scenario), []).append(_without(row, column))
    effort: list[list[float]] = []
    descriptions, notes = [], list[str]()
    for kind, label in enumerate(scenario.kind_labels):
        if kind not in rows:
            effort += np.zeros((scenario.horizon, scenario.cells)).tolist()
            notes.append(f"The table has nothing for sensor {label}.")
            continue
        own = replace(sheet, rows=[_without(header, column), *rows[kind]], has_row_names=False)
        found = decide(sheet.field, plan_readings(own, scenario.with_only(kind), choice), choice)
        effort += found.value or []
        descriptions.append(found.description)
        notes += found.notes
    if not descriptions:
        raise sheet.fail(None, "the table has no numbers")
    description = f"column {column + 1} gives the kind of sensor; apart from it, {descriptions[0]}"
    return Reading(description, effort, tuple(dict.fromkeys(notes)))


def _kind_column(sheet: Sheet, scenario: Scenario) -> tuple[Row, int]:
    for row in sheet.rows:
        for column, entry in enumerate(row.entries):
            if bare_name(entry) in KIND_NAMES and len(row.entries) > 1:
                return row, column
    raise sheet.fail(
        None,
        f"the game has {len(scenario.kinds)} kinds of sensor, so the table needs a column 'sensor' "
        f"with each row's kind: {listed(map(quoted, scenario.kind_labels))}",
    )


def _kind_in(sheet: Sheet, row: Row, column: int, scenario: Scenario) -> int:
    """Read a kind, from 0, by its number or label, or by its name if no other has that."""
    text = row.at(column)
    names = [unicodedata.normalize("NFKC", kind.label).lower() for kind in scenario.kinds]
    number = re.fullmatch(r"([0-9]{1,3})(?:\.0|:.*)?", text, re.DOTALL)
    if number and 1 <= int(number[1]) <= len(names):
        return int(number[1]) - 1
    if names.count(text) == 1:
        return names.index(text)
    known = listed(map(quoted, scenario.kind_labels))
    raise sheet.fail(row, f"{quoted(text)} is not one of the sensors {known}")


def _without(row: Row, column: int) -> Row:
    return Row(row.line, [*row.entries[:column], *row.entries[column + 1 :]])


def efficiency_by_time(sheet: Sheet, scenario: Scenario) -> Reading[list[list[float]]] | None:
    """Read an efficiency for each cell and time, if the table names both.

    It has a row for each pair, or a row for each cell under a header of the times 1..T.
    """
    try:
        layout = lay_out(sheet)
    except ScenarioError:
        return None  # It may be an efficiency by cell in a row, which is laid out differently.
    cells, times = range(1, scenario.cells + 1), range(1, scenario.horizon + 1)
    if not (layout.header and layout.named("cell") and len(times) > 1):
        return None
    cell, table = layout.named("cell")[0], np.zeros((len(times), len(cells)))
    if layout.named("time") and len(set(layout.entries(layout.named("time")[0]))) > 1:
        time = layout.named("time")[0]
        values = layout.named("efficiency") or [c for c in layout.numeric if c not in (cell, time)]
        if len(values) != 1 or len(layout.body) == len(cells):
            return None
        entries = [(row, read_label(sheet, row, time), values[0]) for row in layout.body]
        description, used = "each row is a cell, a time and its efficiency", [cell, time, *values]
    else:
        matches = {
            c: re.fullmatch(r"(?:time|t|x)?[ =_.]*([0-9]{1,9})", layout.name(c))
            for c in layout.columns
        }
        labels = {c: (layout.header, int(match[1])) for c, match in matches.items() if match}
        # An efficiency by cell may lie in a row, beneath a header of the cells' numbers.
        lists_cells = len(layout.body) == len(
            cells
        ) and cell in layout.numeric + layout.spelled_out("cell")
        if len(labels) < 2 or not lists_cells:
            return None
        check_labels(sheet, "time", list(labels.values()), times, times)
        entries = [(row, label, c) for c, label in labels.items() for row in layout.body]
        description, used = "each row is a cell, and each numbered column a time", [cell, *labels]
    layout.refuse_wider_rows(len(layout.header.entries))
    refuse_percentages(layout, [(row, column) for row, _, column in entries])
    by_time: dict[int, list[tuple[Row, int]]] = {time: [] for time in times}
    for row, when, column in entries:
        check_labels(sheet, "time", [when], times, ())
        by_time[when[1]].append((row, column))
    for time, places in by_time.items():
        where = [read_label(sheet, row, cell) for row, _ in places]
        check_labels(
            replace(sheet, field=f"efficiency at time {time}"), "cell", where, cells, cells
        )
        table[time - 1, [number - 1 for _, number in where]] = [sheet.number(*p) for p in places]
    return Reading(description, table.tolist(), layout.left_out(used))
