"""What a picture of cells over time shows, whether it is drawn as a heatmap or as a map."""

from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.fitting import renumbering
from sagmodel.scenario.spaces import Graph
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES

RAMPS = {
    "occupancy": ("#e3eef8", "#6aaed6", "#0b4083"),
    "effort": ("#fdeedd", "#fb9a4b", "#8c2d04"),
    "effective_effort": ("#eeebf6", "#a39fcb", "#47168a"),
    "neutral": ("#e9f6f8", "#96cfe2", "#2c7aa8"),
    "difference": ("#1b5ea6", "#f0f0f0", "#b04a06"),
}
"""Single hues from light to dark, and blue against orange: safe for colour-blind readers."""

MARK = "#e6197f"
LAND, SEA, REACHED_SEA = "#b3b583", "#3d9fc052", "#e6f4f9"
"""A map's colours where its value is 0. Sea out of reach is translucent, to suit either theme."""

OPEN_SEA = "#c1e0eb"
"""The sea beneath tracks."""

TRACK_COLOURS = ("#0b4f9e", "#d55e00", "#007a59", "#b5388c", "#333333", "#8a6700")
"""For the likeliest paths, in their order."""

UNSPENT = 1e-4
"""Where no effort can help, a solver leaves under this share of the budget: it is drawn as 0."""

BADGES = {
    "start_cells": ("S", "start"),
    "shelters": ("H", "shelter"),
    "goals": ("G", "goal"),
    "depots": ("D", "depot"),
}


@dataclass(frozen=True)
class Layer:
    """Numbers by time and cell, with the name of a ramp, and any places to outline."""

    title: str
    values: Floats
    ramp: str
    marks: Mask | None = None


def solution_layers(solution: Solution) -> dict[str, Layer]:
    """Return the paper's three tables, by the name of the solution's attribute."""
    effort = solution.searcher.effort
    if effort.max() < UNSPENT * solution.game.budget.max() and solution.upper_bound == 0:
        effort = np.zeros_like(effort)
    tables = (solution.target.occupancy, effort, solution.game.exposure(effort))
    return {
        name: Layer(TABLE_TITLES[name], values, name)
        for name, values in zip(TABLE_TITLES, tables, strict=True)
    }


def difference_layers(before: Solution, after: Solution) -> list[Layer]:
    """Subtract on the cells and times of `after`; what `before` lacks counts as 0."""
    old, new = (
        np.array(list(renumbering(before.scenario.space, after.scenario.space).items())).T - 1
    )
    times = min(before.scenario.horizon, after.scenario.horizon)
    layers = []
    for first, second in zip(
        solution_layers(before).values(), solution_layers(after).values(), strict=True
    ):
        change = second.values.copy()
        change[:times, new] -= first.values[:times, old]
        change[np.abs(change) < 1e-6 * second.values.max()] = 0
        layers.append(Layer(f"{second.title}: change", change, "difference"))
    return layers


def is_sea(scenario: Scenario) -> bool:
    """Tell whether the cells tile a sea, on which their numbers say little to a reader."""
    return scenario.space.kind in {"grid", "hex"}


def badges(scenario: Scenario) -> list[str]:
    """Return each cell's letters: start, shelter, goal and depot."""
    letters = [""] * scenario.cells
    for name, (letter, _) in BADGES.items():
        for cell in getattr(scenario, name):
            letters[cell - 1] += letter
    return letters


def legend(scenario: Scenario, dashed: bool = True) -> str:
    """Explain the signs that this scenario's pictures use; `dashed` if any cell is."""
    zero = "Pale sea" if is_sea(scenario) else "The palest colour"
    sentences = [
        signs(scenario),
        "A dot: the target cannot be there.",
        f"{zero}: it can, but the value is 0.",
    ]
    if dashed:
        sentences.append("Dashed: effort where the target cannot be at that time.")
    return " ".join(sentences)


def signs(scenario: Scenario) -> str:
    """Explain the letters and crosses in this scenario's cells."""
    used = [
        f"{letter} {meaning}"
        for name, (letter, meaning) in BADGES.items()
        if getattr(scenario, name)
    ]
    if scenario.closures:
        used.append("× land, or closed at that time" if is_sea(scenario) else "× closed")
    if isinstance(scenario.space, Graph) and any(move.times for move in scenario.space.moves):
        used.append("a dashed arrow is a move at some times only")
    return f"{', '.join(used)}."
