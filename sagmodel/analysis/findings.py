"""The paper's four findings (§4.1), each looked for in a solution by a stated rule."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.game._chains import lasting
from sagmodel.solution import Solution

IN_USE, LEVEL, BIAS, PAUSE = 0.01, 0.05, 0.1, 0.1
"""The shares that the rules below state in words."""

NOISE, UNEXPOSED = 1e-5, 1e-6
"""Below these shares of a table's largest entry, a strategy or an exposure counts as 0."""


@dataclass(frozen=True)
class Finding:
    """One finding: why it happens, the rule that detects it, and where it holds in `table`."""

    title: str
    reason: str
    rule: str
    table: str
    marks: Mask


def find_all(solution: Solution) -> list[Finding]:
    """Apply all four rules."""
    return [rule(solution) for rule in (_uniformity, _boundary, _periodic, _preallocation)]


def _visited(solution: Solution) -> Mask:
    """Mark where the target goes during the search."""
    occupancy = solution.target.occupancy
    searching = np.arange(len(occupancy)) >= solution.scenario.first_search - 1
    return in_use(occupancy) & searching[:, None]


def in_use(table: Floats) -> Mask:
    """Mark what is over 1% of its time's largest entry, which is beyond any solver's noise."""
    return np.asarray(table > IN_USE * table.max(axis=1, keepdims=True) + NOISE * table.max())


def _median(values: Floats, where: Mask) -> Floats:
    """Return each time's median over the marked cells, as a column."""
    medians = [
        np.median(row[at]) if at.any() else 0.0 for row, at in zip(values, where, strict=True)
    ]
    return np.array(medians)[:, None]


def _for_any_kind(solution: Solution, rule: Callable[[Floats, Floats, Floats], Mask]) -> Mask:
    """Mark where a rule holds for some kind of sensor.

    It is given that kind's effort, its budget by time, and the weight at each later time of effort
    dropped at each time.
    """
    game, shape = solution.game, solution.game.exposure_map.shape
    efforts, budgets = game.by_kind(solution.searcher.effort), game.by_kind(game.efforts.budget)
    afterwards = (np.triu(lasting(chain, shape), 1) for chain in game.exposure_map.chains)
    return np.asarray(np.any(list(map(rule, efforts, budgets, afterwards)), axis=0))


def _uniformity(solution: Solution) -> Finding:
    exposure = solution.game.exposure(solution.searcher.effort)
    where = _visited(solution) & (exposure > UNEXPOSED * exposure.max())
    median = _median(exposure, where)
    level = where & (np.abs(exposure - median) <= LEVEL * median)
    return Finding(
        "Uniformity",
        "The target would head for any cell with fewer working sensors than the others. So the "
        "searcher keeps them level wherever the target goes, even if the drops look ragged.",
        "the target visits it, and the sensors working there and in at least one other such cell "
        "are within 5% of that time's median over those cells",
        "effective_effort",
        level & (level.sum(axis=1, keepdims=True) > 1),
    )


def _boundary(solution: Solution) -> Finding:
    occupancy, visited = solution.target.occupancy, _visited(solution)
    been = np.cumsum(in_use(occupancy), axis=0)
    age = np.cumsum(been > 0, axis=0)
    return Finding(
        "Bias to the boundary",
        "Old sensors are still working in the cells that the target could reach early. Newly "
        "reached cells hold fewer, so the target favours the edge of the area that it can reach.",
        "the target first visits the cell at this time or the one before, and is at least 10% "
        "likelier there than in that time's median visited cell",
        "occupancy",
        visited & (age <= 2) & (occupancy >= (1 + BIAS) * _median(occupancy, visited)),
    )


def _periodic(solution: Solution) -> Finding:
    def pauses(effort: Floats, budget: Floats, afterwards: Floats) -> Mask:
        covered = afterwards.T @ in_use(effort) > 0
        return np.asarray(covered & (effort < PAUSE * (afterwards.T @ effort)) & (budget > 0))

    return Finding(
        "Periodic drops",
        "A large drop covers its cell for a while. The searcher pauses there, drops sensors "
        "elsewhere, and comes back when the old ones run out.",
        "earlier sensors still work there, the searcher has sensors to drop, and the new drop is "
        "under a tenth of those that still work",
        "effort",
        _for_any_kind(solution, pauses),
    )


def _preallocation(solution: Solution) -> Finding:
    visited = _visited(solution)

    def lies_in_wait(effort: Floats, budget: Floats, afterwards: Floats) -> Mask:
        later = afterwards @ visited > 0
        return np.asarray(in_use(effort) & ~visited & later)

    return Finding(
        "Pre-allocation",
        "Sensors that last can be dropped ahead of the target. The searcher puts some where the "
        "target is not yet, so that they are working when it arrives.",
        "sensors are dropped there (over 1% of that time's largest drop), the target is not there "
        "(under 1% of its likeliest cell), and it comes while those sensors still work",
        "effort",
        _for_any_kind(solution, lies_in_wait),
    )
