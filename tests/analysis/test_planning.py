import numpy as np
import pytest

from sagmodel import ScenarioError, budget_needed, solve
from sagmodel.analysis.planning import improvements, marginal_prices
from sagmodel.reports import typeset
from tests.support.cases import case, solved


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "all-extensions", "total-budget"])
def test_the_budget_needed_gives_the_wanted_probability(name):
    need = budget_needed(solved(name), 0.99)
    assert solve(need.scenario).detection_probability == pytest.approx(0.99)
    assert need.least_factor <= need.factor


def test_it_says_why_no_budget_can():
    with pytest.raises(ScenarioError, match="is never exposed"):
        budget_needed(solved("shelter-in-reach"), 0.5)
    with pytest.raises(ScenarioError, match="no budget makes detection certain"):
        budget_needed(solved("ring"), 1)
    with pytest.raises(ScenarioError, match="budget: is 0"):
        budget_needed(solve(case("ring").replace(budget=0)), 0.5)


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "total-budget"])
def test_a_price_bounds_the_gain_from_one_more_unit(name):
    solution, scenario = solved(name), case(name)
    prices, of_stock = marginal_prices(solution)
    gains = [
        solve(scenario.replace(budget=scenario.budget + 0.01 * unit)).value - solution.value
        for unit in np.eye(6)
    ]
    assert (gains <= 0.01 * prices + 1e-7).all()
    assert gains[0] == pytest.approx(0.01 * prices.iloc[0], rel=0.02)
    if scenario.total_budget:
        assert (
            0
            < solve(scenario.replace(total_budget=6.01)).value - solution.value
            <= 0.01 * of_stock + 1e-7
        )


def test_improvements():
    longer, earlier, tired = improvements(case("fade").replace(budget=[2, 1, 1, 1, 1, 1])).values()
    assert longer.fade == (1, 0.5, 0.25, 0.25)
    assert earlier.budget[:3] == (2, 2, 1)
    assert tired.energy == 7
    assert list(improvements(case("wide-scales")).values())[1:] == [
        "The search already starts at time 1.",
        "The target's energy is unlimited.",
    ]


@pytest.mark.parametrize(
    ("name", "in_target", "in_searcher"),
    [
        ("depot", "(32)", r"\hat e"),
        ("shelter", "(29)", "K_0"),
        ("goal", "K_G", "K_G"),
        ("strait", "C(t)", "C(t+1)"),
        ("fade", "f_{t", "f_{t"),
        ("total-budget", r"M\lambda", r"\le M"),
    ],
)
def test_the_programs_are_typeset_for_the_extensions_in_use(name, in_target, in_searcher):
    for write, part in (
        (typeset.target_program, in_target),
        (typeset.searcher_program, in_searcher),
    ):
        assert part in write(case(name))
        assert part not in write(case("ring"))
