"""What a picture of cells over time shows, whether it is drawn as a heatmap or as a map."""

from dataclasses import dataclass, replace

import numpy as np

from sagmodel._util.arrays import Floats, Mask
from sagmodel.charts._palette import THEMED_RAMPS, THEMES
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.scenario.edits.fitting import renumbering
from sagmodel.scenario.spaces import Graph
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES

RAMPS = THEMED_RAMPS["light"]
"""The light theme's ramps, which files use too."""

MARK = "#e6197f"
LAND, SEA, REACHED_SEA = (THEMES["light"][name] for name in ("land", "far", "sea"))
"""A light map's colours where its value is 0: land, and sea out of the target's reach and in it."""

OPEN_SEA = REACHED_SEA
"""The sea beneath tracks."""

TRACK_COLOURS = ("#1769c9", "#00838f", "#8250c8", "#2e7d32", "#b5388c", "#666c78")
"""For the likeliest paths, in their order. None is orange, which is for sensors."""

_WORDS = {
    "occupancy": ("Where the target goes", "Chance that it is in the cell"),
    "effort": ("Where to drop sensors", "Sensors dropped (effort φ); 0.5 is half a sensor"),
    "effective_effort": (
        "Where sensors are working",
        "Sensors at work, weighted by efficiency (effective effort)",
    ),
}
"""Each table's title on a screen, and what one of its numbers means."""

UNSPENT = 1e-4
"""Where no effort can help, a solver leaves under this share of the budget: it is drawn as 0."""

_MOST_MARKED_STARTS = 4

BADGES = {
    "start_cells": ("S", "start"),
    "shelters": ("H", "shelter"),
    "goals": ("G", "goal"),
    "depots": ("D", "depot"),
    "no_drop": ("N", "no drops"),
}


@dataclass(frozen=True)
class Layer:
    """Numbers by time and cell, with the name of a ramp, and any places to outline.

    Attributes
    ----------
    note
        What a number means, for a line under the title.
    marked
        What an outline means, for the legend.
    unit
        How numbers are written: ``percent``, ``points`` for a difference of chances, or
        ``printed`` for the paper's three decimals. The target's chances need not say so.
    """

    title: str
    values: Floats
    ramp: str
    marks: Mask | None = None
    note: str = ""
    marked: str = "marked"
    unit: str = ""


def solution_layers(solution: Solution) -> dict[str, Layer]:
    """Return the paper's three tables, by the name of the solution's attribute."""
    game, effort = solution.game, drawn_effort(solution)
    tables = (solution.target.occupancy, game.by_kind(effort).sum(axis=0), game.exposure(effort))
    return {
        name: Layer(title, values, name, note=note, unit="percent" * (name == "occupancy"))
        for (name, (title, note)), values in zip(_WORDS.items(), tables, strict=True)
    }


def _filed_layers(solution: Solution) -> dict[str, Layer]:
    """Return the three tables and each kind's drops, by the titles that they have in files."""
    scenario = solution.scenario
    filed = [(TABLE_TITLES[name], layer) for name, layer in solution_layers(solution).items()]
    if scenario.extra_sensors:
        titles = kind_titles(scenario, TABLE_TITLES["effort"])
        filed[2:2] = zip(titles, shown_layers(solution)[1:-1], strict=True)
    return dict(filed)


def drawn_effort(solution: Solution) -> Floats:
    """Return the effort, or none at all if it is only a solver's trace in a game of value 0."""
    effort, budget = solution.searcher.effort, solution.game.efforts.budget
    is_idle = effort.max() < UNSPENT * budget.max() and solution.upper_bound == 0
    return np.zeros_like(effort) if is_idle else effort


def kind_layers(
    scenario: Scenario, title: str, effort: Floats, marks: Mask | None = None
) -> list[Layer]:
    """Return a layer for each kind of sensor, from tables with a row for each time of each kind."""
    rows = [slice(at, at + scenario.horizon) for at in range(0, len(effort), scenario.horizon)]
    return [
        Layer(own, effort[part], "effort", None if marks is None else marks[part])
        for own, part in zip(kind_titles(scenario, title), rows, strict=True)
    ]


def kind_titles(scenario: Scenario, title: str) -> list[str]:
    """Return a title for each kind of sensor. The only kind needs no label."""
    return (
        [f"{title} ({label})" for label in scenario.kind_labels]
        if scenario.extra_sensors
        else [title]
    )


def shown_layers(solution: Solution) -> list[Layer]:
    """Return where the target goes, each kind's drops, and where sensors are working."""
    occupancy, effort, effective = solution_layers(solution).values()
    drops = kind_layers(solution.scenario, effort.title, drawn_effort(solution))
    return [occupancy, *(replace(layer, note=effort.note) for layer in drops), effective]


def plan_layers(solution: Solution, effort: Floats, kind: int) -> list[Layer]:
    """Return one kind's part of a visitor's plan, to paint on, and the effect of the whole."""
    own = kind_layers(solution.scenario, "Where you drop sensors", effort)[kind]
    of_all = " (all kinds)" * bool(solution.scenario.extra_sensors)
    return [
        replace(own, note="Paint here; 0.5 is half a sensor"),
        Layer(
            f"Where your sensors are working{of_all}",
            solution.game.exposure(effort),
            "effective_effort",
            note=_WORDS["effective_effort"][1],
        ),
    ]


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
        unit = "points" if second.ramp == "occupancy" else ""
        note = f"{'Points of chance' if unit else 'Sensors'} more (+) or fewer (−) than before"
        layers.append(Layer(f"{second.title}: change", change, "difference", note=note, unit=unit))
    return layers


def is_sea(scenario: Scenario) -> bool:
    """Tell whether the cells tile a sea, on which their numbers say little to a reader."""
    return scenario.space.kind in {"grid", "hex"}


def badges(scenario: Scenario, kind: int | None = None) -> list[str]:
    """Return each cell's letters: start, shelter, goal, depot, and no drops of one kind or any."""
    letters = [""] * scenario.cells
    for name, (letter, _) in BADGES.items():
        for cell in _marked(scenario, name, kind):
            letters[cell - 1] += letter
    return letters


def _has_no_clear_start(scenario: Scenario) -> bool:
    """Tell whether the start cells say little: a prior has many, or the tracks have their own."""
    if isinstance(scenario.drift, Tracks) and scenario.evades == 0:
        return True
    return bool(scenario.prior) and len(scenario.start_cells) > _MOST_MARKED_STARTS


def _marked(scenario: Scenario, name: str, kind: int | None = None) -> set[int]:
    if name == "start_cells" and _has_no_clear_start(scenario):
        return set()
    kinds = scenario.kinds if kind is None else [scenario.kinds[kind]]
    owners = kinds if name == "no_drop" else [scenario]
    return {cell for owner in owners for cell in getattr(owner, name)}


def legend(scenario: Scenario, dashed: bool = True) -> str:
    """Explain the signs that this scenario's pictures use; `dashed` if any cell is."""
    sentences = [
        signs(scenario),
        "A dot: the target cannot be there.",
        "Plain grey: it can, but the value is 0.",
    ]
    if dashed:
        sentences.append("Dashed: sensors where the target cannot be at that time.")
    return " ".join(sentences)


def signs(scenario: Scenario) -> str:
    """Explain the letters and crosses in this scenario's cells."""
    used = [
        f"{letter} {meaning}"
        for name, (letter, meaning) in BADGES.items()
        if _marked(scenario, name)
    ]
    if scenario.extra_sensors and _marked(scenario, "no_drop"):
        used[-1] += " of some kind"
    if scenario._barriers().any():
        used.append("× land, or closed at that time" if is_sea(scenario) else "× closed")
    if isinstance(scenario.space, Graph) and any(move.times for move in scenario.space.moves):
        used.append("a dashed arrow is a move at some times only")
    coast = f" The thin line is the true coast, and north is up. {CREDIT}" if scenario.place else ""
    return f"{', '.join(used)}.{coast}"
