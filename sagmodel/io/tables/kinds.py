"""The reading of a table as a plan for several kinds of sensor."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from sagmodel.errors import listed, quoted
from sagmodel.io.sheets import Row, Sheet
from sagmodel.io.tables.names import bare_name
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
    descriptions.append("it is empty")
    description = f"column {column + 1} gives the kind of sensor; apart from it, {descriptions[0]}"
    return Reading(description, effort, tuple(dict.fromkeys(notes)))


def names_a_further_kind(sheet: Sheet) -> bool:
    """Tell whether a table is labelled as for several kinds, as in ``2: flare``."""
    columns = [at for at, name in enumerate(sheet.rows[0].entries) if bare_name(name) == "sensor"]
    return any(re.match("[2-9]: ", row.at(at)) for at in columns for row in sheet.rows)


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
    if text in names:
        raise sheet.fail(row, f"several sensors are called {quoted(text)}; write one of {known}")
    raise sheet.fail(row, f"{quoted(text)} is not one of the sensors {known}")


def _without(row: Row, column: int) -> Row:
    return Row(row.line, [*row.entries[:column], *row.entries[column + 1 :]])
