"""One attempt at reading a table file, with what there is to choose from for the next."""

from dataclasses import dataclass
from typing import Any

from sagmodel.errors import ScenarioError
from sagmodel.io.sheets import SheetError, read_sheet
from sagmodel.io.tables import column_titles, understand
from sagmodel.io.tables.readings import AmbiguityError, Choice, Reading
from sagmodel.scenario import Scenario

MOST_COLUMNS = 50


@dataclass
class Attempt:
    """What was `found`, or else the `error`; and the sheet that was read, and the choices."""

    found: Reading[Any] | None = None
    error: str = ""
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()


def attempt_reading(data: bytes, kind: str, scenario: Scenario, choice: Choice) -> Attempt:
    """Read a file as chosen. A refusal is part of the result."""
    attempt = Attempt()
    try:
        sheet = read_sheet(data, kind, choice.sheet)
        attempt.sheet, attempt.sheets = sheet.name, (sheet.name, *sheet.others)
        attempt.columns = column_titles(sheet)[:MOST_COLUMNS]
        attempt.found = understand(sheet, scenario, choice)
    except SheetError as error:
        attempt.error, attempt.sheets = str(error), error.sheets
    except AmbiguityError as error:
        attempt.error = f"{kind}: the table can be read in several ways; choose one below the file"
        attempt.readings = error.readings
    except ScenarioError as error:
        attempt.error = str(error)
    return attempt
