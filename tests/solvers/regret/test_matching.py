"""Regret matching by itself."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from sagmodel import Scenario
from sagmodel.game import Game
from sagmodel.game.certificate import certify_effort, certify_target
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.regret import matching as module
from sagmodel.solvers.regret.matching import RegretMatching
from tests.support.generators import games, real_games
from tests.support.ladder import ladder, large_game


def certified_after(scenario, iterations):
    incumbent = Incumbent(scenario, 0)
    matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
    matching.run(iterations)
    incumbent.offer(matching.effort(), matching.policy())
    return incumbent, matching


def square(side, **fields):
    return Scenario(space={"kind": "grid", "rows": side, "columns": side, "reach": 1.5}, **fields)


HARD = {
    "a long line": lambda: ladder("line30"),
    "strategies that swing": lambda: large_game("hex-depots"),
    "a cap and a total budget": lambda: large_game("sensors").replace(
        extra_sensors=[], total_budget=6
    ),
    "effort that lasts to the end": lambda: square(
        9, horizon=23, start_cells=[12, 60], energy=7, durability=22
    ),
    "a searcher who is soon at rest": lambda: square(
        9,
        horizon=17,
        start_cells=[30],
        energy=5,
        cap=0.1,
        efficiency=np.exp(np.random.default_rng(0).normal(size=81)),
    ),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_games_converge_in_a_few_thousand_iterations(name):
    incumbent, _ = certified_after(HARD[name](), 3000)
    assert incumbent.gap < 1e-3


@given(games() | real_games())
def test_the_estimated_gap_is_near_the_certified_one(scenario):
    assume(Incumbent(scenario, 0).searcher.bound > 0)
    incumbent, matching = certified_after(scenario, 100)
    lower = certify_effort(incumbent.scaled, matching.effort()).bound
    upper = certify_target(incumbent.scaled, matching.policy()).bound
    assert matching.estimated_gap == pytest.approx(1 - lower / upper, abs=1e-5)


def test_the_lengths_of_the_runs_change_no_number():
    _, at_once = certified_after(large_game("starts"), 200)
    _, in_pieces = certified_after(large_game("starts"), 7)
    in_pieces.run(193)
    assert in_pieces.effort() == pytest.approx(at_once.effort(), abs=1e-6)


def test_two_threads_give_the_same_numbers_as_one(monkeypatch):
    efforts = []
    for threads in (1, 2):
        monkeypatch.setattr(module, "thread_count", lambda threads=threads: threads)
        incumbent = Incumbent(ladder("rough15"), 0)
        matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
        for _ in range(4):
            matching.run(50)
        efforts.append(matching.effort())
    assert np.array_equal(*efforts)


@given(games() | real_games())
def test_the_compiled_exposure_map_plays_as_the_plain_one(scenario):
    incumbent = Incumbent(scenario, 0)
    assume(incumbent.searcher.bound > 0)
    # Uneven efficiencies break the ties at which float32 and float64 would part ways.
    random, scaled = np.random.default_rng(0), incumbent.scaled
    sensors = [
        replace(each, efficiency=each.efficiency * random.uniform(0.5, 1.5, scenario.cells))
        for each in scaled.sensors
    ]
    game = Game.of(scaled.graph, sensors)
    compiled, plain = (
        RegretMatching(game, incumbent.target.occupancy, specialise) for specialise in (True, False)
    )
    assert compiled.is_specialised
    assert not plain.is_specialised
    compiled.run(20)
    plain.run(20)
    assert compiled.effort() == pytest.approx(plain.effort(), abs=1e-3)
    assert compiled.estimated_gap == pytest.approx(plain.estimated_gap, abs=1e-3)
