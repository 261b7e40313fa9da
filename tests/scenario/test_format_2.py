"""Format 2's fields: their checks, their edits, and the lines that obstacles block."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import InfeasibleError, Scenario, ScenarioError, from_link, preset, solve, to_link
from sagmodel.io.notation import read_weights
from sagmodel.scenario.edits.draft import Draft, edit
from sagmodel.scenario.edits.painting import land, paint
from sagmodel.scenario.obstacles import blocked
from tests.support.cases import real_case
from tests.support.generators import real_games
from tests.support.reference import is_blocked

PAPER, ALL = preset("paper-4.1-tc2"), real_case("all-of-them")


def sea(kind="grid", rows=3, columns=3, **fields):
    space = {"kind": kind, "rows": rows, "columns": columns, "reach": 2}
    return Scenario(space=space, **{"horizon": 4, "start_cells": [1]} | fields)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"footprint": []}, "footprint: needs at least one weight"),
        ({"footprint": 2}, "footprint: must be a list"),
        ({"footprint": [1, -1]}, "footprint: entry 2 must be at least 0"),
        ({"cap": "1"}, "cap: must be a number"),
        ({"no_drop": [9]}, "no_drop: cell 9 is outside"),
        ({"obstacles": [2]}, "obstacles: Obstacles fit only a grid or a hex space"),
        ({"efficiency": [[1] * 8] * 7}, "efficiency: has 7 lists, but needs 8"),
        ({"efficiency": [[1] * 8] * 7 + [[1]]}, r"efficiency\[8\]: has 1 numbers, but needs 8"),
        ({"efficiency": [[1] * 8, 2]}, "efficiency: at time 2, must be a list"),
        ({"extra_sensors": [{}]}, r"extra_sensors\[1\].name: is required"),
        ({"extra_sensors": [{"name": "a", "range": 2}]}, r"extra_sensors\[1\]: unknown field"),
        ({"extra_sensors": [{"name": "a", "budget": [1]}]}, r"extra_sensors\[1\].budget: has 1"),
        ({"extra_sensors": [{"name": "a"}] * 8}, "extra_sensors: the game has 9 kinds"),
        ({"extra1.cap": 1}, "extra1.cap: the game has 0 further kinds"),
        ({"format": 4}, "format: 4 is newer than format 3"),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(changes, message):
    with pytest.raises(ScenarioError, match=f"^{message}"):
        PAPER.replace(**changes)


def test_the_format_follows_from_the_fields():
    unused = PAPER.replace(format=2, footprint=[1], no_drop=[], cap=None, extra_sensors=[])
    assert unused == PAPER
    assert to_link(unused) == to_link(PAPER)
    assert "cap" not in unused.to_dict(defaults=True)
    assert Scenario.from_dict(ALL.to_dict() | {"format": 1}).to_dict()["format"] == 2
    assert PAPER.replace(efficiency=[[1] * 8] * 8).format == 2


@given(real_games())
def test_a_link_holds_every_field(scenario):
    assert from_link(to_link(scenario)) == scenario


def test_a_links_plain_fields_reach_every_kind():
    scenario = from_link("?preset=flares&footprint=0.5&no_drop=3&extra1.durability=1&extra1.name=7")
    assert scenario.footprint == (0.5,)
    assert scenario.no_drop == (3,)
    assert (scenario.kinds[1].name, scenario.kinds[1].durability) == ("7", 1)


def test_an_efficiency_by_time_may_be_an_array_or_a_table_either_way_up():
    wide, table = PAPER.replace(cells=9), np.arange(72.0).reshape(8, 9)
    frame = pd.DataFrame(table, range(1, 9), range(1, 10)).iloc[::-1, ::-1]
    for given_as in (table, table.T, frame, frame.T):
        assert np.array_equal(wide.replace(efficiency=given_as).efficiency, table)
    square = pd.DataFrame(table[:, :8])
    with pytest.raises(ScenarioError, match="square"):
        PAPER.replace(efficiency=square)
    named = PAPER.replace(efficiency=square.rename_axis(columns="time"))
    assert np.array_equal(named.efficiency, table[:, :8].T)


@given(st.sampled_from(["grid", "hex"]), st.sets(st.integers(1, 30), min_size=1, max_size=8))
def test_blocked_lines_are_those_of_the_definition(kind, obstacles):
    scenario = sea(kind, 5, 6, obstacles=obstacles)
    pairs = list(itertools.product(range(30), repeat=2))
    found = blocked(scenario.space, scenario.mask(obstacles), *np.array(pairs).T)
    assert found.tolist() == [is_blocked(scenario, i + 1, j + 1) for i, j in pairs]


def test_a_line_may_graze_a_corner_but_not_slip_between_two():
    def may_move(obstacles):
        moves = sea(obstacles=obstacles).timetable()(1)
        return 4 in moves.destination[moves.origin == 0]

    assert may_move([2])
    assert not may_move([2, 4])


def test_painted_land_cannot_be_jumped_though_a_closure_can():
    closed = sea(goals=[3], closures=[{"cells": [2, 5, 8]}])
    assert solve(closed).value >= 0
    walled = paint(closed, "land", [2, 5, 8])
    assert (walled.obstacles, walled.closures) == ((2, 5, 8), ())
    with pytest.raises(InfeasibleError, match=r"^obstacles: .*land blocks every way"):
        solve(walled)
    assert land(paint(walled, "land", [5], on=False)) == {2, 8}


def test_brushes_reach_one_kind_and_one_time():
    painted = paint(paint(ALL, "no_drop", [7], kind=1), "efficiency", [8], value=9, time=2)
    assert [kind.no_drop for kind in painted.kinds] == [(2,), (7,)]
    assert np.argwhere(np.array(painted.efficiency) == 9).tolist() == [[1, 7]]
    assert [kind.no_drop for kind in paint(painted, "clear", [2, 7]).kinds] == [(), ()]


@given(real_games(), st.sampled_from(["horizon", "size", "kind"]), st.integers(1, 7))
def test_setting_a_control_back_restores_every_field(scenario, control, number):
    name = {"size": "columns" if hasattr(scenario.space, "columns") else "cells"}.get(
        control, control
    )
    other = ["line", "ring", "grid", "hex", "graph"][number % 5] if control == "kind" else number
    there, _ = Draft.of(scenario).edit(**{name: other})
    assert there.edit(**{name: scenario.value_of(name)})[0].scenario == scenario


def test_a_further_kinds_lists_follow_its_own_fields_and_come_back():
    draft = Draft.of(ALL).edit(**{"extra1.durability": 2, "extra1.fade": [1, 0.5, 0.2]})[0]
    shorter, remarks = draft.edit(**{"extra1.durability": 0})
    assert remarks == ["For flare: the fade is now 1, without 0.5, 0.2."]
    assert shorter.edit(**{"extra1.durability": 2})[0].scenario == draft.scenario
    assert "For flare: the search now starts at time 3, the last one." in edit(ALL, horizon=3)[1]


def test_an_efficiency_by_time_can_be_switched_off_and_on():
    flat, remarks = Draft.of(ALL).efficiency_by_time(False)
    assert flat.scenario.efficiency == pytest.approx([0.6] * 4 + [0.8] * 4)
    assert remarks
    assert flat.efficiency_by_time(True)[0].scenario == ALL


def test_a_series_by_time_and_a_map_for_each_time_are_read_so():
    by_time = pd.Series(range(8), pd.RangeIndex(1, 9, name="time"))
    assert PAPER.replace(efficiency=by_time).efficiency[2] == (2,) * 8
    assert sea(efficiency=np.arange(36).reshape(4, 3, 3)).efficiency[1] == tuple(range(9, 18))


def test_removing_one_kind_keeps_the_memory_of_the_others():
    kinds = [{"name": "a"}, {"name": "b", "search_start": 6, "budget": [1, 2, 3]}]
    short = Draft.of(PAPER.replace(extra_sensors=kinds)).edit(horizon=4)[0]
    fewer = short.edit(extra_sensors=short.scenario.to_dict()["extra_sensors"][1:])[0]
    assert fewer.edit(horizon=8)[0].scenario.kinds[1].search_start == 6


@pytest.mark.parametrize("text", ["0,5", "1; 0,5", "1 0,25"])
def test_a_footprint_with_a_decimal_comma_is_refused(text):
    assert read_weights("footprint", "1,0,1") == read_weights("footprint", "1, 0, 1") == [1, 0, 1]
    with pytest.raises(ScenarioError, match="decimal comma"):
        read_weights("footprint", text)
