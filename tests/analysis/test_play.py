from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from sagmodel import ScenarioError, score, simulate, solve
from sagmodel.analysis import duality
from sagmodel.analysis.scoring import score_effort, uniform_plan
from sagmodel.analysis.walk import by_direction, walk
from tests.support.cases import case, solved
from tests.support.generators import games
from tests.support.reference import exposure, feasible_paths


@given(games())
def test_a_score_is_the_exposure_of_its_path_and_a_walk_agrees(scenario):
    solution, paths = solve(scenario), feasible_paths(scenario)
    plan = uniform_plan(solution.game)
    result = score_effort(solution.game, plan)
    assert result.lower_bound == pytest.approx(exposure(scenario, plan, result.path))
    assert result.lower_bound <= solution.upper_bound + 1e-9
    end = walk(solution, result.path)
    assert sum(end.exposure) == pytest.approx(
        exposure(scenario, solution.searcher.effort, result.path)
    )
    assert end.energy == (None if scenario.energy is None else paths[result.path][-1])
    assert end.options == {}
    last = {path[-1] for path in paths if path[:-1] == result.path[:-1]}
    assert set(walk(solution, result.path[:-1]).options) == last


def test_a_plan_over_budget_by_more_than_rounding_is_refused():
    scenario, plan = case("paper-4.1-tc2"), solved("paper-4.1-tc2").effort.round(3)
    plan.loc[1, 4] += 0.02
    with pytest.raises(ScenarioError, match=r"spends 1\.02 at time 4, but the budget is 1"):
        score(scenario, plan)
    with pytest.raises(ScenarioError, match="cell 1 at time 3 must be a number, 0 or more"):
        score(scenario, -plan)
    with pytest.raises(ScenarioError, match="in all, but the budget is 2"):
        score(scenario.replace(total_budget=2), plan / 2)


@pytest.mark.parametrize("name", ["all-extensions", "ferry", "fade", "shelter-in-reach"])
def test_a_simulation_closes_on_the_computed_probability(name):
    solution = solved(name)
    many, few = simulate(solution, 200_000, seed=3), simulate(solution, 100, seed=3)
    estimates = many.estimates()
    assert estimates["caught"].iloc[-1] == pytest.approx(solution.detection_probability, abs=0.003)
    assert (estimates["high"] - estimates["low"]).iloc[-1] < 0.005
    assert np.array_equal(few.caught_at, many.caught_at[:100])
    assert many.first_path in feasible_paths(solution.scenario)


@pytest.mark.parametrize("name", ["paper-4.2-tc2", "all-extensions", "total-budget"])
def test_an_equilibrium_is_feasible_and_uses_nothing_with_slack(name):
    solution = solved(name)
    assert duality.residuals(solution)["residual"].max() < 1e-12
    shortfall, detour = duality.price_shortfall(solution), duality.detour_cost(solution)
    assert (shortfall * solution.searcher.effort).max() < 1e-6 < shortfall.max()
    assert (detour * solution.target.occupancy).max() < 1e-6
    assert (
        score_effort(solution.game, duality.disturbed(solution.searcher.effort, 1, 0.3)).lower_bound
        < 0.9 * solution.value
    )


def test_residuals_expose_an_infeasible_strategy():
    solution = solve(case("ring"))
    effort, policy = solution.searcher.effort.copy(), solution.target.policy
    effort[-1] *= 2
    move = policy.move.copy()
    move[0] += 0.25
    solution = replace(
        solution,
        searcher=replace(solution.searcher, effort=effort),
        target=replace(solution.target, policy=replace(policy, move=move)),
    )
    missed = duality.residuals(solution).query("residual > 0.01")["constraint"].str[:4]
    assert {"(15)", "(26)"} <= set(missed)


@pytest.mark.parametrize(
    ("kind", "nearest"),
    [("grid", [7, 8, 9, 12, 13, 14, 17, 18, 19]), ("hex", [7, 8, 12, 13, 14, 17, 18])],
)
def test_each_direction_leads_to_the_nearest_cell_on_its_line(kind, nearest):
    space = case("grid").replace(kind=kind, rows=5, columns=5).space
    assert sorted(by_direction(space, 13, range(1, 26)).values()) == nearest
    assert by_direction(space, 13, [15, 20]) == {(1, 0): 15}
