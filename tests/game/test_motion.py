import pytest
from hypothesis import given, settings

from sagmodel import InfeasibleError, Scenario, solve
from sagmodel.game.motion import build_state_graph
from sagmodel.game.routes import cells_of, enumerate_routes
from tests.support.cases import VALUES, case
from tests.support.generators import scenarios
from tests.support.ladder import ladder
from tests.support.reference import feasible_paths


@settings(max_examples=250)
@given(scenarios())
def test_the_graph_holds_exactly_the_feasible_paths(scenario):
    if not (expected := feasible_paths(scenario)):
        with pytest.raises(InfeasibleError, match="no feasible path, because"):
            build_state_graph(scenario)
        return
    graph = build_state_graph(scenario)
    routes = enumerate_routes(graph)
    assert sorted(cells_of(graph, route) for route in routes) == sorted(expected)
    assert graph.count_paths() == len(expected)
    assert set(routes.ravel()) == set(range(graph.states))


def test_known_sizes():
    assert build_state_graph(case("paper-4.1-tc0")).count_paths() == 750
    assert build_state_graph(ladder("rough15")).arcs == 146_725


def test_energy_in_huge_units_gives_the_same_game():
    ferry = case("ferry")
    moves = [move | {"cost": move["cost"] * 10**9} for move in ferry.to_dict()["space"]["moves"]]
    assert solve(ferry.replace(moves=moves, energy=4 * 10**9)).value == pytest.approx(
        VALUES["ferry"]
    )


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("goal", {"energy": 2}, "cannot reach goal 6 by time 8; it can end only in cells 1, 2, 3"),
        ("goal", {"closures": [{"cells": [6], "from": 8}]}, "closures cover goal 6 at time 8"),
        ("goal", {"closures": [{"cells": [1]}]}, r"every start cell \(1\) is closed at time 1"),
        (
            "goal",
            {"closures": [{"cells": [1, 2, 3, 4], "from": 4}]},
            "at time 4 every cell .* is closed",
        ),
        (
            "ferry",
            {"energy": 0},
            "energy: .* at time 1 the target cannot afford any move from cell 1",
        ),
        ("ferry", {"start_cells": [4], "free_stay": False}, "no move leaves cell 4 at time 1"),
    ],
)
def test_a_game_with_no_path_says_why(name, change, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(case(name).replace(**change))


@pytest.mark.parametrize(
    ("closure", "changes", "message"),
    [
        ({"cells": [2, 6, 10]}, {}, "land blocks every way to goal 4"),
        ({"cells": [2, 6]}, {}, "land blocks the direct way, and the target cannot reach goal 4"),
        ({"cells": [2, 6, 10], "to": 4}, {}, "closures are in the way"),
        ({"cells": [6]}, {"energy": 1}, "because the target cannot reach goal 4"),
    ],
)
def test_land_is_blamed_only_when_it_is_the_cause(closure, changes, message):
    space = {"kind": "grid", "rows": 3, "columns": 4}
    scenario = Scenario(space=space, horizon=5, start_cells=[1], goals=[4], closures=[closure])
    with pytest.raises(InfeasibleError, match=message):
        build_state_graph(scenario.replace(**changes))
