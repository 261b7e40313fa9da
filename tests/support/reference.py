"""A slow model straight from the definitions, which shares no code with the product."""

import itertools
import math

import numpy as np


def _cost(space, origin, to, time):
    if space.kind == "graph":
        costs = [
            m.cost
            for m in space.moves
            if (m.origin, m.destination) == (origin, to) and (m.times is None or time in m.times)
        ]
        return min(costs, default=0 if origin == to and space.free_stay else None)
    if space.kind in {"line", "ring"}:
        distance = min(
            abs(origin - to), space.cells - abs(origin - to) if space.kind == "ring" else 99
        )
    else:
        (row, column), (to_row, to_column) = (divmod(c - 1, space.columns) for c in (origin, to))
        down, right = abs(row - to_row), abs(column - to_column)
        sideways = abs(column + row % 2 / 2 - to_column - to_row % 2 / 2)
        distance = (
            math.hypot(down, right) if space.kind == "grid" else down + max(0, sideways - down / 2)
        )
    if distance > space.reach + 1e-9:
        return None
    return math.ceil(distance**space.cost_exponent - 1e-9) if distance else 0


def feasible_paths(scenario):
    """List Ω straight from the definitions, with the energy on arrival at each time."""

    def is_open(cell, time):
        return not any(
            cell in c.cells and c.first <= time <= (c.last or time) for c in scenario.closures
        )

    initial = math.inf if scenario.energy is None else scenario.energy
    paths = {(cell,): (initial,) for cell in scenario.start_cells if is_open(cell, 1)}
    for time_ in range(1, scenario.horizon):
        longer = {}
        for (path, levels), to in itertools.product(paths.items(), range(1, scenario.cells + 1)):
            energy = min(
                levels[-1] + scenario.refuel * (path[-1] in scenario.depots),
                initial + scenario.refuel,
            )
            cost = _cost(scenario.space, path[-1], to, time_)
            if cost is not None and cost <= energy and is_open(to, time_ + 1):
                longer[*path, to] = (*levels, energy - cost)
        paths = longer
    return {
        path: levels
        for path, levels in paths.items()
        if not scenario.goals or path[-1] in scenario.goals
    }


def exposure(scenario, effort, path):
    """Compute g(φ,ω) by (3)."""
    alpha = np.broadcast_to(scenario.efficiency, scenario.cells)
    fade = scenario.fade or [1] * (scenario.durability + 1)
    safe = {*scenario.shelters, *(scenario.goals if scenario.goals_shelter else ())}
    return sum(
        alpha[cell - 1] * weight * effort[time_ - age][cell - 1]
        for time_, cell in enumerate(path)
        for age, weight in enumerate(fade)
        if time_ - age >= scenario.search_start - 1 and cell not in safe
    )
