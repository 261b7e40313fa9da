import pytest
from hypothesis import given, settings

from sagmodel import InfeasibleError, LimitError, solve
from sagmodel.analysis._repairs import repairs
from sagmodel.game.motion import build_state_graph
from sagmodel.scenario.edits.draft import Draft
from tests.support.cases import case
from tests.support.generators import scenarios
from tests.support.reference import feasible_paths
from tests.test_messages import check_plain

PAPER = case("paper-4.1-tc2")


def labels_of_working_repairs(scenario):
    draft = Draft.of(scenario)
    found = repairs(draft)
    for repair in found:
        assert solve(draft.edit(**repair.changes)[0].scenario).status == "optimal"
    return [repair.label for repair in found]


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({"horizon": 5, "energy": None}, ["Raise Horizon to 8", "Remove the goals"]),
        ({"energy": 2}, ["Raise Energy to 7", "Remove the goals"]),
        ({"horizon": 5, "energy": 2}, ["Raise Horizon to 8 and Energy to 7", "Remove the goals"]),
        ({"closures": [{"cells": [1]}]}, ["Remove the closures"]),
        ({}, []),
    ],
)
def test_a_repair_is_the_least_that_works(changes, labels):
    """In steps of one cell, goal 8 lies seven steps and seven units of energy away."""
    assert labels_of_working_repairs(PAPER.replace(goals=[8], reach=1, **changes)) == labels


def test_a_stuck_target_may_stay():
    stuck = case("ferry").replace(start_cells=[4], free_stay=False)
    assert "Let the target stay for free" in labels_of_working_repairs(stuck)


@pytest.mark.parametrize(
    ("variable", "changes", "label"),
    [
        ("ARCS", {"horizon": 16, "energy": 12, "reach": 1}, "Give the target unlimited energy"),
        ("ARCS", {"horizon": 40, "energy": None, "reach": 1}, "Lower Horizon to 20"),
        ("MOVES", {"cells": 30, "reach": 29}, "Lower Reach to 1"),
        ("FOOTPRINT_PAIRS", {"cells": 30, "footprint": [1] * 30}, "Let sensors work in their own"),
    ],
)
def test_a_game_over_a_limit_is_brought_within_it(monkeypatch, variable, changes, label):
    monkeypatch.setenv(f"SAGMODEL_MAX_{variable}", "500")
    with pytest.raises(LimitError):
        solve(PAPER.replace(**changes))
    assert labels_of_working_repairs(PAPER.replace(**changes))[0].startswith(label)


@settings(max_examples=150)
@given(scenarios())
def test_any_game_without_a_path_says_why_and_its_repairs_work(scenario):
    if feasible_paths(scenario):
        assert repairs(Draft.of(scenario)) == []
        return
    with pytest.raises(InfeasibleError) as refusal:
        build_state_graph(scenario)
    check_plain(refusal.value)
    labels_of_working_repairs(scenario)
