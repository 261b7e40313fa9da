import itertools
import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings

import sagmodel
from sagmodel import LimitError, Scenario, deploy, preset
from sagmodel.cli import main
from sagmodel.deployment import fixed, guarantees
from sagmodel.deployment.guarantees import Judge
from sagmodel.deployment.rounding import ONE, Odds, whole_game
from sagmodel.game import Game
from sagmodel.solvers import tighten
from sagmodel.solvers.incumbent import Incumbent
from tests.support import reference
from tests.support.cases import HOSTILE
from tests.support.generators import real_games
from tests.support.samples import sample_size

PAPER = preset("paper-4.1-tc0")


@pytest.mark.parametrize(
    ("changes", "by_factor", "by_paths"),
    [
        ({}, 0.537, 0.565),
        ({"budget": 2, "efficiency": 0.5}, 0.617, 0.653),
        ({"durability": 2}, 0.605, 0.644),
        ({"durability": 2, "budget": 4, "efficiency": 0.25}, 0.856, 0.911),
    ],
)
def test_known_random_plans(changes, by_factor, by_paths):
    scenario = PAPER.replace(**changes)
    judge = Judge(Game.from_scenario(scenario))
    solution = tighten(Incumbent(scenario, 1e-6, game=judge.discounted), even=True)
    odds = Odds.of(judge.game, solution.searcher.effort)
    assert -math.expm1(-solution.value) == pytest.approx(by_factor, abs=6e-4)
    assert judge.random_by_factor(odds) >= solution.value * (1 - 1e-5)
    assert -math.expm1(-judge.random(odds)) == pytest.approx(by_paths, abs=6e-4)


@pytest.mark.parametrize(
    ("changes", "is_random", "guarantee", "of_fixed", "divisible"),
    [
        ({}, True, 0.565, 0, 0.704),
        ({"budget": 2, "efficiency": 0.5}, True, 0.653, 1, 0.704),
        ({"durability": 2}, False, 0.865, 2, 0.931),
    ],
)
def test_the_better_plan_is_given(changes, is_random, guarantee, of_fixed, divisible):
    plan = deploy(PAPER.replace(**changes), 60)
    assert plan.is_random == is_random
    assert plan.guarantee == pytest.approx(guarantee, abs=6e-4)
    assert plan.fixed_exposure == of_fixed
    assert plan.upper_bound == pytest.approx(divisible, abs=6e-4)
    assert ("Keep the list and its seed secret" in " ".join(plan.explanation())) == is_random
    assert np.array_equal(plan.draw(1), plan.draw(2)) != is_random
    assert np.array_equal(plan.draw(1), plan.draw(1))


def test_counting_first_looks_first_raises_the_guarantee_against_a_target_that_spreads_out():
    sea = {"kind": "grid", "rows": 9, "columns": 9, "reach": 1}
    fields = {"horizon": 4, "start_cells": [41], "search_start": 2, "energy": 4, "durability": 2}
    scenario = Scenario.from_dict(
        {"format": 2, "space": sea, "budget": 2, "efficiency": 2.5, **fields}
    )
    judge, found = Judge(Game.from_scenario(scenario)), []
    for game in judge._cautious_games:
        solution = tighten(Incumbent(scenario, 1e-6, game=game))
        odds = Odds.of(judge.game, solution.searcher.effort)
        assert solution.value * (1 - 1e-5) <= judge.random_by_factor(odds) <= judge.random(odds)
        found.append(solution.value)
    assert found == pytest.approx([0.600, 0.398], abs=6e-4)


def test_the_ordered_weights_add_up_to_one_sensors_chance_against_a_target_that_stays():
    scenario = PAPER.replace(durability=2, fade=[1, 0.5, 2], efficiency=0.7)
    lasting = guarantees._in_order(Game.from_scenario(scenario)).sensors[0].lasting
    weights = 0.7 * lasting[scenario.search_start - 1]
    assert weights.max() == pytest.approx(-math.expm1(-0.7))
    assert weights.sum() == pytest.approx(-math.expm1(-0.7 * 3.5))


def exposures(scenario):
    paths = reference.feasible_paths(scenario)
    return np.array([reference.coefficients(scenario, path).ravel() for path in paths])


@settings(max_examples=sample_size(25))
@given(real_games(amounts=(1, 2, 1.5, 3, 0.5)))
def test_every_draw_keeps_every_limit_and_simulation_bears_out_the_guarantee(scenario):
    plan = deploy(scenario, 5)
    draws = np.array([plan.draw(seed).ravel() for seed in range(400)])
    assert draws.dtype.kind == "i"
    assert draws.min() >= 0
    assert all((draws @ drops <= most).all() for drops, most in reference.limits(scenario))
    detected = -np.expm1(-draws @ exposures(scenario).T)
    margin = 4.5 * detected.std(axis=0) / 20 + (0.01 if plan.is_random else 1e-12)
    assert (detected.mean(axis=0) + margin >= plan.guarantee).all()
    assert plan.upper_bound == pytest.approx(-math.expm1(-reference.value(scenario)), abs=1e-6)


class EveryOutcome:
    """Stands in for a source of randomness, and goes down one branch of all that it can give."""

    def __init__(self, branch):
        self.branch, self.asked, self.probability = branch, 0, 1.0

    def integers(self, size):
        self.size = size
        return self

    def __lt__(self, threshold):
        is_below = self.branch[self.asked]
        self.asked += 1
        self.probability *= threshold / self.size if is_below else 1 - threshold / self.size
        return is_below


def distribution(odds):
    """Return each possible draw's exact probability."""
    found, choices = Counter(), np.count_nonzero(odds.chance) + odds.chance.any(axis=2).sum()
    choices += len(odds.chance)
    for branch in itertools.product([True, False], repeat=int(choices)):
        outcome = EveryOutcome(branch)
        counts = odds.draw(outcome)
        found[tuple(counts.ravel())] += outcome.probability / 2 ** (choices - outcome.asked)
    return {counts: chance for counts, chance in found.items() if chance > 0}


@given(real_games(amounts=(1, 2)))
def test_both_bounds_hold_for_the_exact_distribution_of_the_draws(scenario):
    solution = sagmodel.solve(scenario)
    odds, judge = Odds.of(solution.game, solution.searcher.effort), Judge(solution.game)
    assume(np.count_nonzero(odds.chance) in range(1, 7))
    draws, chances = map(np.array, zip(*distribution(odds).items(), strict=True))
    assert chances @ draws == pytest.approx((odds.sure + odds.fraction).ravel())
    missed = (chances @ np.exp(-draws @ exposures(scenario).T)).max()
    assert missed <= math.exp(-judge.random(odds)) + 1e-12
    assert judge.random_by_factor(odds) <= judge.random(odds) + 1e-12


@pytest.mark.parametrize("engine", ["CBC", "HiGHS"])
@pytest.mark.parametrize("seed", range(4))
def test_the_integer_program_finds_the_best_of_all_fixed_plans(seed, engine, monkeypatch):
    efficiency = np.random.default_rng(seed).uniform(0.2, 1, 3).round(2)
    scenario = Scenario(
        space={"kind": "line", "cells": 3},
        horizon=3,
        start_cells=[1, 3],
        durability=1,
        efficiency=efficiency,
        budget=3,
        cap=2,
        total_budget=7,
        footprint=[1, 0.3],
    )
    plans = np.array(list(itertools.product(range(3), repeat=9)))
    allowed = np.all([plans @ drops <= most for drops, most in reference.limits(scenario)], axis=0)
    best = (plans[allowed] @ exposures(scenario).T).min(axis=1).max()
    monkeypatch.setattr(fixed.FixedPlan, "search", lambda plan, *_: plan.offer(plan.counts))
    if engine == "HiGHS":
        monkeypatch.setattr("sagmodel.engines.engine_name", lambda: engine)
        monkeypatch.setattr(fixed, "call_in_helper", lambda call, _: call())
    assert deploy(scenario, 60).fixed_exposure == pytest.approx(best)


def test_the_local_search_alone_finds_a_good_plan_on_a_map(monkeypatch):
    monkeypatch.setattr(fixed, "MOST_ENTRIES", 0)
    assert deploy(preset("wall").replace(budget=2), 600).fixed_exposure >= 5


def test_chances_that_pass_a_budget_by_rounding_never_add_a_sensor():
    game = Game.from_scenario(PAPER)
    effort = np.zeros((8, 8))
    effort[2, :3] = 1 - 1e-7, 5e-8, 5e-8
    effort[7, :3] = 1 / 3
    odds = Odds.of(game, effort)
    assert odds.sure[0, 2].tolist() == [1, *[0] * 7]
    assert ((odds.sure * ONE + odds.chance).sum(axis=2) <= ONE).all()


def test_limits_are_rounded_down_with_a_note():
    scenario = PAPER.replace(budget=2.5, total_budget=7.9, cap=1.2)
    game, notes = whole_game(scenario, Game.from_scenario(scenario))
    assert (game.budget.max(), game.stock, game.cap) == (2, 7, 1)
    assert [note.split(" is ")[0] for note in notes] == [
        "The budget",
        "The total budget",
        "The cap",
    ]
    nothing = deploy(PAPER.replace(budget=0.9))
    assert (nothing.guarantee, nothing.draw(0).sum()) == (0, 0)
    assert nothing.headline() == "There is no whole sensor to drop."
    assert deploy(PAPER.replace(budget=2.9999999999999996), 0).notes == ()
    with pytest.raises(LimitError, match=r"^budget"):
        deploy(PAPER.replace(budget=1e30))


def test_a_corner_is_tried_beside_the_most_even_optimum():
    line = {"kind": "line", "cells": 4}
    fields = {"horizon": 3, "start_cells": [1], "search_start": 2, "extra_sensors": [{"name": "b"}]}
    assert deploy(Scenario(space=line, **fields), 60).guarantee > 0.9


def test_with_no_time_the_guarantee_is_still_true():
    scenario = preset("flares")
    plan = deploy(scenario, 0)
    assert 0 < plan.guarantee < -math.expm1(-sagmodel.solve(scenario).value) <= plan.upper_bound


def test_the_command_writes_a_list_that_scores_as_it_says(tmp_path, capsys):
    scenario = PAPER.replace(
        durability=2, extra_sensors=[{"name": f"a;{HOSTILE}", "total_budget": 1}]
    )
    game, out = str(tmp_path / "game.json"), str(tmp_path / "list.csv")
    sagmodel.write_scenario(scenario, game)
    assert main(["deploy", game, "--seed", "3", "--json", "--out", out, "--time-limit", "3"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert sum(drop["count"] for drop in printed["drops"]) == np.sum(printed["counts"])
    plan = sagmodel.read_plan(out, scenario, notify=print)
    scored = sagmodel.score(scenario, plan)
    assert scored.effort.ravel().tolist() == np.ravel(printed["counts"]).tolist()
    assert not printed["is_random"]
    assert scored.detection_probability == pytest.approx(printed["guarantee"])
    assert main(["deploy", game, "--out", "list.txt"]) == 2
