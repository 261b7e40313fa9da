"""Games with chance to a gap of 1e-4: beside an evader, beside other methods, and as they grow.

Each time is from a scenario to a certified answer, and the least of three runs in turn.
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import sagmodel
from benchmarks.drift_baselines import brown, exponential_cones
from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.solvers import warm_up
from sagmodel.solvers.blas import quiet_blas
from sagmodel.solvers.chance.gradient import Ascent
from sagmodel.solvers.incumbent import Incumbent
from tests.support.ladder import (
    CURRENT,
    FRESH_SEED,
    large_game,
    prior_around_start,
    random_tracks,
)

GAP, MOST_SECONDS, RUNS = 1e-4, 20.0, 3
MAPS = ("coast", "hex-depots", "starts", "rough15")

Solve = Callable[[], sagmodel.Solution]


def _seconds(solves: dict[str, Solve]) -> dict[str, float]:
    """Time each solve. One that proves no such gap takes for ever, and a slow one runs once."""
    least = dict.fromkeys(solves, np.inf)
    for run in range(RUNS):
        for name, solve in solves.items():
            if not run or least[name] < MOST_SECONDS / 4:
                began = time.perf_counter()
                is_proved = solve().gap <= GAP
                least[name] = min(least[name], time.perf_counter() - began if is_proved else np.inf)
    return least


def _text(seconds: float) -> str:
    return f"{seconds:.2g} s" if seconds < np.inf else "not proved"


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _beside_an_evader(seed: int) -> tuple[list[float], list[float]]:
    _row("map", "an evader", "a drifter", "a prior, and `evades` 0.3")
    _row(*["---"] * 4)
    drifters, mixed = [], []
    for name in MAPS:
        game = large_game(name, seed)
        games = {
            "evader": game,
            "drifter": game.replace(drift=CURRENT),
            "mixed": game.replace(drift=CURRENT, prior=prior_around_start(game), evades=0.3),
        }
        took = _seconds(
            {key: partial(sagmodel.solve, each, gap=GAP) for key, each in games.items()}
        )
        _row(name, *map(_text, took.values()))
        drifters.append(took["drifter"] / took["evader"])
        mixed.append(took["mixed"] / took["evader"])
    return drifters, mixed


def _beside_other_methods(seed: int, lasts: bool) -> list[float]:
    print()
    _row(
        f"map, with sensors that {'last' if lasts else 'do not last'}",
        "sagmodel",
        "Brown",
        "Clarabel",
    )
    _row(*["---"] * 4)
    ratios = []
    for name in MAPS:
        game = large_game(name, seed).replace(drift=CURRENT, **{} if lasts else {"durability": 0})
        with quiet_blas():
            took = _seconds(
                {
                    "sagmodel": partial(sagmodel.solve, game, gap=GAP),
                    "Brown": partial(brown, game, GAP, MOST_SECONDS),
                    "Clarabel": partial(exponential_cones, game, GAP, MOST_SECONDS),
                }
            )
        _row(name, *map(_text, took.values()))
        ratios.append(min(took["Brown"], took["Clarabel"], MOST_SECONDS) / took["sagmodel"])
    return ratios


def _memory_and_pace(game: sagmodel.Scenario) -> tuple[float, float]:
    """Return the most bytes that a solve allocates, and the seconds for one of its iterations."""
    tracemalloc.start()
    sagmodel.solve(game, gap=1e-2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    paces = []
    with quiet_blas(), np.errstate(all="ignore"):
        for _ in range(RUNS):
            ascent, began = Ascent(Incumbent(game, 0).scaled), time.perf_counter()
            for _ in range(30):
                ascent.step()
            paces.append((time.perf_counter() - began) / 30)
    return peak, min(paces)


def _growth(seed: int) -> dict[str, tuple[float, float]]:
    def everywhere(rows: int, columns: int) -> sagmodel.Scenario:
        prior, efficiency = np.random.default_rng(seed).uniform(0.4, 1.6, (2, rows * columns))
        fields = {"prior": prior, "efficiency": efficiency, "drift": CURRENT}
        return large_game("grid11").replace(rows=rows, columns=columns, horizon=20, **fields)

    rough = large_game("rough15", seed)
    pairs = {
        "cells, 600 to 6,000": (everywhere(24, 25), everywhere(75, 80)),
        "tracks, 2,000 to 20,000": tuple(
            rough.replace(drift=random_tracks(rough, count, seed)) for count in (2000, 20_000)
        ),
    }
    growth = {}
    for what, games in pairs.items():
        (memory, pace), (more_memory, slower) = map(_memory_and_pace, games)
        growth[what] = more_memory / memory, slower / pace
    return growth


def _span(ratios: list[float]) -> str:
    return f"{min(ratios):.2g} to {max(ratios):.2g}"


def main() -> None:
    """Print the measurements, and then the targets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=FRESH_SEED, help="draws the maps")
    seed = parser.parse_args().seed
    warm_up()
    drifters, mixed = _beside_an_evader(seed)
    others = {lasts: _beside_other_methods(seed, lasts) for lasts in (True, False)}
    growth = _growth(seed)
    verdicts_header()
    verdict("a drifter, over an evader", _span(drifters), "at most 1", max(drifters) <= 1)
    verdict("a prior and `evades` 0.3, over an evader", _span(mixed), "at most 5", max(mixed) <= 5)
    for lasts, ratios in others.items():
        name = f"times as fast as the better method, if sensors {'do ' + 'not ' * (not lasts)}last"
        verdict(name, _span(ratios), "5", min(ratios) >= 5)
    for what, ratios_by_size in growth.items():
        for measure, ratio in zip(("memory", "time for an iteration"), ratios_by_size, strict=True):
            verdict(
                f"{measure} for ten times the {what}", f"{ratio:.1f}", "at most 12", ratio <= 12
            )


if __name__ == "__main__":
    main()
