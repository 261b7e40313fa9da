import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import LimitError, solve
from sagmodel.scenario.edits.draft import changed_fields, edit
from sagmodel.scenario.edits.painting import land, paint
from sagmodel.scenario.spaces import KINDS
from tests.support.cases import VALUES, case
from tests.support.generators import scenarios


@given(scenarios(), st.integers(1, 7), st.sampled_from(list(KINDS)))
def test_any_resizing_gives_a_valid_scenario(scenario, size, kind):
    for name in (
        "horizon",
        "durability",
        "columns" if hasattr(scenario.space, "columns") else "cells",
    ):
        changed = edit(scenario, **{name: size})[0]
        assert (
            getattr(changed if name in {"horizon", "durability"} else changed.space, name) == size
        )
    assert edit(scenario, kind=kind)[0].space.kind == kind


def test_shrinking_says_what_it_adjusted():
    scenario, remarks = edit(case("all-extensions"), cells=5, horizon=2)
    assert scenario.goals == (2,)
    assert scenario.shelters == ()
    assert scenario.search_start == 2
    assert scenario.budget == (1,)
    assert scenario.efficiency == (1, 0.5, 2, 1, 1)
    for word in ("shelters", "goals", "efficiency", "starts at time 2", "budget"):
        assert word in " ".join(remarks)


def test_cells_keep_their_places_when_a_map_grows():
    scenario, remarks = edit(case("strait"), columns=6)
    assert scenario.start_cells == (7,)
    assert land(scenario) == {3, 15}
    assert remarks == []


def test_a_space_turned_into_a_graph_is_the_same_game():
    assert solve(edit(case("hex"), kind="graph")[0]).value == pytest.approx(VALUES["hex"])


def test_a_space_with_too_many_moves_does_not_become_a_graph():
    with pytest.raises(LimitError, match="too many moves to list"):
        edit(case("ring").replace(cells=300, reach=150), kind="graph")


def test_brushes():
    strait = case("strait")
    painted = paint(paint(strait, "shelters", [1, 3]), "land", [1])
    assert painted.shelters == (3,)
    assert land(painted) == {1, 13}
    assert painted.closures[-1] == strait.closures[-1]
    assert paint(painted, "clear", [3]).shelters == ()
    assert paint(strait, "efficiency", [2], value=0.5).efficiency[:3] == (1, 0.5, 1)
    assert changed_fields(strait, strait.replace(reach=1, name="x")) == {"reach": (1.5, 1)}
