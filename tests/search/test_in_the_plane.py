"""A search's guarantee, against targets that move freely on the water.

Evasions are chosen on one set of draws and judged on another, so choosing the best does not bias
the rate of detection.
"""

import copy
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import sagmodel
from tests.support.plane import START, Draws, Sea, best_evasions, broken_rules, fewest_credible

OPEN_SEA = {"latitude": 40, "longitude": -40}
STRAIT = {"latitude": 36.0, "longitude": -5.8333}
HEADLAND = {"latitude": 36.0, "longitude": -5.62}
INLET = {"latitude": 43.8398, "longitude": -69.5473}


def search(place, knots, delay_hours, hours, sensors, range_km, life_hours, **more):
    return (
        place
        | more
        | {
            "knots": knots,
            "delay_hours": delay_hours,
            "hours": hours,
            "sensors": sensors,
            "range_km": range_km,
            "life_hours": life_hours,
        }
    )


def one_look(place, sensors, range_km, error_km):
    """The buoys die at once, so the target has only to be elsewhere and the bound is tight."""
    return search(place, 2, 1, 1.1, sensors, range_km, 0.01, error_km=error_km)


# Each has the search, the least that it should guarantee, and the draws on which it is judged.
CASES = {
    "fast target": (search(OPEN_SEA, 10, 1, 8, 24, 3.704, 3, per_hour=6), 0.12, 240),
    "slow target": (search(OPEN_SEA, 6, 1.5, 8, 30, 5, 2, per_hour=12), 0.25, 120),
    "strait": (search(STRAIT, 6, 1.5, 4, 16, 4, 2, per_hour=12, at_once=2), 0.2, 150),
    "one look": (one_look(OPEN_SEA, 18, 2, 4), 0.5, 800),
    "one look by a coast": (one_look(HEADLAND, 20, 1.5, 3), 0.5, 600),
    "one look at everything": (one_look(OPEN_SEA, 45, 2, 4), 0.999, 20),
    "one look at a whole inlet": (search(INLET, 4, 1, 1.1, 100, 1.5, 0.01), 0.999, 20),
    "inlet with an error": (one_look(INLET, 100, 1.5, 3), 0.999, 20),
    "coarse cells": (search(OPEN_SEA, 12, 1.2, 3, 2000, 0.3, 1), 0.1, 200),
}


@cache
def played(name):
    arguments, _, size = CASES[name]
    game = sagmodel.plan_search(**arguments, start_time=START)
    plan = sagmodel.deploy(game, 10)
    sea = Sea(arguments)
    known, fresh = Draws(sea, plan, range(size, size + size // 2)), Draws(sea, plan, range(size))
    for draws in known, fresh:
        draws.age_crowded_buoys(game.place.step_hours)
    paths = best_evasions(known, np.random.default_rng(0), each=40, steps=60)
    fewest = fewest_credible(size, plan.guarantee, len(paths))
    return SimpleNamespace(
        game=game, plan=plan, known=known, fresh=fresh, paths=paths, fewest=fewest
    )


@pytest.mark.parametrize("name", CASES)
def test_no_evasion_beats_the_guarantee(name):
    case = played(name)
    assert case.plan.guarantee >= CASES[name][1]
    assert case.fewest > 0, "too few draws to tell"
    for family, path in case.paths.items():
        assert case.fresh.sea.allows(path)
        assert case.fresh.detections(path) >= case.fewest, (family, path.tolist())


@pytest.mark.parametrize("name", CASES)
def test_every_draw_can_be_dropped(name):
    case = played(name)
    assert broken_rules(case.known) | broken_rules(case.fresh) == set()


def test_only_the_large_search_has_coarser_cells():
    assert [name for name in CASES if "coarser" in played(name).game.notes] == ["coarse cells"]


@pytest.mark.parametrize(
    ("name", "share"),
    [("fast target", 0.3), ("strait", 0.5), ("one look", 0.8), ("one look by a coast", 0.8)],
)
def test_buoys_of_shorter_range_fall_below_the_guarantee(name, share):
    case = played(name)
    known, fresh = copy.copy(case.known), copy.copy(case.fresh)
    known.range_km = fresh.range_km = share * fresh.range_km
    paths = best_evasions(known, np.random.default_rng(0), each=40, steps=60)
    assert min(map(fresh.detections, paths.values())) < case.fewest


def test_stricter_rules_are_seen_to_be_broken():
    draws = copy.copy(played("fast target").fresh)
    stricter = {"sensors": 23, "delay_hours": 1.1, "hours": 4, "per_hour": 5}
    draws.sea = Sea(draws.sea.search | stricter | {"latitude": 48, "longitude": 20})
    assert broken_rules(draws) == {
        "too many",
        "too soon",
        "too late",
        "too many in an hour",
        "too many so far",
        "on land",
    }


def test_closest_approach_agrees_with_small_steps():
    case = played("strait")
    draws = case.known
    hours = np.linspace(draws.sea.delay, draws.sea.hours, 601)[:, None]
    is_live = (draws.dropped <= hours) & (hours <= draws.dead)
    for path in case.paths.values():
        x, y = (np.interp(hours, path[:, 0], path[:, axis]) for axis in (1, 2))
        away = np.hypot(x - draws.points[:, 0], y - draws.points[:, 1])
        closest = np.where(is_live, away, np.inf).min(axis=0)
        # The target goes less than 50 m in a step.
        least, most = (len(set(draws.draw[closest <= draws.range_km + km])) for km in (0, 0.05))
        assert least <= draws.detections(path) <= most
