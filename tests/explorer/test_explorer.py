import json
import re

import pytest

from sagmodel import LimitError, ScenarioError, preset
from sagmodel.cli import main
from sagmodel.explorer._definition import FIXED_BYTES, Explorer
from sagmodel.explorer.page import check_positions, explorer_html
from tests.support.cases import HOSTILE, VALUES

PAPER = preset("paper-4.1-tc2")


def solved_positions(plan):
    return {point: plan.call(point)() for point in plan.sweep.points}


def data_in(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])


def test_the_command_writes_every_combination_and_tells_the_size_first(tmp_path, capsys):
    out = tmp_path / "page.html"
    vary = ["--vary", "durability=2,0", "--vary", "energy=0,8"]
    assert main(["export", "goal", "--out", str(out), *vary]) == 0
    said = capsys.readouterr().err
    told = re.match(r"sagmodel: solving 4 games, about (\d\.\d) MB", said)[1]
    assert float(told) == pytest.approx(out.stat().st_size / 1e6, abs=0.1)
    assert "2 infeasible" in said
    data = data_in(out.read_text("utf-8"))
    assert [axis["values"] for axis in data["axes"]] == [[0, 2], [0, 8]]
    assert "no feasible path" in data["positions"][2]["text"]
    assert data["positions"][3]["bounds"] == pytest.approx([VALUES["goal"]] * 2)


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (dict.fromkeys(["durability", "energy", "budget", "horizon"], (1,)), "at most 3 sliders"),
        ({"energy": [4], "durability": [0, 1.5]}, "durability cannot be 1.5"),
        ({"durability": [None]}, "durability cannot be null"),
        ({"search_start": [3, 9]}, "search_start cannot be 9"),
        ({"reach": [1], "space.reach": [2]}, "given twice"),
        ({"rows": [3]}, "a line space has no rows"),
        ({"energy": range(40), "durability": range(40)}, "1,600 games"),
    ],
)
def test_bad_values_are_refused_before_any_solve(vary, cause):
    with pytest.raises(ScenarioError, match=f"^vary: .*{cause}"):
        Explorer.checked(PAPER, vary)


def test_a_value_that_fits_some_positions_stays_and_the_others_say_why():
    plan = Explorer.checked(PAPER, {"search_start": [3, 9], "horizon": [8, 10]})
    positions = solved_positions(plan)
    assert [each.status for each in positions.values()].count("optimal") == 3
    assert positions[9, 8].text.startswith("search_start")


def test_a_file_that_is_too_large_or_has_no_result_is_refused(monkeypatch):
    plan = Explorer.checked(preset("goal"), {"energy": [0]})
    with pytest.raises(ScenarioError, match=r"none of the games.*no feasible path"):
        explorer_html(plan, solved_positions(plan))
    monkeypatch.setenv("SAGMODEL_MAX_EXPLORER_MB", "1")
    with pytest.raises(LimitError, match=r"about 1\.\d MB"):
        Explorer.checked(preset("strait"), {"energy": range(15, 40)})


def test_an_explorer_is_a_page(tmp_path, capsys):
    assert main(["export", "goal", "--out", str(tmp_path / "a.csv"), "--vary", "energy=8"]) == 2
    assert "must end in .html with --vary" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["paper-4.2-tc4", "ferry", "hex"])
def test_the_size_is_told_within_a_half_and_200_games_stay_under_5_mb(name):
    plan = Explorer.checked(preset(name), {"durability": [1, 3]})
    positions = solved_positions(plan)
    for_games = check_positions(list(positions.values())) - FIXED_BYTES
    assert plan.expected_bytes() - FIXED_BYTES == pytest.approx(for_games, rel=0.5)
    size = len(explorer_html(plan, positions))
    assert size == pytest.approx(plan.expected_bytes(), rel=0.1)
    assert size + 100 * for_games < 5e6


def test_it_opens_at_the_nearest_position_and_drops_a_presets_words():
    plan = Explorer.checked(
        PAPER, {"durability": [0, 3, 9], "energy": [None, 2], "total_budget": [None, 1]}
    )
    assert plan.start == [1, 0, 1]
    assert plan.sweep.scenario.notes == ""
    own = PAPER.replace(name=HOSTILE)
    assert Explorer.checked(own, {"durability": [0]}).sweep.scenario.name == HOSTILE
