import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import sagmodel
from sagmodel import ScenarioError
from sagmodel.classroom.marks import (
    MOST_MARKS,
    even_spread,
    from_path,
    from_table,
    painted,
    path_of,
    plan_of,
)
from sagmodel.classroom.rules import rules
from sagmodel.classroom.sides import SEARCHER, TARGET
from sagmodel.scenario.presets import PRESETS
from tests.support.cases import solved
from tests.support.generators import games, real_games
from tests.support.reference import exposure, feasible_paths

PAPER = solved("paper-4.1-tc2")


def simulated(side, solution, seed):
    random = np.random.default_rng(seed)
    first = [side.simulate(solution.game, None, random) for _ in range(2)]
    reply = side.judge(solution, first).reply
    return [*first, *(side.simulate(solution.game, reply, random) for _ in range(3))]


@given(games() | real_games(), st.integers(0, 9))
def test_targets_are_judged_as_by_the_definitions(scenario, seed):
    solution = sagmodel.solve(scenario)
    answers = simulated(TARGET, solution, seed)
    paths, verdict = list(map(path_of, answers)), TARGET.judge(solution, answers)
    assert set(paths) <= set(feasible_paths(scenario))
    met = [exposure(scenario, verdict.reply, path) for path in paths]
    assert [standing.score for standing in verdict.standings] == pytest.approx(met)
    assert np.mean(met) == pytest.approx(verdict.exposure)
    assert solution.game.within_budget(verdict.reply) == pytest.approx(verdict.reply)
    assert verdict.exposure >= solution.lower_bound - 1e-9
    assert [standing.against_equilibrium for standing in verdict.standings] == pytest.approx(
        [exposure(scenario, solution.searcher.effort, path) for path in paths]
    )


@given(games() | real_games(), st.integers(0, 9))
def test_searchers_are_judged_as_by_the_definitions(scenario, seed):
    solution = sagmodel.solve(scenario)
    assume(solution.game.efforts.possible().any())
    answers = simulated(SEARCHER, solution, seed)
    assert all(map(SEARCHER.is_complete, answers))
    plans = [plan_of(solution.game, marks) for marks in answers]
    verdict = SEARCHER.judge(solution, answers)

    def guarantee(effort):
        return min(exposure(scenario, effort, path) for path in feasible_paths(scenario))

    assert [each.score for each in verdict.standings] == pytest.approx(list(map(guarantee, plans)))
    assert verdict.exposure == pytest.approx(guarantee(np.mean(plans, axis=0)))
    assert exposure(scenario, verdict.mix, path_of(verdict.reply)) == pytest.approx(
        verdict.exposure
    )
    assert verdict.exposure <= solution.upper_bound + 1e-9


def test_equally_crowded_cells_share_the_best_reply():
    paths = [(1,) * 8, (1, *(2,) * 7), (1, 2, *(3,) * 6)]
    verdict = TARGET.judge(PAPER, [from_path(PAPER.game, path) for path in paths])
    # The cumulative effort is 15, and each path meets a third of it.
    assert [standing.score for standing in verdict.standings] == pytest.approx([5, 5, 5])
    assert TARGET.cost(verdict.exposure, PAPER) == (
        "A searcher who knows the class's paths detects at most 99.33% (η = 5.000). "
        "Best play holds that to 93.08%."
    )


def test_the_lessons_even_spread_loses_to_a_straight_run():
    verdict = SEARCHER.judge(PAPER, [even_spread(PAPER.game)])
    assert verdict.exposure == pytest.approx(341 / 280)
    assert path_of(verdict.reply) == (1, 2, 3, 4, 5, 6, 7, 8)
    assert SEARCHER.cost(verdict.exposure, PAPER) == (
        "The class's average plan guarantees 70.41% detection (η = 1.217). "
        "The best plan guarantees 93.08%."
    )


def test_a_time_divides_its_budget_among_its_marks():
    game = PAPER.game
    marks = painted(game, SEARCHER.blank(game), [(3, 1), (3, 2), (1, 1)], erase=False)
    marks = painted(game, marks, [(3, 2), (4, 4)], erase=False)
    assert plan_of(game, marks)[2, :3] == pytest.approx([1 / 3, 2 / 3, 0])
    assert plan_of(game, marks).sum(axis=1).tolist() == [0, 0, 1, 1, 0, 0, 0, 0]
    assert painted(game, marks, [(3, 2)], erase=True)[2, :3].tolist() == [1, 0, 0]
    with pytest.raises(ScenarioError, match="no sensors to drop at that time"):
        painted(game, marks, [(2, 1)], erase=False)


def test_marks_from_a_link_never_wrap_round():
    assert from_table(TARGET.blank(PAPER.game), [[256] * 8] * 8).min() == MOST_MARKS
    assert not from_table(TARGET.blank(PAPER.game), [[1] * 3] * 8).any()


@pytest.mark.parametrize("name", PRESETS)
def test_the_rules_name_what_a_game_has_and_nothing_else(name):
    scenario = sagmodel.preset(name)
    text = " ".join(rules(scenario))
    for words, field in {
        "shelter H": "shelters",
        "goal G": "goals",
        "depot D": "depots",
        "Land blocks": "obstacles",
        "marked N": "no_drop",
        "takes at most": "cap",
        "as it ages": "fade",
        "in all": "total_budget",
        "keeps working": "durability",
    }.items():
        assert (words in text) == any(
            getattr(each, field, None) for each in (scenario, *scenario.kinds)
        ), field
