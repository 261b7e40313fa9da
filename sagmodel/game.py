"""The game as solvers see it: a state graph, and a linear map from effort to exposure."""

from dataclasses import dataclass, replace

import numpy as np

from sagmodel.arrays import Floats, Mask, cleaned, ratio
from sagmodel.motion import build_state_graph
from sagmodel.scenario import Scenario
from sagmodel.states import StateGraph

WIDEST = 1e18
"""Larger coefficients overflow float32, and CBC takes them for infinity."""


@dataclass(frozen=True)
class Game:
    """A scenario in arrays. Tables are indexed by time and then cell, both from 0.

    Attributes
    ----------
    efficiency
        α by cell, 0 in shelters.
    budget
        Φ by time, 0 before τ.
    stock
        The cap on all effort together, or None.
    lasting
        ``lasting[ξ, t]`` is the weight at time t of effort dropped at time ξ.
    """

    graph: StateGraph
    efficiency: Floats
    budget: Floats
    stock: float | None
    lasting: Floats

    @classmethod
    def from_scenario(cls, scenario: Scenario) -> "Game":
        """Build the state graph and the exposure map."""
        horizon = scenario.horizon
        lasting = np.zeros((horizon, horizon))
        for age in range(min(scenario.durability + 1, horizon)):
            np.fill_diagonal(lasting[:, age:], scenario.fade[age] if scenario.fade else 1.0)
        lasting[: scenario.search_start - 1] = 0
        return cls(
            build_state_graph(scenario),
            scenario.efficiency_by_cell(),
            scenario.budget_by_time(),
            scenario.total_budget,
            lasting,
        )

    def exposure(self, effort: Floats) -> Floats:
        """Return the effective effort, α_i Σ_ξ φ(i,ξ): the terms of (3)."""
        return self.efficiency * (self.lasting.T @ effort)

    def worth(self, occupancy: Floats) -> Floats:
        """Return what a unit of effort yields against a distribution: the left side of (14)."""
        return self.efficiency * (self.lasting @ occupancy)

    def useful(self) -> Mask:
        """Mark where effort can meet the target, at once or later (pre-allocation)."""
        meets = (self.lasting > 0).astype(float) @ self.graph.reachable > 0
        return meets & (self.efficiency > 0) & (self.budget > 0)[:, None] & (self.stock != 0)

    def within_budget(self, effort: Floats) -> Floats:
        """Clip negatives and scale down what is over budget, so that (2) holds."""
        effort = cleaned(effort)
        spent = effort.sum(axis=1)
        effort *= ratio(np.minimum(spent, self.budget), spent)[:, None]
        if self.stock is not None and effort.sum() > self.stock:
            effort *= self.stock / effort.sum()
        return effort

    def spread(self, where: Mask) -> Floats:
        """Spread each time's budget evenly over the marked cells."""
        return self.within_budget(where * ratio(self.budget, where.sum(axis=1))[:, None])

    def spending(self, prices: Floats) -> Floats:
        """Return the best amounts by time at these prices ν: a stock goes to the dearest first."""
        if self.stock is None:
            return self.budget
        order = np.argsort(-prices, kind="stable")
        before = np.concatenate([[0], np.cumsum(self.budget[order])[:-1]])
        spending = np.empty_like(self.budget)
        spending[order] = np.clip(self.stock - before, 0, self.budget[order])
        return spending

    def normalised(self, value: float) -> tuple["Game", float]:
        """Return the game in units where `value` and the largest budget are 1, and that budget.

        Solvers' tolerances are absolute, so without this the units would change the answer.
        Efficiencies are capped at `WIDEST`; the certificate judges answers on the true game.
        """
        budget = self.budget if self.stock is None else np.minimum(self.budget, self.stock)
        unit, strongest = float(budget.max()) or 1.0, float(self.lasting.max()) or 1.0
        binds = self.stock is not None and self.stock < budget.sum()
        typical = value / unit / strongest or float(self.efficiency.max()) or 1.0
        return replace(
            self,
            efficiency=np.minimum(self.efficiency / typical, WIDEST),
            budget=budget / unit,
            stock=self.stock / unit if self.stock is not None and binds else None,
            lasting=self.lasting / strongest,
        ), unit
