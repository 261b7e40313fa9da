"""A slow model straight from the definitions, which shares no code with the product."""

import cmath
import itertools
import math

import numpy as np
from scipy.optimize import linprog


def _cost(space, origin, to, time):
    if space.kind == "graph":
        costs = [
            m.cost
            for m in space.moves
            if (m.origin, m.destination) == (origin, to) and (m.times is None or time in m.times)
        ]
        return min(costs, default=0 if origin == to and space.free_stay else None)
    distance = _distance(space, origin, to)
    if distance > space.reach + 1e-9:
        return None
    return math.ceil(distance**space.cost_exponent - 1e-9) if distance else 0


def _distance(space, origin, to):
    if space.kind == "graph":
        links = [{move.origin, move.destination} for move in space.moves]
        reached = {origin}
        for hops in range(space.cells):
            if to in reached:
                return hops
            reached = reached.union(*(link for link in links if link & reached))
        return math.inf
    if space.kind in {"line", "ring"}:
        return min(abs(origin - to), space.cells - abs(origin - to) if space.kind == "ring" else 99)
    (row, column), (to_row, to_column) = (divmod(c - 1, space.columns) for c in (origin, to))
    down, right = abs(row - to_row), abs(column - to_column)
    sideways = abs(column + row % 2 / 2 - to_column - to_row % 2 / 2)
    return math.hypot(down, right) if space.kind == "grid" else down + max(0, sideways - down / 2)


def is_blocked(scenario, origin, to):
    """Shift the line to each side, and clip it to each obstacle's sides. Points are complex."""
    space = scenario.space
    if origin == to or not scenario.obstacles:
        return origin in scenario.obstacles
    sides = 4 if space.kind == "grid" else 6

    def centre(cell):
        row, column = divmod(cell - 1, space.columns)
        return (
            complex(column, row) if sides == 4 else complex(column + row % 2 / 2, row * 0.75**0.5)
        )

    def meets(start, way, obstacle):
        first, last = 0.0, 1.0
        for side in range(sides):
            outward = cmath.exp(-2j * math.pi * side / sides)
            beyond, speed = ((start - centre(obstacle)) * outward).real - 0.5, (way * outward).real
            if abs(speed) < 1e-12:
                last = last if beyond < 0 else -1
            elif speed > 0:
                last = min(last, -beyond / speed)
            else:
                first = max(first, -beyond / speed)
        return first < last

    way = centre(to) - centre(origin)
    return all(
        any(meets(centre(origin) + hair * way, way, obstacle) for obstacle in scenario.obstacles)
        for hair in (1e-6j, -1e-6j)
    )


def feasible_paths(scenario):
    """List Ω straight from the definitions, with the energy on arrival at each time."""

    def is_open(cell, time):
        return cell not in scenario.obstacles and not any(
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
            if is_blocked(scenario, path[-1], to):
                continue
            if cost is not None and cost <= energy and is_open(to, time_ + 1):
                longer[*path, to] = (*levels, energy - cost)
        paths = longer
    return {
        path: levels
        for path, levels in paths.items()
        if not scenario.goals or path[-1] in scenario.goals
    }


def kinds_of(scenario):
    """List the kinds of sensor. The scenario itself has the first one's fields."""
    return [scenario, *scenario.extra_sensors]


def coefficients(scenario, path, is_in_place=False):
    """Return what a unit of each drop gives a path, by kind, time and cell. 0 is off the map."""
    shape = scenario.horizon, scenario.cells
    safe = {*scenario.shelters, *(scenario.goals if scenario.goals_shelter else ())}
    table = np.zeros((len(kinds_of(scenario)), *shape))
    for number, kind in enumerate(kinds_of(scenario)):
        alpha = np.broadcast_to(kind.efficiency, shape)
        for (time_, cell), drop in itertools.product(enumerate(path), range(1, shape[1] + 1)):
            distance = _distance(scenario.space, drop, cell) if cell else math.inf
            if cell in safe or distance - 1e-9 > len(kind.footprint) - 1:
                continue
            if not is_blocked(scenario, drop, cell):
                weight = alpha[time_, cell - 1] * kind.footprint[math.ceil(distance - 1e-9)]
                for age, fade in enumerate(kind.fade or [1] * (kind.durability + 1)):
                    if time_ - age >= (0 if is_in_place else kind.search_start - 1):
                        table[number, time_ - age, drop - 1] += weight * fade
    return table


def exposure(scenario, effort, path):
    """Compute g(φ,ω) by (3). Several kinds' efforts stand below each other."""
    return float(coefficients(scenario, path).ravel() @ np.ravel(effort))


def limits(scenario):
    """Return each limit on effort: the drops that it adds up, and the most that they may be."""
    shape, found = (len(kinds_of(scenario)), scenario.horizon, scenario.cells), []

    def limit(where, most):
        drops = np.zeros(shape)
        drops[where] = 1
        if most is not None:
            found.append((drops.ravel(), most))

    for number, kind in enumerate(kinds_of(scenario)):
        limit(number, kind.total_budget)
        idle = kind.search_start - 1
        for time_, budget in enumerate(
            [0] * idle + [*np.broadcast_to(kind.budget, shape[1] - idle)]
        ):
            limit((number, time_), budget)
            for cell in range(1, scenario.cells + 1):
                is_barred = cell in kind.no_drop or cell in scenario.obstacles
                limit((number, time_, cell - 1), 0 if is_barred else kind.cap)
    return found


def value(scenario):
    """Solve P^S over all paths and all drops."""
    rows = [[1, *-coefficients(scenario, path).ravel()] for path in feasible_paths(scenario)]
    most = [0] * len(rows) + [most for _, most in limits(scenario)]
    rows += [[0, *drops] for drops, _ in limits(scenario)]
    return -linprog([-1] + [0] * (len(rows[0]) - 1), rows, most).fun
