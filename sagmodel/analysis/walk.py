"""Follow the target one step at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Integers
from sagmodel.errors import ScenarioError
from sagmodel.game.energy import Energy
from sagmodel.game.routes import cells_of
from sagmodel.scenario.spaces import Space
from sagmodel.solution import Solution

_NO_PATH_TO_CHOOSE = (
    "In this game chance picks the target's start or its moves, so nobody can play the target. "
    "Let it evade and pick its own start, or play the searcher."
)


@dataclass(frozen=True)
class Walk:
    """The start of a path, against a solution's effort.

    Attributes
    ----------
    energy
        What is left, after any refuelling in the last cell; None if there is no limit.
    exposure
        The terms of g(φ,ω) in (3), one for each step so far.
    options
        The energy cost of each next cell from which a feasible path goes on.
    """

    energy: float | None
    exposure: tuple[float, ...]
    options: dict[int, float]


def walk(solution: Solution, cells: Sequence[int]) -> Walk:
    """Take the given cells in turn, from time 1."""
    scenario, graph = solution.scenario, solution.game.graph
    if scenario._has_chance:
        raise ScenarioError(f"path: {_NO_PATH_TO_CHOOSE}")
    rule, exposure = Energy(scenario), solution.game.exposure(solution.searcher.effort)
    states: Integers = np.arange(graph.starts)
    costs, arrivals = np.zeros(graph.starts), np.full(graph.starts, rule.initial)
    energy, met = rule.initial, []
    for time, cell in enumerate(cells, start=1):
        if cell not in cells_of(graph, states):
            raise ScenarioError(
                f"path: The target cannot go to cell {cell} at time {time}. Choose another cell."
            )
        choice = cells_of(graph, states).index(cell)
        met.append(float(exposure[time - 1, cell - 1]))
        here, energy = states[choice], float(arrivals[choice])
        states = graph.head[graph.first_arc[here] : graph.first_arc[here + 1]]
        origin, arrived = np.full(len(states), cell - 1), np.full(len(states), energy)
        gains, costs, arrivals = rule.step(time, origin, graph.site[states] % graph.cells, arrived)
        energy += float(gains.max(initial=0))
    return Walk(
        energy if rule.is_limited else None,
        tuple(met),
        dict(zip(cells_of(graph, states), costs.tolist(), strict=True)),
    )


def feasible_start(solution: Solution, cells: Sequence[int]) -> tuple[tuple[int, ...], Walk]:
    """Return as much of a path as is feasible in this game, and the walk along that."""
    start = tuple(cells[: solution.scenario.horizon])
    while True:
        try:
            return start, walk(solution, start)
        except ScenarioError:
            start = start[:-1]


def by_direction(space: Space, origin: int, cells: Iterable[int]) -> dict[tuple[int, int], int]:
    """Find the nearest of some cells along each of a map's straight lines from `origin`.

    A direction is the signs of a step to the right and down; (0, 0) is staying.
    """
    positions = space.positions()
    slope = np.sqrt(3) if space.kind == "hex" else 1.0
    steps = {cell: positions[cell - 1] - positions[origin - 1] for cell in cells}
    found: dict[tuple[int, int], int] = {}
    for cell in sorted(steps, key=lambda cell: np.hypot(*steps[cell])):
        right, down = steps[cell]
        is_vertical = right == 0 and space.kind != "hex"
        if down == 0 or is_vertical or np.isclose(abs(down), slope * abs(right)):
            found.setdefault((int(np.sign(right)), int(np.sign(down))), cell)
    return found
