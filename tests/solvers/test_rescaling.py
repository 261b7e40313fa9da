import pytest

from sagmodel import Status, solve
from sagmodel.solvers.rescaling import budget_factor, rescale
from tests.support.cases import case, solved

PAPER = "paper-4.1-tc2"


@pytest.mark.parametrize(
    "changes", [{"budget": 2.5}, {"efficiency": 0.3}, {"budget": 1e-9, "efficiency": 7}]
)
def test_other_units_need_no_solve(changes):
    scenario = case(PAPER).replace(**changes)
    result = rescale(solved(PAPER), scenario, gap=1e-6)
    assert result.method.endswith("+rescaled")
    assert result.status == Status.OPTIMAL
    assert result.even
    assert result.value == pytest.approx(solve(scenario).value)
    assert result.effort.sum().max() == pytest.approx(scenario.budget)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({}, {"budget": 0}),
        ({}, {"budget": 2, "durability": 1}),
        ({"budget": [1] * 6}, {"budget": [1, 1, 1, 1, 1, 2]}),
        ({"cap": 0.3}, {"budget": 2}),
        ({"total_budget": 3}, {"budget": 2}),
    ],
)
def test_any_other_change_has_no_factor(old, new):
    before = case(PAPER).replace(**old)
    assert budget_factor(before, before.replace(**new)) is None


def test_an_answer_that_fails_the_certificate_is_not_passed_on():
    other = case(PAPER).replace(durability=0)
    assert rescale(solved(PAPER), other, gap=1e-6).value == pytest.approx(341 / 280)
