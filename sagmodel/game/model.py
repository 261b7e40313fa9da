"""The game: the target's state graph, and the searcher's kinds of sensor."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask
from sagmodel._util.readonly import ReadOnly, read_only
from sagmodel.game._chains import final_weights
from sagmodel.game._chance_graph import build_target_graph
from sagmodel.game._dropped import dropped_exposure
from sagmodel.game.efforts import EffortSet
from sagmodel.game.exposure import ExposureMap
from sagmodel.game.sensors import WIDEST, Sensor
from sagmodel.game.states import StateGraph
from sagmodel.scenario import Scenario

Table = TypeVar("Table", bound=NDArray[Any])

_SHARED_FIELDS = ("efficiency", "budget", "lasting", "footprint", "may_drop", "cap", "discount")
"""A game has these of its first sensor's fields under the same names."""


@dataclass(frozen=True)
class Game(ReadOnly):
    """A scenario in arrays. Solvers and best replies see `graph`, `exposure_map` and `efforts`.

    Times and cells count from 0. An exposure or a distribution has the shape (T, K). An effort has
    (kinds × T, K), with the kinds of sensor below each other. Make a game with `from_scenario`, or
    with `of`.

    Attributes
    ----------
    graph
        The target's states, and the moves between them.
    efficiency, budget, stock, lasting, footprint, may_drop, cap, discount
        The fields of the first `Sensor`, with `stock` for its total budget.
    extra_sensors
        The further kinds.
    dropped
        The exposure from effort that is in place already, or None.

    Examples
    --------
    >>> import sagmodel
    >>> from sagmodel.game import Game
    >>> game = Game.from_scenario(sagmodel.preset("paper-4.1-tc2"))
    >>> game.exposure(game.efforts.spread(game.useful())).shape
    (8, 8)
    """

    graph: StateGraph
    efficiency: Floats
    budget: Floats
    stock: float | None
    lasting: Floats
    footprint: sparse.csr_array | None = None
    may_drop: Mask | None = None
    cap: float | None = None
    discount: Floats | None = None
    extra_sensors: tuple[Sensor, ...] = ()
    _first_sensor: Sensor | None = field(default=None, repr=False, compare=False)
    """It has whatever the first kind has beyond the fields above."""
    dropped: Floats | None = None

    @classmethod
    def from_scenario(cls, scenario: Scenario) -> "Game":
        """Build the state graph and the sensors."""
        sensors = [Sensor.from_scenario(scenario, kind) for kind in range(len(scenario.kinds))]
        return cls.of(build_target_graph(scenario), sensors, dropped_exposure(scenario))

    @classmethod
    def of(
        cls, graph: StateGraph, sensors: Sequence[Sensor], dropped: Floats | None = None
    ) -> "Game":
        """Join a state graph, one or more kinds of sensor, and any exposure that is in place."""
        first, *others = sensors
        shared = {name: getattr(first, name) for name in _SHARED_FIELDS}
        return cls(
            graph,
            stock=first.total_budget,
            extra_sensors=tuple(others),
            _first_sensor=first,
            dropped=dropped,
            **shared,
        )

    def with_sensors(self, sensors: Sequence[Sensor]) -> "Game":
        """Return the same game with other sensors to drop."""
        return self.of(self.graph, sensors, self.dropped)

    @cached_property
    def sensors(self) -> tuple[Sensor, ...]:
        """All kinds of sensor."""
        shared = {name: getattr(self, name) for name in _SHARED_FIELDS}
        shared["total_budget"] = self.stock
        first = replace(self._first_sensor, **shared) if self._first_sensor else Sensor(**shared)
        return first, *self.extra_sensors

    @cached_property
    def exposure_map(self) -> ExposureMap:
        """The linear map from effort to exposure."""
        chains = tuple(sensor.factors() for sensor in self.sensors)
        return ExposureMap(chains, (self.graph.horizon, self.graph.cells))

    @cached_property
    def efforts(self) -> EffortSet:
        """The efforts that the searcher may choose."""
        return EffortSet.of(self.sensors, self.graph.cells)

    def exposure(self, effort: Floats) -> Floats:
        """Return the effective effort α_i Σ_ξ φ(i,ξ), the terms of (3), with `dropped` added."""
        exposure = self.exposure_map(effort)
        return exposure if self.dropped is None else exposure + self.dropped

    def worth(self, occupancy: Floats) -> Floats:
        """Return what a unit of effort yields against a distribution: the left side of (14)."""
        return self.exposure_map.adjoint(occupancy)

    def by_kind(self, effort: Table) -> Table:
        """Cut a table with a row for each time of each kind into one by kind, time and cell."""
        return cast(Table, effort.reshape(len(self.sensors), self.graph.horizon, -1))

    def drops_at(self, sites: Iterable[tuple[int, int]], kind: int) -> Mask:
        """Mark one kind's drops at some times and cells, which count from 1 here."""
        marked = np.zeros(self.efforts.allowed.shape, dtype=bool)
        for time, cell in sites:
            self.by_kind(marked)[kind, time - 1, cell - 1] = True
        return marked

    def on_target(self) -> Mask:
        """Mark the possible drops in cells where the target can then be, and be detected.

        Where all such cells of a time are barred, mark its useful drops.
        """
        reachable, chains = self.graph.reachable, self.exposure_map.chains
        exposed = [
            reachable & (final_weights(each, self.exposure_map.shape) > 0) for each in chains
        ]
        direct = np.concatenate(exposed) & self.efforts.allowed
        is_barred = np.concatenate(exposed).any(axis=1) & ~direct.any(axis=1)
        return np.where(is_barred.reshape(-1, 1), self.useful(), direct) & self.efforts.possible()

    def useful(self) -> Mask:
        """Mark the drops that are possible and can meet the target, at once or later."""
        return self._useful

    @cached_property
    def _useful(self) -> Mask:
        return read_only(self.efforts.possible() & self.exposure_map.reaching(self.graph.reachable))

    @cached_property
    def exposure_matrix(self) -> sparse.csr_array:
        """The exposure map for the linear programs: a column for each useful drop."""
        return self.exposure_map.matrix(self.useful())

    def within_budget(self, effort: Floats) -> Floats:
        """Return `EffortSet.repair` of an effort, for which (2) holds."""
        return self.efforts.repair(effort)

    def spread(self, where: Mask) -> Floats:
        """Spread each time's budget evenly over the marked cells."""
        return self.efforts.spread(where)

    def spending(self, prices: Floats) -> Floats:
        """Return the best amounts by time, if a unit is worth its time's price in every cell."""
        return np.asarray(self.efforts.best_reply(prices[:, None]).sum(axis=1))

    def normalised(self, value: float) -> tuple["Game", float | Floats]:
        """Return the game in units where `value` and each kind's largest budget are 1.

        Solvers' tolerances are absolute, so without this the units would change the answer. An
        effort for that game, times the second result, is an effort for this one.
        """
        sensors, units = zip(*(sensor.rescaled(value) for sensor in self.sensors), strict=True)
        unit = self.efforts.by_row(np.array(units))[:, None] if self.extra_sensors else units[0]
        dropped = self.dropped
        if dropped is not None and value > 0:
            dropped = np.minimum(dropped / value, WIDEST)
        return Game.of(self.graph, sensors, dropped), unit
