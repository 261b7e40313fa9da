"""What a script may pass: NumPy and pandas objects, sets and open files."""

import contextlib
import decimal
import io

import numpy as np
import pandas as pd
import pytest

import sagmodel
from sagmodel import Scenario, ScenarioError
from tests.support.cases import case, solved

pytestmark = pytest.mark.filterwarnings("ignore")

MAP = Scenario(
    space={"kind": "grid", "rows": 2, "columns": 3},
    horizon=4,
    search_start=2,
    durability=1,
    start_cells=[1],
)
ALPHA = [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("name", "given", "meant"),
    [
        ("efficiency", pd.Series(ALPHA), ALPHA),
        ("efficiency", pd.Series(ALPHA, index=ALPHA).iloc[::-1], ALPHA),
        ("efficiency", pd.Series(ALPHA).sort_values(ascending=False), ALPHA),
        ("efficiency", pd.DataFrame({"alpha": ALPHA}, index=ALPHA).iloc[::-1], ALPHA),
        ("efficiency", np.reshape(ALPHA, (2, 3)), ALPHA),
        ("efficiency", np.reshape(ALPHA, (6, 1)), ALPHA),
        ("efficiency", pd.DataFrame(np.reshape(ALPHA, (2, 3))), ALPHA),
        ("efficiency", np.array(0.5), 0.5),
        ("budget", pd.Series({4: 3, 2: 1, 3: 2}), [1, 2, 3]),
        ("fade", pd.Series({1: 0.5, 0: 1}), [1, 0.5]),
        ("shelters", {3, 2}, [2, 3]),
        ("shelters", pd.Series([3, 2], index=["a", "b"]), [2, 3]),
        ("shelters", np.argwhere(np.array(ALPHA) > 4) + 1, [5, 6]),
        ("closures", [{"cells": frozenset([2])}], [{"cells": [2]}]),
        ("horizon", np.array(5), 5),
        ("energy", 1e4, 10_000),
        ("goals_shelter", np.array(False), False),
    ],
)
def test_a_field_takes_what_scripts_have(name, given, meant):
    assert MAP.replace(**{name: given}) == MAP.replace(**{name: meant})


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("budget", pd.Series({1: 1, 2: 2, 3: 3}), "each time once, counting from 2.* 1, 2, 3"),
        ("efficiency", pd.Series(ALPHA, index=list("abcdef")), "each cell once"),
        ("efficiency", np.ones((3, 2)), "table of 3 × 2, but the map has 2 rows and 3 columns"),
        ("efficiency", set(ALPHA), "not a set, because the order matters"),
        ("budget", np.ma.masked_equal([1, 2, 3], 2), "has masked entries"),
        ("efficiency", pd.DataFrame(np.ones((2, 3)), index=[2, 1]), "ascending numbers"),
        ("budget", np.ones((3, 3)), "one row or one column"),
    ],
)
def test_what_has_no_one_meaning_is_refused(name, given, cause):
    with pytest.raises(ScenarioError, match=f"^{name}: .*{cause}"):
        MAP.replace(**{name: given})


def test_moves_may_be_a_table():
    moves = [{"from": 1, "to": 2, "cost": 1}, {"from": 2, "to": 3, "cost": 0, "times": [2]}]
    ferry = case("ferry")
    assert ferry.replace(moves=pd.DataFrame(moves)) == ferry.replace(moves=moves)
    assert ferry.replace(moves=np.array([[1, 2, 1]])) == ferry.replace(moves=moves[:1])


def test_a_plan_may_be_an_array_unless_it_is_square():
    solution = sagmodel.solve(MAP)
    for plan in (solution.effort.to_numpy(), solution.searcher.effort.tolist()):
        assert sagmodel.score(MAP, plan).lower_bound == pytest.approx(solution.value)
    paper = solved("paper-4.1-tc2")
    with pytest.raises(ScenarioError, match="its rows may be cells or times"):
        sagmodel.score(paper.scenario, paper.searcher.effort)


@pytest.mark.parametrize("kind", [io.StringIO, io.BytesIO])
def test_open_files_are_written_and_read(kind):
    sagmodel.write_scenario(MAP.replace(name="η"), file := kind())
    file.seek(0)
    assert sagmodel.read_scenario(file) == MAP.replace(name="η")
    assert sagmodel.read_budget(io.StringIO("1\n2\n3"), MAP) == [1, 2, 3]


def test_a_count_may_be_written_as_a_float():
    solution = solved("ring")
    assert len(sagmodel.simulate(solution, 1e4, seed=np.array(1.0)).caught_at) == 10_000
    assert solution.paths(2e0) == solution.paths(2)
    table = sagmodel.sweep(MAP, {"budget": np.array([[1], [2]])}, jobs=1e0, gap=np.array(1e-6))
    assert table["budget"].tolist() == [1, 2]


ODD = [
    *(None, "x", b"x", -1, 0.5, 1j, 10**400, float("nan"), decimal.Decimal(1), object(), len),
    *([], [[]], [None], ["x"], [[1, 2], [3]], {}, {1: 2}, {"x": [None]}, set(), {"x"}),
    *(
        np.array("x"),
        np.array([]),
        np.ones(2),
        np.ones((2, 2)),
        np.ones((2, 2, 2)),
        np.ones((0, 3)),
    ),
    *(pd.NA, pd.Series(), pd.Series(["x"]), pd.Series([1, 2], index=[None, "a"]), pd.DataFrame()),
    *(pd.DataFrame([[1, "x"], [None, 3]]), pd.Timestamp(0), io.StringIO("x")),
]


def calls(folder):
    """Each public call, with good values for all its arguments."""
    solution, graph = sagmodel.solve(MAP), case("ferry")
    table = {"sheet": None, "columns": None, "reading": None, "notify": print}
    quantities = ("cell_size", "step", "speed", "sweep_rate", "lifetime")
    solving = {"method": "auto", "gap": 1e-6, "time_limit": None}
    sweeping = {"out": None, "jobs": 1, "adjust": False, "progress": False, **solving}
    return [
        (Scenario, MAP.to_dict(defaults=True)),
        (MAP.replace, {"kind": "grid", "rows": 2, "reach": 1}),
        (graph.replace, {"moves": [], "free_stay": True}),
        (lambda cells: MAP.replace(closures=[{"cells": cells}]), {"cells": [2]}),
        (Scenario.from_dict, {"data": MAP.to_dict()}),
        (lambda **place: MAP.replace(place=place), dict(sagmodel.preset("tsugaru").place)),
        (sagmodel.from_real_units, {**dict.fromkeys(quantities, 1), "kind": "hex"}),
        (sagmodel.preset, {"name": "ring"}),
        (sagmodel.read_scenario, {"source": b"{}", "notify": print}),
        (sagmodel.write_scenario, {"scenario": MAP, "path": folder / "game.json"}),
        (sagmodel.read_efficiency, {"source": b"1,2,3,4,5,6", "scenario": MAP, **table}),
        (sagmodel.read_budget, {"source": b"1,2,3", "scenario": MAP, **table}),
        (sagmodel.read_plan, {"source": b"0,0,0\n" * 6, "scenario": MAP, **table}),
        (sagmodel.read_moves, {"source": b"1,2,3", **table}),
        (sagmodel.to_link, {"scenario": MAP, "base": "http://a", "view": None}),
        (sagmodel.from_link, {"link": "?preset=ring"}),
        (sagmodel.solve, {"scenario": MAP, "even": False, **solving}),
        (sagmodel.score, {"scenario": MAP, "plan": solution.effort}),
        (sagmodel.simulate, {"solution": solution, "searches": 10, "seed": 0}),
        (sagmodel.budget_needed, {"solution": solution, "probability": 0.5}),
        (sagmodel.sweep, {"scenario": MAP, "vary": {"budget": [1]}, **sweeping}),
        (lambda values: sagmodel.sweep(MAP, {"budget": values}), {"values": [1]}),
        (solution.paths, {"most": 1}),
        (solution.to_dict, {"paths": False}),
    ]


def test_any_other_argument_gives_a_result_or_a_scenario_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sagmodel.sweeps.run.run_locally", lambda *_: (row for row in ()))
    faults = []
    for function, arguments in calls(tmp_path):
        for name in arguments:
            for value in ODD:
                try:
                    with contextlib.suppress(ScenarioError):
                        function(**arguments | {name: value})
                except Exception as error:
                    faults.append(f"{function.__name__}({name}={value!r:.30}): {error!r:.90}")
    assert not faults, "\n".join(faults)
