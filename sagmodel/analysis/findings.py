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
        "A cell with less effort at work than the others would draw the target. So the searcher "
        "levels the effective effort, even where the drops themselves look ragged.",
        "the target visits the cell, and the effective effort there and in at least one other "
        "such cell is within 5% of that time's median over them",
        "effective_effort",
        level & (level.sum(axis=1, keepdims=True) > 1),
    )


def _boundary(solution: Solution) -> Finding:
    occupancy, visited = solution.target.occupancy, _visited(solution)
    been = np.cumsum(in_use(occupancy), axis=0)
    age = np.cumsum(been > 0, axis=0)
    return Finding(
        "Bias to the boundary",
        "Old drops still work in the cells that the target could reach early. Newly reached "
        "cells hold fewer of them, so the target leans towards the edge of its spread.",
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
        "A large drop covers its cell for a while. The searcher pauses there, spends elsewhere, "
        "and comes back when it runs out.",
        "an earlier drop still works in the cell, the time has a budget, and the new drop is "
        "under a tenth of the earlier effort that still works",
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
        "Effort that lasts can be laid in wait. The searcher drops some where the target is not "
        "yet, to have it working when the target arrives.",
        "effort is dropped (over 1% of that time's largest drop) where the target is not (under "
        "1% of its likeliest cell), and the target comes while that effort still works",
        "effort",
        _for_any_kind(solution, lies_in_wait),
    )
