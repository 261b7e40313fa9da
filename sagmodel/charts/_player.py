"""The player, which acts a solved search out in the browser, and the data that it needs."""

import zlib
from typing import Any, cast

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
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game._dropped import dropped_effort
from sagmodel.game.energy import Energy
from sagmodel.game.sensors import Sensor
from sagmodel.game.states import StateGraph
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import ceiling_range

_SHARED = assets("charts", "shades.js", "coast.js", "place.js")
_OWN = assets("charts", "player_search.js", "player_words.js", "player_draw.js", "player.js")

SCRIPT = f"const Player = (() => {{\n{_SHARED}{_OWN}return Player;\n}})();\n"
"""It defines the class ``Player`` alone, whose ``update`` takes the result of `player_data`."""

STYLE = assets("charts", "controls.css", "player.css")

CLASS_SCRIPT = _SHARED + _OWN + assets("charts", "player_class.js")
CLASS_STYLE = STYLE + assets("charts", "player_class.css")
"""These make ``ClassPlayer``, in which each target has a student's name."""

PATHS = 300
"""So many paths are drawn from the target's strategy, and the browser draws among those.

At best play all the paths in use have the same exposure, so this sample adds no bias to the tally.
"""

_CANDIDATES = 100_000
"""Where chance moves the target, its paths differ in exposure. So these many are drawn and put in
order of exposure, and the sample takes them at even intervals. On a long search they are fewer."""

_MOST_DRAWS = 1_000_000

LEVELS = 2**16 - 1
"""What is only drawn is sent as a whole number up to this. Chances of detection are sent whole."""

LONGEST_WHOLE_LINE = 24
"""A longer line is zoomed, as a map is."""


def player_data(solution: Solution, paths: int = PATHS) -> dict[str, Any]:
    """Describe a solution for the player. Cells and times count from 0."""
    scenario, game = solution.scenario, solution.game
    by_state = game.graph.at_states(game.exposure(solution.searcher.effort))
    states, counts = _sample(solution, by_state, paths)
    targets = game.graph.cell_of(states), by_state[states], _is_drifting(game.graph, states[:, 0])
    return {
        **_search_data(solution, solution.target.occupancy, drawn_effort(solution), *targets),
        "still": still_time(solution) - 1,
        "counts": counts.tolist(),
        "isCeiling": scenario._counts_sensors,
        "computed": {
            "name": "Ceiling, with split sensors" if scenario._counts_sensors else "Computed",
            "share": solution.detection_probability,
            "text": (
                ceiling_range(solution)
                if scenario._counts_sensors
                else digits.percent_between(solution.lower_bound, solution.upper_bound)
            ),
        },
        # A page that is redrawn sends the data again, and the same search must play on.
        "id": f"{scenario.digest()} {zlib.crc32(solution.searcher.effort.tobytes())}",
    }


def acted_data(
    solution: Solution, effort: Floats, cells: Integers, exposure: Floats
) -> dict[str, Any]:
    """Describe some given targets and an effort, for `CLASS_SCRIPT`. It holds nothing of best play.

    `cells` and `exposure` are by target and time.
    """
    nowhere = np.zeros(solution.game.graph.reachable.shape)
    drifts = np.full(len(cells), solution.scenario._has_chance)
    return {
        **_search_data(solution, nowhere, effort, cells, exposure, drifts),
        "still": 0,
        "counts": [1] * len(cells),
        "computed": {"name": "", "share": 0, "text": ""},
    }


def _search_data(
    solution: Solution,
    occupancy: Floats,
    plan: Floats,
    cells: Integers,
    exposure: Floats,
    drifts: Mask,
) -> dict[str, Any]:
    """Describe the sea, a plan's sensors, and some targets by path and time."""
    scenario, drops = solution.scenario, solution.game.by_kind(plan)
    is_away, cells, in_place = cells < 0, _last_seen(cells), dropped_effort(scenario)
    top = float(max(drops.max(), in_place.max())) or 1.0
    happenings = in_use(occupancy) | in_use(np.sum(drops + in_place, axis=0))
    has_energy = scenario.energy is not None and not drifts.all()
    return {
        **_geometry(scenario.space),
        "isLine": scenario.space.kind == "line",
        "times": scenario.horizon,
        "firstSearch": scenario.first_search - 1,
        "inView": _in_view(scenario, np.asarray(happenings.any(axis=0)), cells[~is_away]),
        "badges": badges(scenario),
        "meanings": dict(BADGES.values()),
        "closed": packed(scenario._barriers(), "u1"),
        "place": place_data(scenario),
        "credit": CREDIT if scenario.place else "",
        "themes": THEMES,
        "levels": LEVELS,
        "occupancy": packed(np.rint(occupancy * LEVELS), "<u2"),
        "largestDrop": top,
        "kinds": [
            {
                "drops": packed(np.rint(own / top * LEVELS), "<u2"),
                "life": _strength_by_age(scenario, kind),
                "range": len(scenario.kinds[kind].footprint) - 1,
                "isInPlace": effort is in_place,
            }
            for effort in (drops, *([in_place] if scenario.dropped else []))
            for kind, own in enumerate(effort)
        ],
        "drifts": packed(drifts, "u1"),
        "away": packed(is_away, "u1") if is_away.any() else None,
        "cells": packed(cells, "<u4"),
        "chances": packed(-np.expm1(-exposure), "<f4"),
        "energy": packed(_energy(scenario, cells, ~drifts), "<f4") if has_energy else None,
    }


def _sample(solution: Solution, exposure: Floats, count: int) -> tuple[Integers, Integers]:
    """Return the different routes among some random ones, commonest first, and their counts."""
    graph, drawn = solution.game.graph, count
    if solution.scenario._has_chance:
        drawn = max(min(_CANDIDATES, _MOST_DRAWS // graph.horizon) // count, 1) * count
    routes = np.column_stack(list(random_states(graph, solution.target.policy, drawn, seed=0)))
    if drawn > count:
        every = drawn // count
        routes = routes[np.argsort(exposure[routes].sum(axis=1))[every // 2 :: every]]
    routes, counts = np.unique(routes, axis=0, return_counts=True)
    # Of those that are as common, one that stays on the map is the better one to show first.
    order = np.lexsort([(graph.cell_of(routes) < 0).sum(axis=1), -counts])
    return routes[order], counts[order]


def _is_drifting(graph: StateGraph, states: Integers) -> Mask:
    is_chance = isinstance(graph, ChanceGraph)
    return (
        cast(ChanceGraph, graph).is_drifting[states] if is_chance else np.zeros(len(states), bool)
    )


def _last_seen(cells: Integers) -> Integers:
    """Put a target that is off the map where it last was on it, or else where it first will be."""
    is_on, times = cells >= 0, np.arange(cells.shape[1])
    latest = np.maximum.accumulate(np.where(is_on, times, is_on.argmax(axis=1)[:, None]), axis=1)
    return np.maximum(np.take_along_axis(cells, latest, axis=1), 0)


def _energy(scenario: Scenario, cells: Integers, evades: Mask) -> Floats:
    """Return the energy on arrival, by path and time. A target that drifts keeps all of it."""
    energy = Energy(scenario)
    left = np.full(cells.shape, energy.initial)
    for time in range(1, scenario.horizon):
        move = cells[evades, time - 1], cells[evades, time]
        left[evades, time] = energy.step(time, *move, left[evades, time - 1]).left
    return left


def _strength_by_age(scenario: Scenario, kind: int) -> list[float]:
    """Return how strongly a drop works at each age, until it runs out."""
    chain = Sensor._from_the_first_time(scenario, kind).factors()
    return list(np.trim_zeros(lasting(chain, (scenario.horizon, scenario.cells))[0], "b").tolist())


def still_time(solution: Solution) -> int:
    """Return the time, from 1, at which a solution's pictures open.

    A line opens a third of the way into the search, as does a target that only drifts. Any other
    map opens in the middle of the drops in the cell that gets the most, so that the moment which it
    shows agrees with the plan as a whole.
    """
    times = solution.scenario.search_times
    usual = times[len(times) // 3]
    drops = solution.game.by_kind(drawn_effort(solution)).sum(axis=0)
    if solution.scenario.space.kind != "line" and drops.any() and solution.scenario.evades > 0:
        in_main_cell = drops[:, drops.sum(axis=0).argmax()]
        heavy = np.flatnonzero(in_main_cell > in_main_cell.max() / 2)
        usual = int(heavy[(len(heavy) - 1) // 2]) + 1
    return opening_time(shown_layers(solution)[:-1], usual)


def _in_view(scenario: Scenario, is_used: Mask, paths: Integers) -> list[float]:
    """Return the left, top, right and bottom of the cells' centres that the picture must show."""
    positions, kind = scenario.space.positions(), scenario.space.kind
    if kind in {"grid", "hex"} or (kind == "line" and scenario.cells > LONGEST_WHOLE_LINE):
        shown = np.union1d(np.flatnonzero(is_used), paths)
        positions = positions[shown] if shown.size else positions
    return [*positions.min(axis=0).tolist(), *positions.max(axis=0).tolist()]
