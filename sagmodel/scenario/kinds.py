"""A kind of sensor: when it can be dropped, how much of it, and how it works."""

import re
from typing import Any

import numpy as np
from pydantic import model_validator

from sagmodel._util.arrays import Floats
from sagmodel.scenario.fields import (
    Amount,
    Amounts,
    Counting,
    Efficiency,
    Footprint,
    NumberSet,
    OneOrMany,
    Record,
    Text,
    Whole,
    check_length,
    check_within,
)

FIRST_NAME = "main"
"""What the first kind is called. Its fields are the scenario's own, so it has no name in a file."""

LONGEST_LABEL = 40

_EXTRA_FIELD = re.compile(r"extra([1-9][0-9]{0,2})\.(.*)")


class SensorKind(Record):
    """One kind of sensor. Its fields mean what those of a `Scenario` do."""

    name: Text
    search_start: Counting = 1
    budget: OneOrMany = 1.0
    total_budget: Amount | None = None
    durability: Whole = 0
    fade: Amounts | None = None
    efficiency: Efficiency = 1.0
    footprint: Footprint = (1.0,)
    no_drop: NumberSet = ()
    cap: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_null_for_no_cells(cls, data: Any) -> Any:
        is_null = isinstance(data, dict) and data.get("no_drop", ()) is None
        return data | {"no_drop": ()} if is_null else data

    @property
    def label(self) -> str:
        """The name, on one line and short. It has no semicolon, at which a spreadsheet may cut."""
        printable = "".join(c if c.isprintable() else " " for c in self.name[: 4 * LONGEST_LABEL])
        return " ".join(printable.replace(";", ",").split())[:LONGEST_LABEL] or "unnamed"

    @property
    def is_by_time(self) -> bool:
        """Whether the efficiency is given for each time."""
        return is_table(self.efficiency)

    @property
    def has_footprint(self) -> bool:
        """Whether effort works in any other way than in full, in its own cell alone."""
        return self.footprint[0] != 1 or any(self.footprint[1:])

    def budget_by_time(self, horizon: int) -> Floats:
        """Return Φ for the times 1..T, with 0 before τ."""
        budget = np.zeros(horizon)
        budget[self.search_start - 1 :] = self.budget
        return budget

    def check(self, prefix: str, cells: int, horizon: int) -> None:
        """Refuse what does not fit a game of this size. Each field's name gets the `prefix`."""
        check_within(f"{prefix}search_start", "time", [self.search_start], horizon)
        span = f"time from {self.search_start} to {horizon}"
        check_length(f"{prefix}budget", self.budget, horizon - self.search_start + 1, span)
        if isinstance(self.efficiency, tuple) and self.is_by_time:
            each = f"time from 1 to {horizon}"
            check_length(f"{prefix}efficiency", self.efficiency, horizon, each, "lists")
            for time, row in enumerate(self.efficiency, start=1):
                check_length(f"{prefix}efficiency[{time}]", row, cells, "cell")
        else:
            check_length(f"{prefix}efficiency", self.efficiency, cells, "cell")
        ages = f"age from 0 to {self.durability}"
        check_length(f"{prefix}fade", self.fade, self.durability + 1, ages)
        check_within(f"{prefix}no_drop", "cell", self.no_drop, cells)


KIND_FIELDS = tuple(name for name in SensorKind.field_names() if name != "name")


def is_table(value: object) -> bool:
    """Tell whether a field's value is a list of lists."""
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], list | tuple)


def kind_field(kind: int, name: str) -> str:
    """Name a field of a kind, counted from 0: ``budget`` of kind 1 is ``extra1.budget``."""
    return f"extra{kind}.{name}" if kind else name


def split_field(name: str) -> tuple[int, str]:
    """Undo `kind_field`. Any other name counts as the first kind's."""
    match = _EXTRA_FIELD.fullmatch(name)
    return (int(match[1]), match[2]) if match else (0, name)
