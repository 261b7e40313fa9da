"""The scenario: one game's parameters, validated and frozen."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from sagmodel._util.arrays import Floats, Mask
from sagmodel.errors import ScenarioError, counted, quoted, unknown
from sagmodel.scenario._chance import (
    DRIFT_NUMBERS,
    Drift,
    Drop,
    Probability,
    Tracks,
    check_dropped,
    check_prior,
    implied_start_cells,
    read_drift,
    usual_evades,
)
from sagmodel.scenario._from_pandas import as_lists
from sagmodel.scenario._search import MOST_SENSORS, Search
from sagmodel.scenario.fields import (
    Amount,
    Amounts,
    Counting,
    Efficiency,
    Footprint,
    NumberSet,
    OneOrMany,
    Record,
    Switch,
    Text,
    Whole,
    check_within,
    explain,
)
from sagmodel.scenario.kinds import FIRST_NAME, KIND_FIELDS, SensorKind, is_table, split_field
from sagmodel.scenario.obstacles import blocked
from sagmodel.scenario.place import Place
from sagmodel.scenario.sizes import check_size
from sagmodel.scenario.spaces import KINDS, Graph, Grid, Hex, Space, Timetable, read_space

FORMAT = 3
"""The newest format. A scenario is written in the oldest one that has all the fields it uses."""

FORMAT_2_FIELDS = ("footprint", "no_drop", "cap", "extra_sensors", "obstacles", "place")
_FORMAT_3_FIELDS = ("prior", "drift", "evades", "dropped", "search")
CELL_LISTS = ("start_cells", "shelters", "goals", "depots")
CELL_SETS = (*CELL_LISTS, "no_drop", "obstacles")
"""The cells that the target's rules mark, and then all fields that list cells."""

SPACE_FIELDS = tuple(dict.fromkeys(name for kind in KINDS.values() for name in kind.field_names()))


class Closure(Record):
    """Cells where the target never is, from one time to another, both included."""

    cells: NumberSet
    first: Counting = Field(1, alias="from")
    last: Counting | None = Field(None, alias="to")

    def is_permanent(self, horizon: int) -> bool:
        """Tell whether the cells are closed at all times, as land is."""
        return self.first == 1 and self.last in {None, horizon}


@lru_cache(maxsize=8)
def _blocked_moves(space: Grid | Hex, obstacles: tuple[int, ...]) -> Mask:
    """Mark the blocked ones among a map's moves. Leading the target asks at every step."""
    moves, is_obstacle = space.timetable()(1), np.isin(np.arange(space.size) + 1, obstacles)
    return blocked(space, is_obstacle, moves.origin, moves.destination)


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
        α: for all cells, for each, or for each time and cell as T lists of K numbers.
    footprint
        The weight of effort at each distance from its cell, from 0 on.
    no_drop, cap
        The cells where nothing may be dropped, and the most in one cell at one time.
    extra_sensors
        Further kinds of sensor, each with a ``name`` and its own fields as above.
    obstacles
        On a map, cells that block the target, the drops, and every line that crosses them.
    place
        Where a map lies: its ``latitude``, ``longitude`` and ``cell_km``, and if wanted its
        ``step_hours`` and ``start_time``. It changes no value.
    shelters, goals, goals_shelter
        K₀, where the target is never detected; where it must end; whether those cells hide it too.
    depots, refuel
        K₁, and the energy e_f that a stop there gives.
    closures
        Cells where the target never is, as ``[{"cells": [3], "from": 2, "to": 4}]``.
    prior
        K weights on any scale, by which chance picks the start. `start_cells` may then be left out.
    drift, evades
        How a target moves that does not evade, and the probability that it does evade: 1, or 0
        if there is a drift. The forms are ``{"stay": p}``, ``{"moves": [{"from", "to",
        "probability"}]}``, ``{"east", "north", "spread"}`` in cells a step, and ``{"tracks",
        "weights"}``. The cell 0 is off the map.
    dropped
        Effort that is in place already, as ``[{"time": 2, "cell": 3, "amount": 1, "sensor": 1}]``.
    search
        The real search from which `sagmodel.plan_search` made the game. It changes no value, but a
        whole sensor is then credited only with what its range covers.
    name, notes, format
        Free text, and the version of the file format, which follows from the other fields.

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
    >>> scenario.first_search, scenario.search_times, scenario.value_of("reach")
    (3, range(3, 9), 1.0)
    >>> scenario.field_names()[3:6]
    ['space', 'horizon', 'start_cells']
    >>> sagmodel.Scenario.from_dict(scenario.to_dict()).digest() == scenario.digest()
    True
    >>> both = scenario.replace(extra_sensors=[{"name": "flare", "budget": 2}])
    >>> both.kind_labels, both.kinds[1].budget, both.with_only(1).budget
    (['1: main', '2: flare'], 2.0, 2.0)
    >>> harbour = scenario.replace(shelters=[2], goals=[4])
    >>> harbour.safe_cells, harbour.efficiency_by_cell()[:4].tolist()
    ((2, 4), [1.0, 0.0, 1.0, 0.0])
    >>> adrift = scenario.replace(prior=[0, 3, 1, 0, 0, 0, 0, 0], drift={"east": 0.5})
    >>> adrift.start_cells, adrift.evades, adrift.format
    ((2, 3), 0.0, 3)
    """

    format: Counting = 1
    name: Text = ""
    notes: Text = ""
    space: Annotated[Space, BeforeValidator(read_space)]
    horizon: Counting
    start_cells: NumberSet
    energy: Whole | None = None
    search_start: Counting = 1
    budget: OneOrMany = 1.0
    durability: Whole = 0
    efficiency: Efficiency = 1.0
    shelters: NumberSet = ()
    goals: NumberSet = ()
    goals_shelter: Switch = True
    depots: NumberSet = ()
    refuel: Whole = 0
    closures: tuple[Closure, ...] = ()
    fade: Amounts | None = None
    total_budget: Amount | None = None
    footprint: Footprint = (1.0,)
    no_drop: NumberSet = ()
    cap: Amount | None = None
    extra_sensors: tuple[SensorKind, ...] = ()
    obstacles: NumberSet = ()
    place: Place | None = None
    prior: Amounts | None = None
    drift: Annotated[Drift | None, BeforeValidator(read_drift)] = None
    evades: Probability = 1.0
    dropped: tuple[Drop, ...] = ()
    search: Search | None = None

    def __init__(self, /, **fields: Any) -> None:
        version = fields.get("format")
        if isinstance(version, int | float) and version > FORMAT:
            raise ScenarioError(
                f"format: {quoted(version)} is newer than format {FORMAT}, the newest that this "
                "version reads. Upgrade sagmodel."
            )
        for name in (*CELL_SETS[1:], "closures", "extra_sensors", "dropped"):
            if fields.get(name, ()) is None:
                del fields[name]
        check_size(fields.get("space"), fields.get("horizon"), fields.get("extra_sensors"))
        fields = as_lists(fields)
        if fields.get("start_cells") is None and (implied := implied_start_cells(fields)):
            fields["start_cells"] = implied
        if fields.get("evades") is None:
            fields["evades"] = usual_evades(fields.get("drift"))
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise explain(error) from None
        vars(self)["format"] = self._least_format()

    def _least_format(self) -> int:
        if self._has_chance or self.drift or self.dropped or self.search:
            return 3
        usual = type(self).model_fields
        is_used = (getattr(self, name) != usual[name].default for name in FORMAT_2_FIELDS)
        return 2 if any(is_used) or is_table(self.efficiency) else 1

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate `data`, the contents of a scenario file, as ``json.load`` gives them."""
        if not isinstance(data, Mapping):
            raise ScenarioError(
                f"scenario: must be an object with named fields, not {quoted(data)}"
            )
        return cls(**{str(name): value for name, value in data.items()})

    def to_dict(self, defaults: bool = False) -> dict[str, Any]:
        """Return the contents of a scenario file; with `defaults`, every field of its format."""
        version = self._least_format()
        unused = {"format", *(FORMAT_2_FIELDS if version == 1 else ())}
        unused |= {"drift", "evades", *(_FORMAT_3_FIELDS if version < 3 else ())}
        unused |= {"start_cells"} if self.prior and not defaults else set()
        data = self.model_dump(mode="json", exclude_defaults=not defaults, exclude=unused)
        data["space"] = {"kind": self.space.kind, **data["space"]}
        if self.drift or (defaults and version == 3):
            data["drift"] = self.drift and self.drift.model_dump(mode="json", exclude_none=True)
            if defaults or self.evades != usual_evades(self.drift):
                data["evades"] = self.evades
        return {"format": version, **tidied(data)}

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed, or raise `ScenarioError` if that is not valid.

        The `changes` may name the space's fields, such as ``reach=2``, those of further kinds of
        sensor, such as ``**{"extra1.budget": 2}``, and a drift's, such as ``"drift.east"``. No
        other field is adjusted to fit, except that the start cells follow a new prior, and a target
        with no drift evades.
        """
        data = self.to_dict() | {"start_cells": list(self.start_cells)}
        if changes.get("prior") is not None:
            del data["start_cells"]
        if changes.get("drift", ()) is None:
            data.pop("evades", None)
        for name, value in changes.items():
            if name.removeprefix("space.") in SPACE_FIELDS and isinstance(data["space"], dict):
                data["space"] = {**data["space"], name.removeprefix("space."): value}
            elif name in DRIFT_NUMBERS:
                data["drift"] = {
                    **dict(data.get("drift") or {}),
                    name.removeprefix("drift."): value,
                }
            elif kind := split_field(name)[0]:
                self.value_of(name)  # It refuses a kind or a field that there is not.
                data["extra_sensors"][kind - 1][split_field(name)[1]] = value
            else:
                data[name] = value
        return self.from_dict(data)

    def value_of(self, name: str) -> Any:
        """Return a field by any `name` that `replace` takes; None if this space lacks it."""
        kind, own = split_field(name)
        if name in DRIFT_NUMBERS:
            return getattr(self.drift, name.removeprefix("drift."), None)
        if not kind:
            return getattr(self.space, name, getattr(self, name, None))
        if kind > len(self.extra_sensors):
            count = len(self.extra_sensors)
            raise ScenarioError(
                f"{name}: the game has {counted(count, 'further kind')} of sensor, and so no kind "
                f"{kind} besides the main one. Add that kind first."
            )
        if own not in SensorKind.field_names():
            raise ScenarioError(f"{name}: {unknown('field', own, SensorKind.field_names())}")
        return getattr(self.extra_sensors[kind - 1], own)

    def with_only(self, kind: int) -> Self:
        """Return the game in which one `kind` of sensor, counted from 0, is the only one."""
        own = {name: getattr(self.kinds[kind], name) for name in KIND_FIELDS}
        own["dropped"] = tuple(
            drop.model_copy(update={"sensor": 1})
            for drop in self.dropped
            if drop.sensor == kind + 1
        )
        return self.model_copy(update=own | {"extra_sensors": ()}).replace()

    def digest(self) -> str:
        """Return a fingerprint of the game, which ignores its name and notes."""
        data = self.to_dict() | {"name": "", "notes": ""}
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()

    def _fingerprint(self) -> str:
        """Sum up what ties the game to its real search. Further limits on drops do not."""
        data = self.to_dict()
        for name in ("name", "notes", "cap", "no_drop"):
            data.pop(name, None)
        data.get("search", {}).pop("fingerprint", None)
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:12]

    @property
    def _is_true_to_search(self) -> bool:
        """Whether the game was made from a real search, and has not been changed since."""
        return bool(self.search and self.search.fingerprint == self._fingerprint())

    @property
    def _has_buoys(self) -> bool:
        """Whether the game was made for sensors that stay put, and have a range."""
        return bool(self.search and self.search.range_km)

    @property
    def _counts_sensors(self) -> bool:
        """Whether effort stands for real sensors: a real search's, or whole numbers at a place.

        A game with tracks is left out, since it must lead with its figure on unseen ones.
        """
        if self.place is None:
            return False
        names = ("budget", "total_budget", "cap")
        amounts = [getattr(kind, name) for kind in self.kinds for name in names]
        amounts += [drop.amount for drop in self.dropped]
        is_whole = self.search or not any(np.any(np.mod(each or 0, 1)) for each in amounts)
        has_tracks = isinstance(self.drift, Tracks) and self.evades < 1
        is_listable = all(np.max(kind.budget) <= MOST_SENSORS for kind in self.kinds)
        return bool(is_whole) and is_listable and not has_tracks

    @property
    def cells(self) -> int:
        """The number of cells, K."""
        return self.space.size

    @property
    def kinds(self) -> tuple[SensorKind, ...]:
        """All kinds of sensor. The first has the scenario's own fields."""
        own = {name: getattr(self, name) for name in KIND_FIELDS}
        return SensorKind.model_construct(name=FIRST_NAME, **own), *self.extra_sensors

    @property
    def kind_labels(self) -> list[str]:
        """A text for each kind of sensor, which is like no other and starts with its number."""
        return [f"{number}: {kind.label}" for number, kind in enumerate(self.kinds, start=1)]

    @property
    def first_search(self) -> int:
        """The first time at which any kind of sensor may be dropped."""
        return min([self.search_start, *(kind.search_start for kind in self.extra_sensors)])

    @property
    def _first_working(self) -> int:
        """The first time at which a sensor may be working, with those that are already dropped."""
        return min([self.first_search, *(drop.time for drop in self.dropped)])

    @property
    def _has_chance(self) -> bool:
        """Whether chance picks the target's start or its moves. The game is then not linear."""
        return self.prior is not None or self.evades < 1

    @property
    def search_times(self) -> range:
        """The times τ..T at which the first kind of sensor may be dropped."""
        return range(self.search_start, self.horizon + 1)

    @property
    def safe_cells(self) -> tuple[int, ...]:
        """The shelters, with the goals if they shelter too."""
        return tuple(sorted({*self.shelters, *(self.goals if self.goals_shelter else ())}))

    def mask(self, cells: Iterable[int]) -> Mask:
        """Return an array of shape (K,) that is true for some `cells`, which count from 1.

        >>> import sagmodel
        >>> sagmodel.preset("paper-4.1-tc2").mask([1, 3])[:4].tolist()
        [True, False, True, False]
        """
        marked = np.zeros(self.cells, dtype=bool)
        marked[np.fromiter(cells, dtype=int) - 1] = True
        return marked

    def closed(self) -> Mask:
        """Mark where the target may not be, by time and cell: an array of shape (T, K).

        >>> import sagmodel
        >>> closure = {"cells": [2], "from": 3, "to": 4}
        >>> sagmodel.preset("paper-4.1-tc2").replace(closures=[closure]).closed()[:5, 1].tolist()
        [False, False, True, True, False]
        """
        closed = np.tile(self.mask(self.obstacles), (self.horizon, 1))
        for closure in self.closures:
            closed[closure.first - 1 : closure.last, np.array(closure.cells, dtype=int) - 1] = True
        return closed

    def _barriers(self) -> Mask:
        """Mark the closed cells that a picture shows, by time and cell.

        A real search closes the cells that the target cannot have reached, from time 1 on.
        """
        if self.search is None:
            return self.closed()
        shown = tuple(each for each in self.closures if each.first > 1)
        return self.model_copy(update={"closures": shown}).closed()

    def timetable(self) -> Timetable:
        """Return a function from a departure time, counted from 1, to the moves that are then open.

        These are the space's moves, less those that obstacles block. Their cells count from 0, and
        their costs are in whole units of energy. Every rule of motion reads them here.

        >>> import sagmodel
        >>> moves = sagmodel.preset("paper-4.1-tc2").timetable()(1)
        >>> moves.destination[moves.origin == 0].tolist(), moves.cost[moves.origin == 0].tolist()
        ([0, 1], [0.0, 1.0])
        """
        timetable = self.space.timetable()
        if not (self.obstacles and isinstance(self.space, Grid | Hex)):
            return timetable
        moves = timetable(1)
        open_moves = moves.where(~_blocked_moves(self.space, self.obstacles))
        return lambda time: open_moves

    def budget_by_time(self) -> Floats:
        """Return the first kind's Φ in units of effort, by time: shape (T,), with 0 before τ.

        >>> import sagmodel
        >>> sagmodel.preset("paper-4.1-tc2").budget_by_time()[:4].tolist()
        [0.0, 0.0, 1.0, 1.0]
        """
        return self.kinds[0].budget_by_time(self.horizon)

    def _stocks(self) -> list[float]:
        """Return how many sensors of each kind the budgets allow over the whole search."""
        return [
            min(
                float(kind.budget_by_time(self.horizon).sum()),
                np.inf if kind.total_budget is None else kind.total_budget,
            )
            for kind in self.kinds
        ]

    def efficiency_by_cell(self, kind: int = 0) -> Floats:
        """Return α, the exposure from a unit of effort in one step, with 0 in shelters: (29).

        `kind` counts the kinds of sensor from 0. The shape is (K,), or (T, K) if α is by time.
        """
        return np.where(self.mask(self.safe_cells), 0.0, self.kinds[kind].efficiency)

    @model_validator(mode="after")
    def _check_fields_against_each_other(self) -> Self:
        if self.prior is not None:
            check_prior(self.prior, self.start_cells, self.cells)
        if self.drift:
            self.drift.check(self.space, self.horizon)
        elif self.evades < 1:
            raise ScenarioError(
                f"evades: is {self.evades:g}, but the game does not say how the target drifts when "
                "it does not evade. Add a drift, or make that 1."
            )
        check_dropped(self.dropped, self.cells, self.horizon, len(self.kinds))
        if not self.start_cells:
            raise ScenarioError("start_cells: needs at least one cell")
        for name in (*CELL_LISTS, "obstacles"):
            check_within(name, "cell", getattr(self, name), self.cells)
        if self.obstacles and not isinstance(self.space, Grid | Hex):
            raise ScenarioError(
                f"obstacles: Obstacles fit only a grid or a hex space, not a {self.space.kind}. "
                "Close those cells instead, and allow no drops in them."
            )
        if self.place:
            self.place.check(self.space, self.horizon)
        for number, kind in enumerate(self.kinds):
            kind.check(f"extra_sensors[{number}]." if number else "", self.cells, self.horizon)
        for number, closure in enumerate(self.closures, start=1):
            place, last = f"closures[{number}]", closure.last or self.horizon
            check_within(f"{place}.cells", "cell", closure.cells, self.cells)
            check_within(f"{place}.from", "time", [closure.first], self.horizon)
            check_within(f"{place}.to", "time", [last], self.horizon)
            if closure.first > last:
                raise ScenarioError(
                    f"{place}: from ({closure.first}) is after to ({last}). Swap the two times."
                )
        for number, move in enumerate(self.space.moves if isinstance(self.space, Graph) else (), 1):
            place = f"space.moves[{number}]"
            check_within(f"{place}.from", "cell", [move.origin], self.cells)
            check_within(f"{place}.to", "cell", [move.destination], self.cells)
            check_within(f"{place}.times", "time", move.times or (), self.horizon)
        return self


def tidied(value: Any) -> Any:
    """Write 1.0 as 1 throughout, as a person would."""
    if isinstance(value, dict):
        return {name: tidied(item) for name, item in value.items()}
    if isinstance(value, list):
        return [tidied(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and value < 1e15 else value
