"""Large games, for the tests and the benchmarks."""

from pathlib import Path

import numpy as np

import sagmodel
from sagmodel import Scenario, read_scenario


def ladder(name: str) -> Scenario:
    """Return one of the large games in ``tests/data/ladder``."""
    return read_scenario(Path(__file__).parents[1] / "data" / "ladder" / f"{name}.json")


MAIN = ("grid11", "line30", "line50", "rough15")
OTHERS = ("coast", "hex-depots", "starts")


FRESH_SEED = 1
"""The solvers were tuned on the seed 0 alone."""

SENSORS = "sensors"
"""A map with a footprint, a cap and two kinds of sensor."""


def large_game(name: str, seed: int = 0) -> sagmodel.Scenario:
    """Return a ladder game, or one of four others with random efficiencies.

    Another seed draws those anew, and shuffles the efficiencies of rough15.
    """
    if name == SENSORS:
        flare = {"name": "flare", "search_start": 4, "budget": 0.3, "footprint": [1, 0.6, 0.3]}
        buoys = {"cap": 0.05, "footprint": [1, 0.25]}
        return large_game("coast", seed).replace(
            closures=[], **buoys, extra_sensors=[flare | {"total_budget": 1.5}]
        )
    if name == "rough15" and seed:
        rough = ladder(name)
        return rough.replace(efficiency=np.random.default_rng(seed).permutation(rough.efficiency))
    if name not in OTHERS:
        return ladder(name)
    random = np.random.default_rng(OTHERS.index(name) + len(OTHERS) * seed)
    base = large_game("grid11").replace(
        rows=13, columns=13, horizon=15, energy=14, start_cells=[85]
    )
    base = base.replace(efficiency=random.uniform(0.4, 1.6, 169).round(2))
    if name == "coast":
        shore = [
            row * 13 + column + 1 for row in range(13) for column in range(random.integers(1, 5))
        ]
        return base.replace(closures=[{"cells": [*shore, 61, 62, 74, 75]}])
    if name == "hex-depots":
        return base.replace(kind="hex", reach=1, energy=6, depots=[57, 113], refuel=5)
    return base.replace(start_cells=[15, 85, 140], horizon=11, energy=9)


CURRENT = {"east": 0.3, "north": 0.15, "spread": 0.6}


def prior_around_start(scenario: Scenario) -> list[float]:
    """Return a bell around a game's first start cell, with no weight on closed cells."""
    positions = scenario.space.positions()
    apart = positions - positions[scenario.start_cells[0] - 1]
    return list(np.exp(-(apart**2).sum(axis=1) / 4).round(2) * ~scenario.closed()[0])


def random_tracks(scenario: Scenario, count: int, seed: int) -> dict[str, list[list[int]]]:
    """Return tracks that wander east from the middle of a grid."""
    shape = np.array([scenario.value_of("rows"), scenario.value_of("columns")])
    steps = np.random.default_rng(seed).normal([0, 0.2], 0.6, (count, scenario.horizon, 2))
    places = np.rint(shape // 2 + np.cumsum(steps, axis=1)).astype(int)
    is_on = ((places >= 0) & (places < shape)).all(axis=2)
    return {"tracks": np.where(is_on, places @ [shape[1], 1] + 1, 0).tolist()}
