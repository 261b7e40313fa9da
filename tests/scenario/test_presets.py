"""What the presets' notes say is true, and older links' and files' words are still known."""

import json
from functools import cache

import numpy as np
import pytest

from sagmodel import Scenario, deploy, preset, solve
from sagmodel.scenario.presets import DEFAULT, PRESETS, named_preset, varied_preset
from tests.support.cases import ROOT

RELEASED = ROOT / "tests" / "data" / "releases" / "dcc1b7c"
EARLIER = json.loads((ROOT / "sagmodel/data/earlier_preset_titles.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["flares", "gibraltar", "nightfall", "wall"])
def test_a_released_file_keeps_its_words_and_is_known_as_its_preset(name):
    data = json.loads((RELEASED / f"{name}.json").read_text("utf-8"))
    old = Scenario.from_dict(data)
    assert old.notes == data["notes"] != preset(name).notes
    assert named_preset(old) == preset(name)
    assert varied_preset(old) is None
    assert varied_preset(old.replace(search_start=4)) == preset(name)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_known_by_any_of_its_titles_and_not_by_its_name_alone(name):
    game = preset(name)
    for title, notes in [(game.name, game.notes), *EARLIER.get(name, [])]:
        titled = game.replace(name=title, notes=notes)
        assert varied_preset(titled) is None
        assert varied_preset(titled.replace(budget=7)) == game
        assert named_preset(titled.replace(notes="My own words")) is None


def test_no_two_presets_share_a_name():
    assert len({preset(name).name for name in PRESETS}) == len(PRESETS)


@cache
def solved(name, **changes):
    game = preset(name).replace(**changes)
    is_small = game.cells < 40
    return solve(game, gap=1e-4 if is_small else 1e-2, even=is_small)


def detection(name, **changes):
    return solved(name, **changes).detection_probability


def target(name, time):
    return solved(name).target.occupancy[time - 1]


def drops(name, kind=0):
    """Return a kind's drops by time and cell."""
    solution = solved(name)
    return solution.game.by_kind(solution.searcher.effort)[kind]


def drops_on_map(name):
    space = preset(name).space
    return drops(name).sum(0).reshape(space.rows, space.columns) / drops(name).sum()


def is_even(shares, cells):
    return np.allclose(shares[:cells], 1 / cells, atol=0.01)


def distance_of_drops(name):
    """Return the drops' mean distance from the middle of an 11 by 11 map, from time 3 on."""
    distances = np.hypot(*(np.indices((11, 11)) - 5)).ravel()
    return drops(name)[2:] @ distances / drops(name)[2:].sum(1)


def fast_targets_gains():
    return np.diff([detection(f"paper-4.2-tc{durability}") for durability in (0, 2, 4, 6)])


CLAIMS = {
    DEFAULT: lambda n: np.allclose(drops(n).sum(1), [0, 0, 1, 1, 1, 1, 1, 1], atol=0.01),
    "paper-4.1-tc0": lambda n: all(
        is_even(target(n, time), time) and is_even(drops(n)[time - 1], time) for time in range(3, 9)
    ),
    "paper-4.2-tc2": lambda n: min(np.diff(drops(n)[[3, 4, 5, 7]].argmax(1))) > 0,
    "paper-4.2-tc4": lambda n: drops(n)[4, 5] > 0.5 > 0.1 > drops(n)[5:9, 5].sum(),
    "paper-4.2-tc6": lambda _: min(fast_targets_gains()) > 0 > max(np.diff(fast_targets_gains())),
    "shelter": lambda n: target(n, 6)[5] > 0.5 and drops(n)[:5, 3:5].sum() > 1.5,
    "goal": lambda n: target(n, 6)[5] > 0.99 and drops(n)[2:5, 2:5].sum() > 2.9,
    "depot": lambda n: target(n, 8)[4:].sum() > 0.3 and detection(n) < detection(n, refuel=0),
    "closure": lambda n: target(n, 5)[3:].sum() == 0 and detection(n) > detection(DEFAULT),
    "fade": lambda n: detection("paper-4.1-tc0") < detection(n) < detection(DEFAULT),
    "stock": lambda n: drops(n)[2:4].sum() > 3.9,
    "ring": lambda n: np.allclose(drops(n)[:, 1:], drops(n)[:, :0:-1], atol=0.01),
    "footprint": lambda n: sorted(np.argsort(target(n, 5))[-3:]) == [0, 2, 4],
    "nightfall": lambda n: (
        min(target(n, time)[:4].sum() for time in range(5, 9)) > 0.5
        and 1 - detection(n) > 3 * (1 - detection(DEFAULT))
    ),
    "no-drop": lambda n: (
        min(target(n, time)[2:4].sum() for time in range(3, 9)) > 0.5
        and drops(n)[:, [1, 4]].sum() > 5
    ),
    "cap": lambda n: (
        min(target(n, time)[time - 1] for time in range(3, 7)) > 0.4
        and 0.95 < detection(n, budget=100) < 0.952
    ),
    "flares": lambda n: drops(n, 1)[2:5].sum() > 2.5 and drops(n)[5:].sum() > 11.9,
    "wall": lambda n: drops_on_map(n)[2:].sum() > 0.75,
    "submarine": lambda n: min(np.diff(distance_of_drops(n)[:3])) > 0,
    "strait": lambda n: min(drops_on_map(n)[3:5, 5]) > 2 * np.sort(drops_on_map(n), axis=None)[-3],
    "island": lambda n: (
        target(n, 12)[46] < 0.05 and min(drops_on_map(n)[[0, -1], 5:7].sum(1)) > 0.02
    ),
    "port": lambda n: drops(n).sum(0).argmax() + 1 in {21, 22, 23},
    "refuelling": lambda n: detection(n) < detection(n, refuel=0),
    "gibraltar": lambda n: min(drops_on_map(n)[3:7, 11]) > 0.05,
    "mackinac": lambda n: min(drops_on_map(n)[:, :8].sum(), drops_on_map(n)[:, 9:].sum()) > 0.2,
}


@pytest.mark.parametrize("name", CLAIMS)
def test_what_a_preset_s_notes_say_of_best_play_is_true(name):
    assert CLAIMS[name](name), preset(name).notes


def test_whole_buoys_guarantee_what_their_notes_say():
    plan = deploy(preset("whole")).to_dict(seed=1)
    random, fixed = (int(100 * plan[f"{kind}_guarantee"]) for kind in ("random", "fixed"))
    assert f"guarantees {random}% detection, and a fixed one {fixed}%" in preset("whole").notes
