"""A kind of sensor in arrays: how its effort works, and how much of it may be dropped."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask
from sagmodel._util.readonly import ReadOnly
from sagmodel.game.exposure import CELL, TIME, Factor, Scale, Spread
from sagmodel.game.footprints import footprint_matrix
from sagmodel.scenario import Scenario

WIDEST = 1e18
"""Larger coefficients overflow float32, and CBC takes them for infinity."""


def _lasting(scenario: Scenario, kind: int) -> Floats:
    horizon, own = scenario.horizon, scenario.kinds[kind]
    lasting = np.zeros((horizon, horizon))
    for age in range(min(own.durability + 1, horizon)):
        np.fill_diagonal(lasting[:, age:], own.fade[age] if own.fade else 1.0)
    return lasting


@dataclass(frozen=True)
class Sensor(ReadOnly):
    """One kind of sensor. Times and cells count from 0.

    Attributes
    ----------
    efficiency
        α by cell, or by time and cell; 0 in shelters.
    budget
        Φ by time; 0 before τ.
    total_budget
        The most of this kind at all times together, or None.
    lasting
        ``lasting[ξ, t]`` is the weight at time t of effort dropped at time ξ.
    footprint
        ``footprint[j, i]`` is the weight in cell i of effort dropped in cell j. With None, effort
        works in its own cell alone.
    may_drop
        The cells where it may be dropped, or None for all.
    cap
        The most in one cell at one time, or None.
    discount
        By the time and cell of a drop, the share of it that counts; None for all of it. Random
        plans in whole sensors are found with one.
    """

    efficiency: Floats
    budget: Floats
    total_budget: float | None
    lasting: Floats
    footprint: sparse.csr_array | None = None
    may_drop: Mask | None = None
    cap: float | None = None
    discount: Floats | None = None

    @classmethod
    def from_scenario(cls, scenario: Scenario, kind: int = 0) -> "Sensor":
        """Return one of the kinds that a scenario describes, counted from 0."""
        horizon, own = scenario.horizon, scenario.kinds[kind]
        lasting = _lasting(scenario, kind)
        lasting[: own.search_start - 1] = 0
        barred = (*own.no_drop, *scenario.obstacles)
        return cls(
            efficiency=scenario.efficiency_by_cell(kind),
            budget=own.budget_by_time(horizon),
            total_budget=own.total_budget,
            lasting=lasting,
            footprint=footprint_matrix(scenario, kind),
            may_drop=~scenario.mask(barred) if barred else None,
            cap=own.cap,
        )

    @classmethod
    def _from_the_first_time(cls, scenario: Scenario, kind: int) -> "Sensor":
        """Return a kind as it would work if it could be dropped before its search start."""
        return replace(cls.from_scenario(scenario, kind), lasting=_lasting(scenario, kind))

    def factors(self) -> tuple[Factor, ...]:
        """State how effort becomes exposure: it reaches out, it lasts, and it counts α times."""
        counted = () if self.discount is None else (Scale(self.discount),)
        reach = () if self.footprint is None else (Spread(self.footprint, CELL),)
        return (*counted, *reach, Spread(self.lasting, TIME), Scale(self.efficiency))

    def rescaled(self, value: float) -> tuple["Sensor", float]:
        """Return the sensor in units where `value` and its largest budget are 1, and that budget.

        Efficiencies are cut off at `WIDEST`; the certificate judges answers on the true game.
        """
        total = np.inf if self.total_budget is None else self.total_budget
        budget = np.minimum(self.budget, total)
        unit = float(budget.max()) or 1.0
        strongest = float(self.lasting.max()) or 1.0
        widest = 1.0 if self.footprint is None else float(self.footprint.max()) or 1.0
        typical = value / unit / strongest / widest or float(self.efficiency.max()) or 1.0
        sensor = replace(
            self,
            efficiency=np.minimum(self.efficiency / typical, WIDEST),
            budget=budget / unit,
            total_budget=total / unit if total < budget.sum() else None,
            lasting=self.lasting / strongest,
            footprint=None if self.footprint is None else self.footprint / widest,
            cap=None if self.cap is None or self.cap >= unit else self.cap / unit,
        )
        return sensor, unit
