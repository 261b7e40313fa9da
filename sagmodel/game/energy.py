"""The target's energy from one time to the next: (1), with the depots of (31) and (32)."""

from typing import NamedTuple, TypeVar

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.scenario import Scenario

Amounts = TypeVar("Amounts", Floats, Integers)


class Step(NamedTuple):
    """For each of some moves: the energy gained before it, its cost, and what is then left."""

    gain: Floats
    cost: Floats
    left: Floats


def refuelled(scenario: Scenario, cell: Integers, energy: Floats) -> Floats:
    """Return the energy after a stop in each cell (from 0), by (31) and (32)."""
    gain = scenario.mask(scenario.depots)[cell] * float(scenario.refuel)
    return np.minimum(energy + gain, float((scenario.energy or 0) + scenario.refuel))


def after_move(energy: Amounts, cost: Amounts) -> Amounts:
    """Return the energy on arrival. A move is open only if this is at least 0."""
    return energy - cost


class Energy:
    """Follows the energy along feasible moves, whether or not the states carry it.

    Where it is unlimited, it stays at 0, and only the costs count.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._timetable = scenario, scenario.timetable()
        self.is_limited = scenario.energy is not None
        self.initial = float(scenario.energy or 0)

    def on_leaving(self, cell: Integers, energy: Floats) -> Floats:
        """Return what the target has when it leaves each cell, given what it came with."""
        return refuelled(self._scenario, cell, energy) if self.is_limited else energy

    def step(self, time: int, origin: Integers, destination: Integers, energy: Floats) -> Step:
        """Take moves that leave at `time`, counted from 1, between cells counted from 0."""
        leaving = self.on_leaving(origin, energy)
        cost = self._timetable(time).cost_between(origin, destination)
        return Step(
            leaving - energy, cost, after_move(leaving, cost) if self.is_limited else energy
        )
