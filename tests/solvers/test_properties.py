import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import METHODS, Scenario, Status, solve
from sagmodel.scenario.edits.draft import edit
from tests.support.generators import games
from tests.support.reference import exposure, feasible_paths


def value(scenario):
    solution = solve(scenario)
    assert solution.status == Status.OPTIMAL
    return solution.value


@given(games())
def test_the_four_programs_agree_and_their_duals_are_optimal(scenario):
    expected, paths = value(scenario), feasible_paths(scenario)
    for method in METHODS[1:]:
        solution = solve(scenario, method)
        assert solution.status == Status.OPTIMAL
        assert min(exposure(scenario, solution.searcher.effort, p) for p in paths) == pytest.approx(
            expected
        )


@given(games(), st.sampled_from([0.01, 3, 1e5]))
def test_the_value_scales_with_budget_and_efficiency(scenario, factor):
    stock = scenario.total_budget and scenario.total_budget * factor
    richer = scenario.replace(
        budget=(np.array(scenario.budget) * factor).tolist(), total_budget=stock
    )
    sharper = scenario.replace(efficiency=(np.array(scenario.efficiency) * factor).tolist())
    assert [value(richer), value(sharper)] == pytest.approx([factor * value(scenario)] * 2)


@given(games(), st.randoms(use_true_random=False))
def test_the_value_ignores_how_cells_are_numbered(scenario, random):
    graph = scenario if scenario.space.kind == "graph" else edit(scenario, kind="graph")[0]
    data, old = graph.to_dict(defaults=True), random.sample(range(1, graph.cells + 1), graph.cells)
    new = {cell: number for number, cell in enumerate(old, start=1)}
    for name in ("start_cells", "shelters", "goals", "depots"):
        data[name] = [new[cell] for cell in data[name]]
    for closure in data["closures"]:
        closure["cells"] = [new[cell] for cell in closure["cells"]]
    for move in data["space"]["moves"]:
        move["from"], move["to"] = new[move["from"]], new[move["to"]]
    data["efficiency"] = np.broadcast_to(graph.efficiency, graph.cells)[np.array(old) - 1]
    assert value(Scenario.from_dict(data)) == pytest.approx(value(scenario))


@given(games())
def test_help_for_the_searcher_never_lowers_the_value(scenario):
    for change in (
        {"durability": scenario.durability + 1},
        {"search_start": max(scenario.search_start - 1, 1)},
    ):
        assert value(edit(scenario, **change)[0]) >= value(scenario) * (1 - 1e-6)


@given(games(), st.integers(0, 8))
def test_help_for_the_target_never_raises_the_value(scenario, index):
    cell, before = index % scenario.cells + 1, value(scenario)
    changes = [
        {"energy": None if scenario.energy is None else scenario.energy + 1},
        {"start_cells": [*scenario.start_cells, cell]},
        {"shelters": [*scenario.shelters, cell]},
        {"refuel": scenario.refuel + 1},
        *([] if scenario.space.kind == "graph" else [{"reach": scenario.space.reach + 1}]),
    ]
    for change in changes:
        assert value(scenario.replace(**change)) <= before * (1 + 1e-6)


@given(st.lists(st.floats(0.1, 10), min_size=1, max_size=6), st.integers(1, 5), st.integers(0, 5))
def test_a_target_that_may_start_anywhere_has_a_closed_form(efficiency, horizon, durability):
    cells = len(efficiency)
    scenario = Scenario(
        space={"kind": "ring", "cells": cells},
        horizon=horizon,
        start_cells=range(1, cells + 1),
        efficiency=efficiency,
        durability=durability,
    )
    total = sum(min(durability + 1, horizon - time) for time in range(horizon))
    assert value(scenario) == pytest.approx(total / sum(1 / alpha for alpha in efficiency))
