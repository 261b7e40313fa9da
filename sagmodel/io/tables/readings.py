"""The rule of all table readers: take the one reading that fits, and else refuse and name them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from sagmodel.errors import ScenarioError

T = TypeVar("T")


@dataclass(frozen=True)
class Choice:
    """What the user has settled, where the file does not.

    Attributes
    ----------
    columns
        A column's name, or its number from 1, by what it holds. None says that there is none.
    reading
        The number of one of the readings that a refusal has listed.
    """

    sheet: str | None = None
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    reading: int | None = None


@dataclass(frozen=True)
class Reading(Generic[T]):
    """One way to understand a table.

    Attributes
    ----------
    value
        None if this reading is likely, and the table is then faulty.
    notes
        What it leaves out or assumes.
    """

    description: str
    value: T | None
    notes: tuple[str, ...] = ()


class AmbiguityError(ScenarioError):
    """A table has several `readings`, which are described here."""

    readings: tuple[str, ...] = ()


def decide(field_name: str, readings: list[Reading[T]], choice: Choice) -> Reading[T]:
    """Return the only reading, or the chosen one. Those that give the same value count as one."""
    distinct: list[Reading[T]] = []
    for reading in readings:
        if not any(reading.value == other.value for other in distinct):
            distinct.append(reading)
    if choice.reading is not None and choice.reading > len(distinct):
        raise ScenarioError(
            f"{field_name}: there is no reading {choice.reading}; the table has {len(distinct)}"
        )
    if choice.reading is not None or len(distinct) == 1:
        return distinct[(choice.reading or 1) - 1]
    shown = distinct[:6]
    ways = "; ".join(f"({n}) {reading.description}" for n, reading in enumerate(shown, 1))
    error = AmbiguityError(
        f"{field_name}: the table can be read in {len(distinct)} ways: {ways}. Choose a reading, "
        "or give the columns their usual names."
    )
    error.readings = tuple(reading.description for reading in shown)
    raise error
