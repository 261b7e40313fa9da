"""The slow model of format 3, which lists all that chance can do. It shares no product code."""

import math
from collections import Counter

import numpy as np
from scipy.optimize import linprog

from tests.support.reference import _cost, coefficients, feasible_paths, is_blocked, limits


def _is_open(scenario, cell, time):
    return cell not in scenario.obstacles and not any(
        cell in c.cells and c.first <= time <= (c.last or time) for c in scenario.closures
    )


def _next_cells(scenario, cell, time):
    """Return the chance of each cell at the next time. 0 is off the map."""
    drift, chances = scenario.drift, Counter()
    if cell == 0:
        return {0: 1}
    if hasattr(drift, "stay"):
        others = [
            to
            for to in range(1, scenario.cells + 1)
            if to != cell
            and _cost(scenario.space, cell, to, time) is not None
            and not is_blocked(scenario, cell, to)
            and _is_open(scenario, to, time + 1)
        ]
        chances.update({to: (1 - drift.stay) / len(others) for to in others})
    elif hasattr(drift, "moves"):
        for move in drift.moves:
            if move.origin == cell and _is_open(scenario, move.destination, time + 1):
                chances[move.destination] += move.probability
    else:  # A current with no spread, along a line or a ring.
        whole = math.floor(drift.east)
        for step, chance in ((whole, whole + 1 - drift.east), (whole + 1, drift.east - whole)):
            chances[_carried(scenario, cell, step, time + 1)] += chance
    chances[cell] += 1 - sum(chances.values())
    return {to: chance for to, chance in chances.items() if chance > 1e-12}


def _carried(scenario, cell, step, arrival):
    for _ in range(abs(step)):
        ahead = cell + (1 if step > 0 else -1)
        if scenario.space.kind == "ring":
            ahead = (ahead - 1) % scenario.cells + 1
        if not 1 <= ahead <= scenario.cells:
            return 0
        if not _is_open(scenario, ahead, arrival):
            break
        cell = ahead
    return cell


def drifting_paths(scenario):
    """Return the probability of each path of a target that drifts."""
    if hasattr(scenario.drift, "tracks"):
        weights, paths = scenario.drift.weights or [1] * len(scenario.drift.tracks), Counter()
        for track, weight in zip(scenario.drift.tracks, weights, strict=True):
            paths[track] += weight / sum(weights)
        return +paths
    starts = [cell for cell in scenario.start_cells if _is_open(scenario, cell, 1)]
    weights = {(cell,): scenario.prior[cell - 1] if scenario.prior else 1 for cell in starts}
    paths = {path: weight / sum(weights.values()) for path, weight in weights.items()}
    for time in range(1, scenario.horizon):
        paths = {
            (*path, to): before * chance
            for path, before in paths.items()
            for to, chance in _next_cells(scenario, path[-1], time).items()
        }
    return paths


def outcomes(scenario):
    """List all that chance can do: its probability, and the paths that the target may then pick."""
    found = []
    if scenario.evades < 1:
        drifting = drifting_paths(scenario).items()
        found += [((1 - scenario.evades) * chance, [path]) for path, chance in drifting]
    if scenario.evades > 0:
        paths = list(feasible_paths(scenario))
        if scenario.prior is None:
            return [*found, (scenario.evades, paths)]
        for cell in scenario.start_cells:
            chance = scenario.evades * scenario.prior[cell - 1] / sum(scenario.prior)
            found.append((chance, [path for path in paths if path[0] == cell]))
    return found


def _terms(scenario):
    """Return the outcomes' probabilities, and each path's outcome, coefficients and constant."""
    listed = outcomes(scenario)
    paths = [(number, path) for number, (_, own) in enumerate(listed) for path in own]
    in_place = []
    for _, path in paths:
        table = coefficients(scenario, path, is_in_place=True) if scenario.dropped else None
        met = (d.amount * table[d.sensor - 1, d.time - 1, d.cell - 1] for d in scenario.dropped)
        in_place.append(sum(met))
    rows = np.array([coefficients(scenario, path).ravel() for _, path in paths])
    chances, owners = [chance for chance, _ in listed], [number for number, _ in paths]
    return np.array(chances), np.array(owners), rows, np.array(in_place, dtype=float)


def _least(owners, exposures):
    return np.array([exposures[owners == number].min() for number in range(owners.max() + 1)])


def guarantee(scenario, effort):
    """Return −ln of the chance of a miss, when the target picks its best path in each outcome."""
    chances, owners, rows, in_place = _terms(scenario)
    return -math.log(chances @ np.exp(-_least(owners, rows @ np.ravel(effort) + in_place)))


def miss_bounds(scenario, rounds=40):
    """Bracket the least chance of a miss, by linear programs over tangents to exp(−exposure)."""
    chances, owners, rows, in_place = _terms(scenario)
    count, drops = len(chances), rows.shape[1]
    each, none = np.eye(count), np.zeros((count, count))
    matrix = [np.hstack([-rows, each[owners], none[owners]])]
    matrix += [np.append(row, np.zeros(2 * count))[None] for row, _ in limits(scenario)]
    most = [in_place, [most for _, most in limits(scenario)]]
    cost, points, best = np.append(np.zeros(drops + count), chances), np.zeros(count), 1.0
    for _ in range(rounds):
        slope = np.exp(-points)
        matrix.append(np.hstack([np.zeros((count, drops)), -each * slope, -each]))
        most.append(-slope * (1 + points))
        answer = linprog(cost, np.vstack(matrix), np.concatenate(most))
        points = answer.x[drops : drops + count]
        best = min(best, chances @ np.exp(-_least(owners, rows @ answer.x[:drops] + in_place)))
        if best - answer.fun < 1e-6:
            break
    return answer.fun, best
