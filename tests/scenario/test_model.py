import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given

from sagmodel import Scenario, ScenarioError
from tests.support.cases import ROOT, case
from tests.support.generators import scenarios

BASE = case("paper-4.1-tc2").to_dict()
GRAPH = {"kind": "graph", "cells": 8}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"durabilty": 1}, "unknown field 'durabilty'; the nearest known one is 'durability'"),
        ({"space": {"kind": "line", "cels": 3}}, "space.*'cels'.*'cells'"),
        ({"space": {"kind": "hexagon"}}, "space: unknown kind 'hexagon'.*'hex'"),
        ({"space": {"kind": "grid", "rows": 2}}, "^space.columns: is required"),
        ({"space": {"kind": "line", "cells": 0}}, "^space.cells: must be at least 1"),
        (
            {"space": GRAPH | {"moves": [{"from": 1, "to": 9, "cost": 1}]}},
            r"^space.moves\[1\].to: cell 9",
        ),
        (
            {"space": GRAPH | {"moves": [{"from": 1, "to": 2, "cost": 0.5}]}},
            r"^space.moves\[1\].cost: must be a whole",
        ),
        ({"format": 4, "new": 1}, "format: 4 is newer"),
        ({"horizon": True}, "horizon: must be a number, not true"),
        ({"horizon": "8"}, "horizon: must be a number, not '8'"),
        ({"energy": 2.5}, "energy: must be a whole number"),
        ({"budget": float("nan")}, "budget: must be a finite number"),
        ({"budget": [1, 1]}, "budget: has 2 numbers, but needs 6, one for each time from 3 to 8"),
        ({"efficiency": [1] * 7 + [-1]}, "efficiency: entry 8 must be at least 0"),
        ({"start_cells": []}, "start_cells: needs at least one"),
        ({"goals": [9]}, "goals: cell 9 is outside the cells 1 to 8"),
        ({"search_start": 9}, "search_start: time 9 is outside"),
        ({"fade": [1]}, "fade: has 1 numbers, but needs 3"),
        ({"closures": [{"cells": [1], "from": 5, "to": 2}]}, r"closures\[1\]: from \(5\) is after"),
        ({"closures": 3}, "closures: must be a list"),
        ({"goals_shelter": "yes"}, "goals_shelter: must be true or false"),
        ({"name": "\ud800"}, "name: holds half of a character"),
    ],
)
def test_bad_input_names_the_field_and_the_cause(change, message):
    with pytest.raises(ScenarioError, match=message):
        Scenario.from_dict(BASE | change)


@given(scenarios())
def test_a_scenario_survives_its_dict(scenario):
    assert Scenario.from_dict(scenario.to_dict()) == scenario
    assert Scenario.from_dict(scenario.to_dict(defaults=True)) == scenario


def test_repeats_numpy_and_whole_floats_are_accepted():
    scenario = Scenario.from_dict(
        BASE | {"start_cells": [2, 1, 2], "horizon": 8.0, "efficiency": np.ones(8)}
    )
    assert scenario.start_cells == (1, 2)
    assert scenario.horizon == 8
    assert scenario.efficiency == (1.0,) * 8


def test_the_digest_follows_the_game_and_not_its_name():
    scenario = case("grid")
    assert (
        scenario.replace(name="x").digest()
        == scenario.digest()
        != scenario.replace(reach=1).digest()
    )


def test_a_small_solve_loads_neither_streamlit_nor_numba_and_prints_nothing():
    script = (
        "import sys, sagmodel; sagmodel.solve(sagmodel.preset('paper-4.2-tc6'), even=True);"
        "print(sorted({'streamlit', 'numba'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "[]\n"
    assert done.stderr == ""
