import copy
import json
import pickle

import numpy as np
import pytest
from hypothesis import given

from sagmodel import solve
from tests.support.cases import case, solved
from tests.support.generators import games
from tests.support.reference import feasible_paths


def check_paths(solution):
    feasible, paths = feasible_paths(solution.scenario), solution.paths()
    occupancy = np.zeros_like(solution.target.occupancy)
    for cells, probability in paths:
        assert cells in feasible
        assert probability > 0
        occupancy[np.arange(len(cells)), np.array(cells) - 1] += probability
    assert occupancy == pytest.approx(solution.target.occupancy, abs=1e-9)
    assert len({path.cells for path in paths}) == len(paths)
    if solution.scenario.energy is not None:
        mean = sum(probability * np.array(feasible[cells]) for cells, probability in paths)
        assert solution.energy["mean"].to_numpy() == pytest.approx(mean, abs=1e-7)


@given(games())
def test_paths_are_feasible_and_give_the_occupancy_and_the_energy(scenario):
    check_paths(solve(scenario, even=True))


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "all-extensions", "grid"])
def test_a_mix_of_many_paths_adds_up_too(name):
    assert len(solved(name).paths()) > 60
    check_paths(solved(name))


def test_energy_is_followed_when_the_states_leave_it_out():
    solution = solve(case("depot").replace(energy=5000))
    assert solution.game.graph.energy is None
    chance, mean = solution.moves.set_index(["time", "cell", "to"])["probability"].to_dict(), 0
    for path, levels in feasible_paths(solution.scenario).items():
        mean += np.prod([chance.get((t, *path[t - 1 : t + 1]), 0) for t in range(1, 8)]) * np.array(
            levels
        )
    assert solution.energy["mean"].to_numpy() == pytest.approx(mean, abs=1e-6)


def test_refuelling_is_where_and_when_the_target_is_in_the_depot():
    first = solved("depot").refuelling.iloc[0]
    assert first["time"] == 3
    assert first["cell"] == 3
    assert first["gain"] == pytest.approx(2)
    assert first["probability"] == pytest.approx(solved("depot").occupancy.loc[3, 3])


def test_moves_from_each_state_add_up_to_one():
    moves = solved("depot").moves.query("presence > 1e-3")
    assert moves.groupby(["time", "cell", "energy"])[
        "probability"
    ].sum().to_numpy() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("durability", "total", "ratio"),
    [(0, 8, 0.148), (2, 21, 0.139), (4, 30, 0.132), (6, 35, 0.130)],
)
def test_e_and_g_over_e_are_the_papers(durability, total, ratio):
    solution = solved(f"paper-4.2-tc{durability}")
    assert solution.cumulative_effort == total
    assert round(solution.value_per_effort, 3) == ratio
    assert solution.prices.sum() == pytest.approx(solution.value)


def test_tables_and_json_have_the_documented_shapes():
    solution = solved("paper-4.1-tc2")
    assert (
        list(solution.effort.columns) == list(solution.effective_effort.columns) == [*range(3, 9)]
    )
    assert list(solution.occupancy.index) == list(solution.occupancy.columns) == [*range(1, 9)]
    data = json.loads(json.dumps(solution.to_dict(paths=True), allow_nan=False))
    assert data["effort"][:2] == [[0] * 8] * 2
    assert data["detection_probability"] == pytest.approx(1 - np.exp(-data["value"]))
    assert set(data["paths"][0]) == {"cells", "probability"}


@pytest.mark.parametrize(
    "passed",
    [lambda same: same, copy.deepcopy, lambda solution: pickle.loads(pickle.dumps(solution, 4))],
    ids=["as solved", "copied", "pickled"],
)
def test_its_arrays_are_read_only_and_its_tables_are_the_callers_own(passed):
    solution = passed(solved("depot"))
    game = solution.game
    parts = [solution.searcher, solution.target, solution.target.policy, game, game.graph]
    arrays = [a for part in parts for a in vars(part).values() if isinstance(a, np.ndarray)]
    assert len(arrays) > 10
    assert not any(array.flags.writeable for array in [*arrays, game.graph.reachable])
    table = solution.effort
    table.iloc[0, 0] = 99
    assert solution.effort.iloc[0, 0] < 99
