"""The scenario: one game's parameters, validated and frozen."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from sagmodel._util.arrays import Floats, Mask
from sagmodel.errors import ScenarioError, quoted
from sagmodel.limits import enforce
from sagmodel.scenario.fields import (
    Amount,
    Amounts,
    Counting,
    NumberSet,
    OneOrMany,
    Record,
    Switch,
    Text,
    Whole,
    explain,
    whole,
)
from sagmodel.scenario.labelled import as_lists
from sagmodel.scenario.spaces import KINDS, Graph, Space, read_space

FORMAT = 1
CELL_LISTS = ("start_cells", "shelters", "goals", "depots")
SPACE_FIELDS = tuple(dict.fromkeys(name for kind in KINDS.values() for name in kind.field_names()))


class Closure(Record):
    """Cells where the target never is, from one time to another, both included."""

    cells: NumberSet
    first: Counting = Field(1, alias="from")
    last: Counting | None = Field(None, alias="to")

    def is_permanent(self, horizon: int) -> bool:
        """Tell whether the cells are closed at all times, as land is."""
        return self.first == 1 and self.last in {None, horizon}


class Scenario(Record):
    """A search allocation game, (A1)–(A4) and §5. Cells and times count from 1.

    Parameters
    ----------
    space
        The cells K, the moves N and their costs μ, such as ``{"kind": "line", "cells": 8}``.
    horizon
        The number of time points, T.
    start_cells, energy
        Where the target may start, S₀, and its energy e₀; None for no limit.
    search_start, budget, total_budget
        The first time of search τ; Φ, for all times or for each from τ; a limit on all together.
    durability, fade
        The further steps t_c for which effort works, and its weight at each age.
    efficiency
        α, for all cells or for each.
    shelters, goals, goals_shelter
        K₀, where the target is never detected; where it must end; whether those cells hide it too.
    depots, refuel
        K₁, and the energy e_f that a stop there gives.
    closures
        Cells where the target never is, as ``[{"cells": [3], "from": 2, "to": 4}]``.
    name, notes, format
        Free text, and the version of the file format.

    Raises
    ------
    ScenarioError
        With a message that names the field and the cause.

    Examples
    --------
    >>> import sagmodel
    >>> line = {"kind": "line", "cells": 8}
    >>> scenario = sagmodel.Scenario(space=line, horizon=8, start_cells=[1], search_start=3)
    >>> scenario.replace(durability=2, cells=10).cells
    10
    """

    format: Counting = FORMAT
    name: Text = ""
    notes: Text = ""
    space: Annotated[Space, BeforeValidator(read_space)]
    horizon: Counting
    start_cells: NumberSet
    energy: Whole | None = None
    search_start: Counting = 1
    budget: OneOrMany = 1.0
    durability: Whole = 0
    efficiency: OneOrMany = 1.0
    shelters: NumberSet = ()
    goals: NumberSet = ()
    goals_shelter: Switch = True
    depots: NumberSet = ()
    refuel: Whole = 0
    closures: tuple[Closure, ...] = ()
    fade: Amounts | None = None
    total_budget: Amount | None = None

    def __init__(self, /, **fields: Any) -> None:
        version = fields.get("format")
        if isinstance(version, int | float) and version > FORMAT:
            raise ScenarioError(
                f"format: {quoted(version)} is newer than format {FORMAT}, the newest that this "
                "version reads. Upgrade sagmodel."
            )
        for name in ("shelters", "goals", "depots", "closures"):
            if fields.get(name, ()) is None:
                del fields[name]
        _check_size(fields.get("space"), fields.get("horizon"))
        fields = as_lists(fields)
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise explain(error) from None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate the contents of a scenario file."""
        if not isinstance(data, Mapping):
            raise ScenarioError(
                f"scenario: must be an object with named fields, not {quoted(data)}"
            )
        return cls(**{str(name): value for name, value in data.items()})

    def to_dict(self, defaults: bool = False) -> dict[str, Any]:
        """Return the contents of a scenario file; with `defaults`, every field."""
        data = self.model_dump(mode="json", exclude_defaults=not defaults)
        data["space"] = {"kind": self.space.kind, **data["space"]}
        return {"format": FORMAT, **_tidied(data)}

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. The space's, such as `reach`, count too."""
        data = self.to_dict()
        for name, value in changes.items():
            if name.removeprefix("space.") in SPACE_FIELDS and isinstance(data["space"], dict):
                data["space"] = {**data["space"], name.removeprefix("space."): value}
            else:
                data[name] = value
        return self.from_dict(data)

    def digest(self) -> str:
        """Return a fingerprint of the game, which ignores its name and notes."""
        data = self.to_dict() | {"name": "", "notes": ""}
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()

    @property
    def cells(self) -> int:
        """The number of cells, K."""
        return self.space.size

    @property
    def search_times(self) -> range:
        """The times τ..T at which effort may be dropped."""
        return range(self.search_start, self.horizon + 1)

    @property
    def safe_cells(self) -> tuple[int, ...]:
        """The shelters, with the goals if they shelter too."""
        return tuple(sorted({*self.shelters, *(self.goals if self.goals_shelter else ())}))

    def mask(self, cells: Iterable[int]) -> Mask:
        """Mark some cells among all K."""
        marked = np.zeros(self.cells, dtype=bool)
        marked[np.fromiter(cells, dtype=int) - 1] = True
        return marked

    def closed(self) -> Mask:
        """Mark, by time and cell, where the target may not be."""
        closed = np.zeros((self.horizon, self.cells), dtype=bool)
        for closure in self.closures:
            closed[closure.first - 1 : closure.last, np.array(closure.cells, dtype=int) - 1] = True
        return closed

    def budget_by_time(self) -> Floats:
        """Return Φ for the times 1..T, with 0 before τ."""
        budget = np.zeros(self.horizon)
        budget[self.search_start - 1 :] = self.budget
        return budget

    def efficiency_by_cell(self) -> Floats:
        """Return α for each cell, with 0 in shelters, as (29) has it."""
        return np.where(self.mask(self.safe_cells), 0.0, self.efficiency)

    @model_validator(mode="after")
    def _check_fields_against_each_other(self) -> Self:
        if not self.start_cells:
            raise ScenarioError("start_cells: needs at least one cell")
        for name in CELL_LISTS:
            _within(name, "cell", getattr(self, name), self.cells)
        _within("search_start", "time", [self.search_start], self.horizon)
        span = f"time from {self.search_start} to {self.horizon}"
        _length("budget", self.budget, len(self.search_times), span)
        _length("efficiency", self.efficiency, self.cells, "cell")
        _length("fade", self.fade, self.durability + 1, f"age from 0 to {self.durability}")
        for number, closure in enumerate(self.closures, start=1):
            place, last = f"closures[{number}]", closure.last or self.horizon
            _within(f"{place}.cells", "cell", closure.cells, self.cells)
            _within(f"{place}.from", "time", [closure.first], self.horizon)
            _within(f"{place}.to", "time", [last], self.horizon)
            if closure.first > last:
                raise ScenarioError(f"{place}: from ({closure.first}) is after to ({last})")
        for number, move in enumerate(self.space.moves if isinstance(self.space, Graph) else (), 1):
            place = f"space.moves[{number}]"
            _within(f"{place}.from", "cell", [move.origin], self.cells)
            _within(f"{place}.to", "cell", [move.destination], self.cells)
            _within(f"{place}.times", "time", move.times or (), self.horizon)
        return self


def _check_size(space: Any, horizon: Any) -> None:
    """Refuse an oversized game first, as validating its long lists could take seconds."""
    if isinstance(space, Mapping):
        moves: Any = space.get("moves")
        space = {name: value for name, value in space.items() if name != "moves"}
    else:
        moves = getattr(space, "moves", None)
    try:
        cells, horizon = read_space(space).size, whole(horizon, 1)
    except ValueError:
        return  # Validation names the cause.
    enforce("cells", cells, f"space: has {cells:,} cells", "Reduce the number of cells.")
    enforce("horizon", horizon, f"horizon: is {horizon:,}", "Reduce the horizon.")
    subject = f"horizon: cells × horizon is {cells * horizon:,}"
    enforce("cell_times", cells * horizon, subject, "Reduce the cells or the horizon.")
    if isinstance(moves, list | tuple) or getattr(moves, "ndim", 0) == 2:
        enforce("moves", len(moves), f"space.moves: has {len(moves):,} moves", "List fewer moves.")


def _within(field: str, noun: str, values: Iterable[int], last: int) -> None:
    for value in values:
        if value > last:
            raise ScenarioError(
                f"{field}: {noun} {quoted(value)} is outside the {noun}s 1 to {last}"
            )


def _length(field: str, values: object, wanted: int, each: str) -> None:
    if isinstance(values, tuple) and len(values) != wanted:
        raise ScenarioError(
            f"{field}: has {len(values)} numbers, but needs {wanted}, one for each {each}"
        )


def _tidied(value: Any) -> Any:
    """Write 1.0 as 1 throughout, as a person would."""
    if isinstance(value, dict):
        return {name: _tidied(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_tidied(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and value < 1e15 else value
