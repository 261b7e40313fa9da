"""Scoring, planning, tables and exports, on games of format 2."""

import io
import json
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import sagmodel
from sagmodel import ScenarioError, budget_needed, preset, read_efficiency, read_plan, score, solve
from sagmodel.analysis.planning import scaled_budgets
from sagmodel.cli import main
from sagmodel.io.tables.readings import AmbiguityError
from sagmodel.reports import exports, html
from tests.support import reference
from tests.support.cases import HOSTILE, REAL_CASES, REAL_VALUES, real_case
from tests.support.generators import real_games

ALL = real_case("all-of-them").replace(**{"extra1.name": HOSTILE})
SOLVED = solve(ALL)


@given(real_games(amounts=(1, 0.5, 0.25)), st.sampled_from([0.1, 0.5, 0.9]))
def test_the_budget_needed_is_enough_and_less_is_not(scenario, probability):
    assume(reference.value(scenario) > 0)
    wanted = -math.log1p(-probability)

    def value_at(factor):
        return reference.value(scenario.replace(**scaled_budgets(scenario, factor)))

    if value_at(1e5) < wanted:
        with pytest.raises(ScenarioError, match=r"^cap: no budget is enough"):
            budget_needed(solve(scenario), probability)
    else:
        need = budget_needed(solve(scenario), probability)
        assert reference.value(need.scenario) >= wanted * (1 - 1e-7)
        assert value_at(need.least_factor * 0.999) < wanted
        assert need.least_factor == pytest.approx(need.factor, rel=1e-4)


def test_a_cap_that_binds_needs_more_than_proportion_would_say():
    solution = solve(preset("cap"))
    assert budget_needed(solution, 0.95).factor == pytest.approx(1.593303, rel=1e-5)
    hurried = budget_needed(solution, 0.95, time_limit=0)
    assert hurried.least_factor <= 1.593303 <= hurried.factor
    with pytest.raises(ScenarioError, match=r"no budget is enough.*95\.03% at most"):
        budget_needed(solution, 0.97)


def test_the_json_has_each_kinds_effort_and_their_sum(capsys):
    assert main(["solve", str(REAL_CASES / "buoys-and-flares.json"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert np.shape(result["effort_by_sensor"]) == (2, 8, 8)
    assert np.sum(result["effort_by_sensor"], axis=0) == pytest.approx(np.array(result["effort"]))
    assert np.sum(result["effort_by_sensor"][1]) == pytest.approx(1.5)


def test_a_plan_for_several_kinds_is_scored_from_every_form():
    csv = exports.to_csv(exports.saved_tables(SOLVED)["effort"])
    plans = [
        SOLVED.effort_by_sensor,
        SOLVED.to_dict()["effort_by_sensor"],
        read_plan(csv, ALL),
        read_plan(exports.to_excel(SOLVED), ALL, notify=print),
    ]
    for plan in plans:
        assert score(ALL, plan).lower_bound == pytest.approx(REAL_VALUES["all-of-them"])
    with pytest.raises(ScenarioError, match="2 kinds of sensor"):
        score(ALL, SOLVED.effort)
    with pytest.raises(ScenarioError, match="needs a column 'sensor'"):
        read_plan(exports.to_csv(SOLVED.effort), ALL)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("main,2,3,0.1", "sensor 1: main: .*nothing may be dropped there"),
        ("1,1,3,0.4", "in cell 1 at time 3, but the cap is 0.3"),
        ("2,1,3,0.4", "sensor 2: .*at time 3, but the budget is 0"),
        ("sonar,1,3,0.1", "row 2: 'sonar' is not one of the sensors"),
    ],
)
def test_a_plan_that_breaks_a_limit_is_refused(row, cause):
    with pytest.raises(ScenarioError, match=cause):
        score(ALL, read_plan(f"sensor,cell,time,effort\n{row}".encode(), ALL, notify=print))


def test_an_efficiency_by_time_is_read_wide_or_long():
    game = preset("ring").replace(cells=2, horizon=3, search_start=1, start_cells=[1])
    table = [[1, 4], [2, 5], [3, 0.5]]
    assert read_efficiency(b"cell;t3;1.0;2e0\n2;0,5;4;5\n1;3;1;2", game) == table
    rows = [f"{t + 1},{i + 1},{table[t][i]}" for i in range(2) for t in range(3)]
    assert read_efficiency("\n".join(["time,cell,alpha", *rows]).encode(), game) == table
    with pytest.raises(ScenarioError, match="at time 1: the table has nothing for cell 1"):
        read_efficiency("\n".join(["time,cell,alpha", *rows[1:]]).encode(), game)


def test_simulation_and_sweeps_count_every_kind():
    caught = sagmodel.simulate(SOLVED, 100_000).caught_at > 0
    assert caught.mean() == pytest.approx(SOLVED.detection_probability, abs=0.005)
    table = sagmodel.sweep(ALL, {"extra1.budget": [0, 0.5], "cap": [0.3]}, jobs=1, progress=False)
    alone = solve(ALL.with_only(0)).value
    assert table["value"].tolist() == pytest.approx([alone, REAL_VALUES["all-of-them"]])


def test_a_kinds_name_stays_text_in_every_export():
    page = html.to_html(SOLVED).decode() + SOLVED._repr_html_()
    assert "<img src=x" not in page
    assert "Where to drop sensors (2: =1+1 &lt;img" in page
    book = openpyxl.load_workbook(io.BytesIO(exports.to_excel(SOLVED)))
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    assert exports.to_latex(SOLVED).count(b"\\begin{table}") == 4


@pytest.mark.parametrize(
    "text",
    ["time,1,2\n1,1,4\n2,2,5\n3,3,0.5", "1,2,3\n4,5,0.5", "time,efficiency\n3,0.5\n1,1\n2,2"],
)
def test_other_layouts_by_time(text):
    game = preset("ring").replace(cells=2, horizon=3, search_start=1, start_cells=[1])
    table = [[1, 1], [2, 2], [0.5, 0.5]] if "efficiency" in text else [[1, 4], [2, 5], [3, 0.5]]
    try:
        assert read_efficiency(text.encode(), game) == table
    except AmbiguityError as error:
        (number,) = [n for n, way in enumerate(error.readings, 1) if way.startswith("by time")]
        assert read_efficiency(text.encode(), game, reading=number) == table


def test_a_table_for_some_times_or_other_kinds_is_not_taken_for_the_whole():
    rows = "".join(f"{cell},5,0.2\n" for cell in range(1, 9))
    with pytest.raises(ScenarioError, match="at time 1: the table has nothing"):
        read_efficiency(f"cell,time,efficiency\n{rows}".encode(), preset("nightfall"))
    with pytest.raises(ScenarioError, match="'2: flare' is not one of the sensors"):
        read_plan(b"sensor,cell,time,count\n2: flare,1,3,1", preset("whole"))
