"""What a sweep solves, and the row that each game gives."""

import hashlib
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sagmodel.errors import InfeasibleError, LimitError, ScenarioError, quoted, require, unknown
from sagmodel.game._drift import drift_remarks
from sagmodel.limits import enforce, limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import DRIFT_NUMBERS
from sagmodel.scenario.edits.draft import edit
from sagmodel.scenario.fields import argument, truth
from sagmodel.scenario.kinds import KIND_FIELDS, kind_field
from sagmodel.solution.summary import headline
from sagmodel.solvers import check_options, solve

NUMERIC_FIELDS = (
    *("durability", "budget", "energy", "search_start", "horizon", "efficiency", "refuel"),
    *("total_budget", "cells", "rows", "columns", "reach", "cost_exponent", "cap"),
    *("evades", *DRIFT_NUMBERS),
)
NUMBERS = ("value", "detection_probability", "lower_bound", "upper_bound")
COLUMNS = (*NUMBERS, "status", "value_per_effort", "message")

Point = tuple[float | None, ...]
Row = dict[str, Any]


def fields_of(scenario: Scenario) -> list[str]:
    """Return the numeric fields that this scenario's kind of space has, its drift and its kinds."""
    present = {*Scenario.field_names(), *scenario.space.field_names()}
    present |= {name for name in DRIFT_NUMBERS if scenario.value_of(name) is not None}
    present -= set() if scenario.drift else {"evades"}
    of_kinds = [
        kind_field(kind, name)
        for kind in range(1, len(scenario.kinds))
        for name in NUMERIC_FIELDS
        if name in KIND_FIELDS
    ]
    return [name for name in NUMERIC_FIELDS if name in present] + of_kinds


def parse_vary(specifications: Iterable[str]) -> dict[str, list[float | None]]:
    """Read ``FIELD=V,V,..``, where a value is a number, ``null`` or ``FIRST:LAST[:STEP]``."""
    vary: dict[str, list[float | None]] = {}
    for text in specifications:
        name, _, values = (part.strip() for part in text.partition("="))
        if not values:
            raise ScenarioError(f"vary: {quoted(text)} needs values, as in durability=0,2,4")
        if name in vary:
            raise ScenarioError(f"vary: {quoted(name)} is given twice")
        vary[name] = []
        for word in values.split(","):
            vary[name] += _values(word.strip(), len(vary[name]))
    return vary


def _values(word: str, so_far: int) -> list[float | None]:
    if word.lower() in {"null", "none"}:
        return [None]
    try:
        first, *rest = numbers = [Decimal(part) for part in word.split(":")]
        last, step = [*(rest or [first]), Decimal(1)][:2]
        valid = (
            len(rest) < 3 and all(map(math.isfinite, numbers)) and float(step) > 0 and last >= first
        )
    except (InvalidOperation, ValueError):
        valid = False
    if not valid:
        raise ScenarioError(
            f"vary: {quoted(word)} is not a number, null, or a range such as 0:6 or 1:2:0.25"
        )
    count = int((last - first) / step) + 1
    _enforce_size(so_far + count)
    return [float(first + index * step) for index in range(count)]


def _enforce_size(count: int) -> None:
    subject = f"vary: the sweep has at least {min(count, 10**15):,} games"
    enforce("sweep_games", count, subject, "Use fewer values.")


def _tidy(name: str, value: Any) -> float | None:
    if value is None:
        return None
    try:
        if not isinstance(value, str | bool) and math.isfinite(number := float(value)):
            return int(number) if number.is_integer() and abs(number) < 1e15 else number
    except (TypeError, ValueError, OverflowError):
        pass
    raise ScenarioError(f"vary: {name} needs finite numbers, not {quoted(value)}")


def _axis(name: str, values: Any) -> tuple[float | None, ...]:
    """Check the values of one field."""
    if hasattr(values, "ndim"):
        values = np.ravel(values)
    most = limit("sweep_games") + 1
    listing = list(itertools.islice(values, most)) if isinstance(values, Iterable) else []
    if not listing:
        raise ScenarioError(f"vary: {name} needs a list of values")
    _enforce_size(len(listing))
    return tuple(dict.fromkeys(_tidy(name, value) for value in listing))


@dataclass(frozen=True)
class Sweep:
    """A scenario, the values to try for some of its fields, and how to solve each game.

    With `adjust`, the fields that depend on the varied ones are fitted to them, as by `edit`.
    """

    scenario: Scenario
    axes: dict[str, tuple[float | None, ...]]
    method: str = "auto"
    gap: float = 1e-6
    time_limit: float | None = None
    adjust: bool = False

    @classmethod
    def checked(
        cls, scenario: Scenario, vary: Mapping[str, Iterable[Any]], **options: Any
    ) -> "Sweep":
        """Validate the fields and values. A value that is listed twice counts once."""
        require("scenario", scenario, Scenario)
        if not isinstance(vary, Mapping):
            raise ScenarioError(
                f"vary: must be like {{'durability': [0, 2, 4]}}, not {quoted(vary)}"
            )
        if not vary:
            raise ScenarioError("vary: name at least one field")
        axes, known = {}, fields_of(scenario)
        for name, values in vary.items():
            if (bare := str(name).removeprefix("space.")) in NUMERIC_FIELDS and bare not in known:
                is_drift = bare in {"evades", *DRIFT_NUMBERS}
                owner = "the game's drift" if is_drift else f"a {scenario.space.kind} space"
                if is_drift and not scenario.drift:
                    owner = "a game whose target does not drift"
                raise ScenarioError(f"vary: {owner} has no {bare}")
            if bare not in known:
                raise ScenarioError(f"vary: {unknown('numeric field', name, known)}")
            axes[name] = _axis(name, values)
        _enforce_size(math.prod(map(len, axes.values())))
        sweep = cls(scenario, axes, **options)
        gap, time_limit = check_options(sweep.method, sweep.gap, sweep.time_limit)
        # A plain number stays as it was written, because it enters the fingerprint so.
        return replace(
            sweep,
            gap=sweep.gap if isinstance(sweep.gap, int) else gap,
            time_limit=sweep.time_limit if isinstance(sweep.time_limit, int) else time_limit,
            adjust=argument("adjust", truth, sweep.adjust),
        )

    @property
    def points(self) -> list[Point]:
        """Every combination of the values, the last field changing fastest."""
        return list(itertools.product(*self.axes.values()))

    def fingerprint(self) -> str:
        """Return a short text that differs for any other sweep."""
        content = [self.scenario.digest(), self.axes, self.method, self.gap, self.time_limit]
        if self.adjust:
            content.append("adjust")
        return "s" + hashlib.sha256(json.dumps(content).encode()).hexdigest()[:12]

    def game_at(self, point: Point) -> Scenario:
        """Return the scenario for one combination."""
        return self.adjusted_at(point)[0]

    def adjusted_at(self, point: Point) -> tuple[Scenario, list[str]]:
        """Return the scenario for one combination, and remarks on what was adjusted."""
        return _varied(self.scenario, dict(zip(self.axes, point, strict=True)), self.adjust)

    def call(self, point: Point) -> Callable[..., Row]:
        """Return a picklable call that solves one combination, and carries all that it needs."""
        changes = dict(zip(self.axes, point, strict=True))
        options = (self.method, self.gap, self.time_limit)
        return partial(solve_point, self.scenario, changes, *options, adjust=self.adjust)

    def table(self, rows: Mapping[Point, Row]) -> pd.DataFrame:
        """Put the rows so far in the sweep's order. A row with no result has no numbers."""
        records = [dict(zip(self.axes, p, strict=True)) | rows[p] for p in self.points if p in rows]
        table = pd.DataFrame(records, columns=[*self.axes, *COLUMNS])
        return table.astype(dict.fromkeys([*NUMBERS, "value_per_effort"], float))


def _varied(
    scenario: Scenario, changes: Mapping[str, float | None], adjust: bool
) -> tuple[Scenario, list[str]]:
    return edit(scenario, **changes) if adjust else (scenario.replace(**changes), [])


def failed_row(status: str, message: object) -> Row:
    """Return the row of a game that gave no result."""
    return dict.fromkeys(COLUMNS) | {"status": status, "message": str(message)}


def solve_point(
    scenario: Scenario,
    changes: Mapping[str, float | None],
    method: str,
    gap: float,
    time_limit: float | None,
    stop: Callable[[], bool] | None = None,
    *,
    adjust: bool = False,
) -> Row:
    """Solve one combination. One that is invalid, infeasible or too large says so in its row."""
    try:
        game, remarks = _varied(scenario, changes, adjust)
        solution = solve(game, method, gap, time_limit, stop=stop)
    except ScenarioError as error:
        statuses: dict[type, str] = {InfeasibleError: "infeasible", LimitError: "too_large"}
        return failed_row(statuses.get(type(error), "invalid"), error)
    if game.place:  # Other games never load the geographic code.
        from sagmodel.deployment.planner import _with_whole_sensors
        from sagmodel.geo._cautions import map_cautions

        if whole := _with_whole_sensors(solution, stop)._whole:
            remarks.insert(0, f"{whole.headline()} This row's numbers are the ceiling.")
        remarks += map_cautions(game)
    if solution.held_out is not None:
        remarks.append(headline(solution))
    remarks += drift_remarks(game)
    numbers = {name: getattr(solution, name) for name in (*NUMBERS, "value_per_effort")}
    return numbers | {"status": str(solution.status), "message": " ".join(remarks)}


def value_label(value: float | None) -> str:
    """Write one of a varied field's values."""
    return "no limit" if value is None else f"{value:.12g}"
