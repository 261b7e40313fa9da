"""The player, which acts a solved search out in the browser, and the data that it needs."""

import zlib
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask, packed
from sagmodel._util.assets import assets
from sagmodel.analysis._sampling import random_states
from sagmodel.analysis.findings import in_use
from sagmodel.charts._framing import opening_time
from sagmodel.charts._palette import THEMES
from sagmodel.charts.board import _geometry
from sagmodel.charts.layers import BADGES, badges, drawn_effort, shown_layers
from sagmodel.charts.places import place_data
from sagmodel.game._chains import lasting
from sagmodel.game.energy import Energy
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits

_SHARED = assets("charts", "shades.js", "coast.js", "place.js")
_OWN = assets("charts", "player_search.js", "player_words.js", "player_draw.js", "player.js")

SCRIPT = f"const Player = (() => {{\n{_SHARED}{_OWN}return Player;\n}})();\n"
"""It defines the class ``Player`` alone, whose ``update`` takes the result of `player_data`."""

STYLE = assets("charts", "controls.css", "player.css")

PATHS = 300
"""So many paths are drawn from the target's strategy, and the browser draws among those.

At best play all the paths in use have the same exposure, so this sample adds no bias to the tally.
"""

LEVELS = 2**16 - 1
"""What is only drawn is sent as a whole number up to this. Chances of detection are sent whole."""

LONGEST_WHOLE_LINE = 24
"""A longer line is zoomed, as a map is."""


def player_data(solution: Solution, paths: int = PATHS) -> dict[str, Any]:
    """Describe a solution for the player. Cells and times count from 0."""
    scenario, game = solution.scenario, solution.game
    occupancy, drops = solution.target.occupancy, game.by_kind(drawn_effort(solution))
    cells, counts = _sample(solution, paths)
    exposure = game.exposure(solution.searcher.effort)[np.arange(scenario.horizon), cells]
    top = float(drops.max()) or 1.0
    happenings = in_use(occupancy) | in_use(np.sum(drops, axis=0))
    return {
        **_geometry(scenario.space),
        "isLine": scenario.space.kind == "line",
        "times": scenario.horizon,
        "firstSearch": scenario.first_search - 1,
        "still": still_time(solution) - 1,
        "inView": _in_view(scenario, np.asarray(happenings.any(axis=0)), cells),
        "badges": badges(scenario),
        "meanings": dict(BADGES.values()),
        "closed": packed(scenario.closed(), "u1"),
        "place": place_data(scenario),
        "credit": CREDIT if scenario.place else "",
        "themes": THEMES,
        "levels": LEVELS,
        "occupancy": packed(np.rint(occupancy * LEVELS), "<u2"),
        "largestDrop": top,
        "kinds": [
            {
                "drops": packed(np.rint(own / top * LEVELS), "<u2"),
                "life": _strength_by_age(lasting(chain, occupancy.shape), kind.search_start - 1),
                "range": len(kind.footprint) - 1,
            }
            for own, chain, kind in zip(
                drops, game.exposure_map.chains, scenario.kinds, strict=True
            )
        ],
        "counts": counts.tolist(),
        "cells": packed(cells, "<u4"),
        "chances": packed(-np.expm1(-exposure), "<f4"),
        "energy": None if scenario.energy is None else packed(_energy(scenario, cells), "<f4"),
        "computed": {
            "share": solution.detection_probability,
            "text": digits.percent_between(solution.lower_bound, solution.upper_bound),
        },
        # A page that is redrawn sends the data again, and the same search must play on.
        "id": f"{scenario.digest()} {zlib.crc32(solution.searcher.effort.tobytes())}",
    }


def _sample(solution: Solution, count: int) -> tuple[Integers, Integers]:
    """Return the different paths among some random ones, commonest first, and their counts."""
    graph = solution.game.graph
    states = np.column_stack(list(random_states(graph, solution.target.policy, count, seed=0)))
    cells, counts = np.unique(graph.site[states] % graph.cells, axis=0, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    return cells[order], counts[order]


def _energy(scenario: Scenario, cells: Integers) -> Floats:
    """Return the energy on arrival, by path and time."""
    energy = Energy(scenario)
    left = [np.full(len(cells), energy.initial)]
    for time in range(1, scenario.horizon):
        left.append(energy.step(time, cells[:, time - 1], cells[:, time], left[-1]).left)
    return np.column_stack(left)


def _strength_by_age(weights: Floats, first: int) -> list[float]:
    """Return how strongly the first drop works at each age, until it runs out."""
    return list(np.trim_zeros(weights[first, first:], "b").tolist())


def still_time(solution: Solution) -> int:
    """Return the time, from 1, at which a solution's pictures open.

    A line opens a third of the way into the search. A map opens in the middle of the drops in the
    cell that gets the most, so that the moment which it shows agrees with the plan as a whole.
    """
    times = solution.scenario.search_times
    usual = times[len(times) // 3]
    drops = solution.game.by_kind(drawn_effort(solution)).sum(axis=0)
    if solution.scenario.space.kind != "line" and drops.any():
        in_main_cell = drops[:, drops.sum(axis=0).argmax()]
        heavy = np.flatnonzero(in_main_cell > in_main_cell.max() / 2)
        usual = int(heavy[(len(heavy) - 1) // 2]) + 1
    return opening_time(shown_layers(solution)[:-1], usual)


def _in_view(scenario: Scenario, is_used: Mask, paths: Integers) -> list[float]:
    """Return the left, top, right and bottom of the cells' centres that the picture must show."""
    positions, kind = scenario.space.positions(), scenario.space.kind
    if kind in {"grid", "hex"} or (kind == "line" and scenario.cells > LONGEST_WHOLE_LINE):
        positions = positions[np.union1d(np.flatnonzero(is_used), paths)]
    return [*positions.min(axis=0).tolist(), *positions.max(axis=0).tolist()]
