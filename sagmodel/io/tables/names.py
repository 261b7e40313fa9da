"""What the names and labels in a table mean."""

import re
from collections.abc import Iterable, Sequence

from sagmodel.errors import listed
from sagmodel.io.sheets import Row, Sheet

NAMES = {
    "cell": ("cell", "cells", "i"),
    "time": ("time", "times", "t"),
    "row": ("row",),
    "column": ("column", "col"),
    "efficiency": ("efficiency", "efficiencies", "alpha", "α"),
    "budget": ("budget", "budgets", "phi", "φ"),
    "effort": ("effort", "phi", "φ", "count"),
    "value": ("value", "values"),
    "from": ("from", "source", "origin", "src"),
    "to": ("to", "target", "destination", "dest", "dst"),
    "cost": ("cost", "costs", "weight", "energy", "mu", "μ"),
    "times": ("times", "departures", "departure", "departure times", "departure time"),
}
"""The names that a column may have, by what it holds. The first is the proper one."""

PERCENT = re.compile(r"(?<![0-9])(?<![0-9] )(%|(?<![a-z])((per|pour) ?cent(age)?|prozent|pct)\b)")
"""The unit of a column. After a number, as in "at 50% power", it is no unit."""

PREFIXED = re.compile(r"(cell|time|t|x|v)[ =_.]*([0-9]{1,9})")
"""A label such as "cell 3" or t2, or one of R's X2 and V1."""

_KNOWN = {name for names in NAMES.values() for name in names}

_TOTAL = re.compile(r"(grand )?(total[es]?|sum(a|me)?|somme|gesamt|all|mean|average|合計|計)\b")

Label = tuple[Row, int]
"""A cell's or a time's number, and the row in which it stands."""


def bare_name(entry: str) -> str:
    """Return a column's name as plain words, without its unit."""
    entry = PERCENT.sub("", re.sub(r"\(.*?\)|\[.*?\]", "", entry[:200]))
    return " ".join(re.findall(r"[^\W_]+", entry))


def is_known(entry: str) -> bool:
    """Tell whether an entry is one of `NAMES`."""
    return bare_name(entry) in _KNOWN


def is_total(entry: str) -> bool:
    """Tell whether an entry names a row or column of sums."""
    return bool(_TOTAL.match(entry))


def counts_up(entries: Iterable[str]) -> bool:
    """Tell whether entries count up from 0 or 1, as the labels of rows and columns do."""
    texts = list(entries)
    return any(texts == [str(first + i) for i in range(len(texts))] for first in (0, 1))


def prefix_of(entry: str) -> str:
    """Return "cell" or "time" if a label says that it is one."""
    match = PREFIXED.fullmatch(entry)
    return {"cell": "cell", "time": "time", "t": "time"}.get(match[1], "") if match else ""


def read_label(sheet: Sheet, row: Row, column: int) -> Label:
    """Read a cell's or a time's number, with or without a prefix."""
    match = PREFIXED.fullmatch(row.at(column))
    return row, int(match[2]) if match else sheet.whole(row, column)


def check_labels(
    sheet: Sheet, noun: str, labels: list[Label], allowed: range, needed: Sequence[int]
) -> None:
    """Refuse cells or times that are out of range, repeated or missing."""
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
        raise sheet.fail(
            None, f"the table has nothing for {noun} {listed(missing)}. Add what is missing."
        )
