"""Regret matching by itself."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from scipy.optimize import LinearConstraint, minimize

from sagmodel.game import Game
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.regret import matching as module
from sagmodel.solvers.regret.matching import RegretMatching
from sagmodel.solvers.regret.searcher import project_under_cap
from tests.support.generators import games, real_games
from tests.support.ladder import ladder, large_game


def test_strategies_that_swing_every_other_iteration_still_average_out():
    incumbent = Incumbent(large_game("hex-depots"), 0)
    matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
    matching.run(4000)
    incumbent.offer(matching.effort(), matching.policy())
    assert incumbent.gap < 5e-3


def test_a_cap_and_a_total_budget_together_converge():
    scenario = large_game("sensors").replace(extra_sensors=[], total_budget=6)
    incumbent = Incumbent(scenario, 0)
    matching = RegretMatching(incumbent.scaled, incumbent.target.occupancy)
    matching.run(4000)
    incumbent.offer(matching.effort(), matching.policy())
    assert incumbent.gap < 1.5e-3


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
def test_the_compiled_searcher_plays_as_the_plain_one(scenario):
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
    compiled.run(15)
    plain.run(15)
    assert compiled.effort() == pytest.approx(plain.effort(), abs=1e-3)
    assert compiled.estimated_upper_bound() == pytest.approx(
        plain.estimated_upper_bound(), rel=1e-3
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_projection_under_a_cap_is_the_nearest_point(seed):
    random = np.random.default_rng(seed)
    row, cells_to_fill = random.normal(size=6), random.uniform(1, 6)
    row[0] = 3
    within = LinearConstraint(1 - cells_to_fill * np.eye(6), lb=0)
    nearest = minimize(
        lambda x: np.sum((x - row) ** 2),
        np.ones(6),
        bounds=[(0, None)] * 6,
        constraints=within,
        tol=1e-12,
    )
    found = project_under_cap(row[None], np.array([[cells_to_fill]]))
    assert found[0] == pytest.approx(nearest.x, abs=1e-4)
