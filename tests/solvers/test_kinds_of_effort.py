"""Every solver works on whatever the exposure map and the effort set state.

The values are from HiGHS on an independent model.
"""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from scipy import sparse

from sagmodel import METHODS, Status, solve
from sagmodel.game import Game, Sensor
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.interior.method import InteriorPoint
from sagmodel.solvers.regret.matching import RegretMatching
from tests.support.cases import case
from tests.support.sensors import rich_games

PAPER = case("paper-4.1-tc2")
NIGHTFALL = np.array([[1.0] * 8] * 4 + [[0.2] * 4 + [0.6] * 4] * 4)


def footprint(beside):
    return sparse.diags_array([beside, 1.0, beside], offsets=[-1, 0, 1], shape=(8, 8)).tocsr()


def outside(*cells):
    return ~PAPER.mask(cells)


FLARE = replace(
    Sensor.from_scenario(PAPER.replace(durability=0, budget=0.5, search_start=4, total_budget=1.5)),
    footprint=footprint(1.0),
)
CASES = {
    # The scenario, the changes to its sensor, further kinds, and the value
    "footprint": (PAPER, {"footprint": footprint(0.5)}, [], 4.4925230061),
    "no drop": (PAPER, {"footprint": footprint(0.5), "may_drop": outside(3, 4)}, [], 3.8125),
    "cap": (PAPER, {"cap": 0.2}, [], 2.3913026893),
    "efficiency by time": (PAPER, {"efficiency": NIGHTFALL}, [], 1.3281381351),
    "two kinds": (PAPER, {}, [FLARE], 3.5932795699),
    "all of them": (
        PAPER.replace(energy=3, fade=[1, 0.7, 0.4], total_budget=4, depots=[3], refuel=2),
        {"efficiency": NIGHTFALL, "cap": 0.3, "may_drop": outside(2), "footprint": footprint(0.25)},
        [FLARE],
        2.0141652368,
    ),
}


def played_as(game):
    return patch.object(Game, "from_scenario", lambda _: game)


def check_each_solver(scenario, value):
    for method in METHODS[1:]:
        solution = solve(scenario, method, even=method == "markov-target")
        assert solution.status == Status.OPTIMAL, method
        assert solution.value == pytest.approx(value, rel=1e-6), method
        assert solution.even == (method == "markov-target")
    interior, regret = Incumbent(scenario, 1e-7), Incumbent(scenario, 0)
    InteriorPoint(interior).run()
    assert interior.gap < 1e-6
    matching = RegretMatching(regret.scaled, regret.target.occupancy)
    matching.run(600)
    regret.offer(matching.effort(), matching.policy())
    assert regret.gap < 1e-2


@pytest.mark.parametrize("name", CASES)
def test_known_values(name):
    scenario, changes, others, value = CASES[name]
    plain = Game.from_scenario(scenario)
    with played_as(Game.of(plain.graph, [replace(plain.sensors[0], **changes), *others])):
        check_each_solver(scenario, value)


@settings(max_examples=15, phases=[Phase.generate])
@given(rich_games())
def test_random_sensors(drawn):
    scenario, game, _ = drawn
    with played_as(game):
        value = solve(scenario, "markov-searcher").value
        assume(value > 0)
        check_each_solver(scenario, value)
