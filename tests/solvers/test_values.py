import json

import numpy as np
import pytest

from sagmodel import METHODS, ScenarioError, Status, solve
from sagmodel.solution.summary import summary
from tests.support.cases import BY_ENGINE, VALUES, case
from tests.support.ladder import ladder


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", VALUES)
def test_every_known_value_by_every_method(name, method):
    solution = solve(case(name), method)
    assert solution.status == Status.OPTIMAL
    assert solution.value == pytest.approx(VALUES[name], rel=1e-6, abs=0)
    steps = ["markov-target", "markov-searcher"] if method == "auto" else [method]
    assert solution.method == "+".join(step + BY_ENGINE for step in steps)


@pytest.mark.parametrize("power", [-90, -9, -7, 3, 21, 90])
@pytest.mark.parametrize("field", ["budget", "efficiency"])
def test_units_do_not_matter(field, power):
    scenario = case("all-extensions")
    scaled = scenario.replace(**{field: np.array(getattr(scenario, field)) * 10.0**power})
    for method in ("markov-target", "path-searcher"):
        solution = solve(scaled, method, even=True)
        assert solution.status == Status.OPTIMAL
        assert solution.even
        assert solution.value / 10.0**power == pytest.approx(VALUES["all-extensions"])


@pytest.mark.parametrize("seed", range(6))
def test_efficiencies_eight_decades_apart_are_certified(seed):
    efficiency = 10 ** np.random.default_rng(seed).permutation(np.linspace(-4, 4, 8))
    for method in METHODS:
        assert solve(case("paper-4.1-tc2").replace(efficiency=efficiency), method).gap <= 1e-6


@pytest.mark.parametrize("method", ["auto", "markov-target"])
@pytest.mark.parametrize("decades", [12, 50])
def test_wider_scales_still_give_true_bounds(method, decades):
    efficiency = np.logspace(-decades, decades, 4)
    solution = solve(case("wide-scales").replace(efficiency=efficiency), method)
    exact = 7 / (1 / efficiency).sum()
    assert solution.lower_bound * (1 - 1e-12) <= exact <= solution.upper_bound * (1 + 1e-12)
    assert solution.status == (Status.OPTIMAL if solution.gap <= 1e-6 else Status.PRECISION_LIMIT)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("change", "value"),
    [
        ({"cells": 1}, 15),
        ({"horizon": 1, "search_start": 1}, 1),
        ({"budget": 0}, 0),
        ({"total_budget": 0}, 0),
        ({"fade": [0, 0, 0]}, 0),
        ({"shelters": list(range(1, 9))}, 0),
        ({"reach": 0}, 15),
        ({"start_cells": [1, 1, 1], "energy": 10**30}, VALUES["paper-4.1-tc2"]),
    ],
)
def test_degenerate_games(change, value, method):
    solution = solve(case("paper-4.1-tc2").replace(**change), method, even=True)
    assert solution.status == Status.OPTIMAL
    assert solution.value == pytest.approx(value, abs=0, rel=1e-6)
    for table in (solution.effort, solution.occupancy, solution.effective_effort, solution.energy):
        assert np.isfinite(table).all(axis=None)
        assert not np.signbit(table).any(axis=None)
    text = json.dumps(solution.to_dict(paths=True), allow_nan=False) + str(summary(solution))
    assert "-0.0" not in text


def test_cbc_stops_at_its_time_limit_with_true_bounds():
    solution = solve(ladder("line30"), "markov-searcher", time_limit=1)
    assert solution.status == Status.TIME_LIMIT
    assert solution.lower_bound <= 4.26644695 <= solution.upper_bound


def test_an_unknown_method_names_the_nearest():
    with pytest.raises(ScenarioError, match="'markov-target'"):
        solve(case("ring"), "markov_target")


def test_an_extreme_efficiency_that_does_not_matter_does_no_harm():
    scenario = case("goal").replace(efficiency=[1, 1, 1, 1, 1, 1, 1e-90, 1e90])
    assert solve(scenario, "markov-target").value == pytest.approx(VALUES["goal"])
