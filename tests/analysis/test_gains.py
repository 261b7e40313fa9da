import pytest

from sagmodel import preset, solve
from sagmodel.analysis._gains import gain_sentence, gains
from sagmodel.analysis._hindrances import why_no_gain, why_undetected
from sagmodel.analysis._percentages import gain_text
from sagmodel.scenario.kinds import kind_field

GAME = preset("paper-4.1-tc2")


def with_one_more(scenario, gain):
    kind = scenario.kinds[gain.kind]
    if gain.time is None:
        return scenario.replace(**{kind_field(gain.kind, "total_budget"): kind.total_budget + 1})
    budget = kind.budget_by_time(scenario.horizon).copy()
    budget[gain.time - 1] += 1
    changes = {kind_field(gain.kind, "budget"): budget[kind.search_start - 1 :].tolist()}
    return scenario.replace(**changes)


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "shelter", "cap", "stock", "flares", "ferry"])
def test_one_more_sensor_never_gains_more_than_is_said(name):
    solution = solve(preset(name))
    real = {
        gain: solve(with_one_more(preset(name), gain)).detection_probability
        - solution.detection_probability
        for gain in gains(solution)
    }
    assert all(100 * real[gain] <= gain.points + 1e-6 for gain in real)
    assert 100 * max(real.values()) > max(gain.points for gain in real) / 3


def test_the_sentence_rounds_up():
    solution = solve(GAME)
    first = gains(solution)[0]
    assert 3.4 < first.points < 3.5
    assert gain_sentence(solution, first) == (
        "One more sensor at time 3 would raise detection by up to 3.5 points."
    )


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"shelters": [2]}, "can reach shelter in cell 2"),
        ({"efficiency": 0}, "no sensor can work there"),
        ({"cap": 0}, "because Cap is 0"),
        ({"cap": 0.05}, "Raise Cap."),
        ({"total_budget": 1, "horizon": 3}, "Raise them together."),
    ],
)
def test_a_game_that_no_sensor_helps_says_why(changes, reason):
    solution = solve(GAME.replace(**changes))
    assert all(gain.is_nothing for gain in gains(solution))
    assert reason in why_no_gain(solution)


def test_an_empty_budget_is_named():
    assert "because Budget is 0" in why_undetected(solve(GAME.replace(budget=0)))


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [
        ((1, 1), (2, 2), "+23 points"),
        ((1, 1), (1, 1), "none"),
        ((1, 1.5), (2, 2), "+8.7 to 24 points"),
        ((1, 2), (1, 2), "at most 24 points"),
    ],
)
def test_a_gain_is_written_within_its_bounds(before, after, text):
    assert gain_text(before, after) == text
