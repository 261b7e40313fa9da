import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagmodel import ScenarioError, preset
from sagmodel.scenario.edits.draft import SIZES, Draft, flat_fields
from sagmodel.scenario.edits.painting import land
from sagmodel.scenario.spaces import KINDS
from tests.support.cases import case
from tests.support.generators import scenarios
from tests.support.samples import sample_size

CHANGES = st.one_of(
    st.tuples(st.just("kind"), st.sampled_from(list(KINDS))),
    st.tuples(
        st.sampled_from(["cells", "rows", "columns", "horizon", "search_start", "durability"]),
        st.integers(1, 7),
    ),
)


def edited(draft, *changes):
    for change in changes:
        draft = draft.edit(**change)[0]
    return draft


@settings(max_examples=sample_size(300))
@given(scenarios(), st.lists(CHANGES, max_size=6))
def test_each_change_can_be_set_back_at_once_and_all_of_them_in_turn(scenario, changes):
    draft, way_back = Draft.of(scenario), []
    for name, value in changes:
        before = draft.scenario
        fields = flat_fields(before)
        # A search start that is entered while the horizon holds it down rightly stays as entered.
        is_free = max(value, before.search_start) < before.horizon if name == "search_start" else 1
        if name in fields and is_free:
            way_back.insert(0, {name: fields[name]})
            draft = edited(draft, {name: value})
            assert edited(draft, way_back[0]).scenario == before
    assert edited(draft, *way_back).scenario == scenario


def test_the_order_of_setting_back_does_not_matter():
    start = Draft.of(case("all-extensions"))
    away = edited(start, {"horizon": 2}, {"kind": "grid"}, {"columns": 2})
    back = edited(away, {"horizon": start.scenario.horizon}, {"kind": "line"})
    assert back.scenario == start.scenario


def test_what_is_entered_on_a_shrunken_map_joins_what_was_cut_off():
    strait = preset("strait")
    small = edited(Draft.of(strait), {"columns": 6})
    painted = edited(small, {"closures": [{"cells": [*land(small.scenario), 7]}], "goals": [6]})
    whole = edited(painted, {"columns": 12}).scenario
    assert land(whole) == land(strait) | {13}
    assert whole.goals == (6, *strait.goals)


def test_a_budget_by_time_keeps_its_cut_off_times_through_an_edit():
    draft = Draft.of(case("paper-4.1-tc0").replace(budget=[1, 2, 3, 4, 5, 6]))
    draft = edited(draft, {"horizon": 4}, {"budget": [9, 8]}, {"horizon": 9})
    assert draft.scenario.budget == (9, 8, 3, 4, 5, 6, 6)


def test_an_edited_move_table_returns_but_an_untouched_one_follows_the_reach():
    line = Draft.of(case("paper-4.1-tc0"))
    again = edited(line, {"kind": "graph"}, {"kind": "line"}, {"reach": 2}, {"kind": "graph"})
    assert len(again.scenario.space.moves) == 26
    own = edited(again, {"moves": [{"from": 1, "to": 2, "cost": 5}]})
    assert edited(own, {"kind": "hex"}, {"kind": "graph"}).scenario == own.scenario


def test_the_energy_and_a_list_come_back_when_their_switches_do():
    start = Draft.of(case("all-extensions"))
    assert start.limit_energy(False)[0].limit_energy(True)[0].scenario == start.scenario
    single, remarks = start.as_list("efficiency", False)
    assert "values are replaced by one" in remarks[0]
    assert single.as_list("efficiency", True)[0].scenario == start.scenario
    tenth = Draft.of(case("ring").replace(budget=0.1))
    assert tenth.as_list("budget", True)[0].as_list("budget", False)[0].scenario.budget == 0.1


@pytest.mark.parametrize(
    ("name", "change", "remark"),
    [
        ("fade", {"durability": 0}, "The fade is now 1, without 0.5, 0.25."),
        ("ferry", {"kind": "line"}, "The reach replaces the graph's 5 listed moves."),
        ("ferry", {"cells": 3}, "Removed 1 move to or from cells that no longer exist."),
        ("ferry", {"horizon": 2}, "Departures after time 2 were removed."),
        ("closure", {"horizon": 4}, "Closures were cut off at time 4, in cells 4."),
        ("port", {"rows": 6}, "The efficiency lost the values of 12 cells."),
        ("hex", {"rows": 1}, "The target now starts in cell 4."),
    ],
)
def test_an_adjustment_says_what_it_dropped(name, change, remark):
    assert remark in Draft.of(preset(name)).edit(**change)[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "sphere"}, "space: unknown kind 'sphere'"),
        ({"rows": 3}, "space: unknown field 'rows'"),
        ({"horizon": 2.5}, "horizon: must be a whole number"),
        ({"search_start": 9}, "search_start: time 9 is outside"),
        ({"cells": 3, "closures": 7, "start_cells": []}, "closures: must be a list"),
    ],
)
def test_a_bad_change_names_its_field(change, message):
    with pytest.raises(ScenarioError, match=message):
        Draft.of(case("paper-4.1-tc0")).edit(**change)


def test_a_number_of_cells_that_is_set_back_on_a_line_holds_for_the_graph_too():
    ferry = Draft.of(preset("ferry"))
    back = edited(ferry, {"cells": 3}, {"kind": "line"}, {"cells": 4}, {"kind": "graph"})
    assert back.scenario == ferry.scenario


@pytest.mark.parametrize("name", ["all-extensions", "strait", "ferry"])
def test_after_any_edits_and_entries_a_change_can_still_be_set_back(name):
    dice, draft = random.Random(0), Draft.of(case(name))
    for _ in range(200):
        before, fields = draft.scenario, flat_fields(draft.scenario)
        cell, time = dice.randint(1, before.cells), dice.randint(1, before.horizon)
        sizes = {size: dice.randint(1, 6) for size in SIZES if size in fields}
        resizings = sizes | {"kind": dice.choice(list(KINDS)), "horizon": dice.randint(1, 7)}
        entries = {
            "goals": [cell],
            "closures": [{"cells": [cell], "from": time}, {"cells": [1], "to": time}],
            "efficiency": [dice.randint(1, 3) for _ in range(before.cells)],
            "budget": [dice.randint(1, 3) for _ in before.search_times],
        }
        if "moves" in fields:
            entries["moves"] = [{"from": 1, "to": cell, "cost": 1, "times": [time]}]
        field, value = dice.choice([*resizings.items(), *resizings.items(), *entries.items()])
        draft = edited(draft, {field: value})
        if field in resizings:
            assert edited(draft, {field: fields[field]}).scenario == before
