"""Whole sensors lead in every export, and the files of one list agree."""

import base64
import io
import json
import re
import zlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sagmodel
from sagmodel import ScenarioError
from sagmodel.cli import main
from sagmodel.deployment._counting import whole_sensors_needed
from sagmodel.deployment.model import _list_name
from sagmodel.deployment.planner import _solve_with_whole_sensors
from sagmodel.geo.coordinates import read_position
from sagmodel.reports import exports, html, maps, notebook
from sagmodel.reports.drops import drops_file
from sagmodel.solution.digits import percent_at_least
from tests.support.searches import searched

SEED = 918273645


def test_every_export_of_a_game_at_a_real_place_leads_with_the_same_whole_figure(capsys):
    game = sagmodel.preset("mackinac")
    solution = sagmodel.solve(game)
    assert main(["solve", "mackinac"]) == 0
    printed = capsys.readouterr().out
    lead = printed.splitlines()[0]
    figure = float(re.fullmatch(r"Whatever .* plan in whole sensors .* ([\d.]+)%\.", lead)[1])
    deployed = sagmodel.deploy(game, solution=solution)
    assert figure == pytest.approx(100 * deployed.guarantee, abs=0.3)
    assert figure < 100 * solution.detection_probability - 10
    assert "Ceiling, with split sensors" in printed
    assert "sweeps its cell at random" in printed
    for text in (
        html.to_html(solution),
        maps.to_kml(solution),
        notebook.to_html(solution).encode(),
    ):
        assert lead.encode() in text
    front = pd.read_excel(io.BytesIO(exports.to_excel(solution)), header=None)
    assert (front[0][2], front[1][2]) == (
        "Whole sensors guarantee",
        pytest.approx(figure / 100, abs=1e-4),
    )
    assert sagmodel.sweep(game, {"durability": [game.durability]})["message"][0].startswith(lead)


def test_only_whole_numbers_at_a_real_place_count_as_sensors():
    place = sagmodel.preset("mackinac")
    assert place._counts_sensors
    assert not place.replace(budget=1.5)._counts_sensors
    assert not sagmodel.preset("paper-4.1-tc2")._counts_sensors


def test_the_budget_for_a_wanted_probability_holds_in_whole_sensors():
    game = sagmodel.preset("mackinac")
    split = sagmodel.budget_needed(sagmodel.solve(game), 0.6).scenario.budget
    need = whole_sensors_needed(game, 0.6)
    assert need.changes["budget"] > split + 1
    enough = _solve_with_whole_sensors(game.replace(**need.changes))
    assert enough._whole.guarantee >= 0.6


def test_the_brief_and_the_map_files_hold_one_draw_and_no_seed():
    game, plan = searched()
    plan = replace(plan, scenario=game.replace(name="<script>alert(1)</script>"))
    files = {
        end: drops_file(plan, SEED, end).decode("utf-8-sig")
        for end in ("csv", "gpx", "kml", "html")
    }
    listed = pd.read_csv(io.StringIO(files["csv"]))[["latitude", "longitude"]].to_numpy()
    in_gpx = re.findall(r'lat="(.*?)" lon="(.*?)"', files["gpx"])
    in_kml = [pair[::-1] for pair in re.findall(r"<coordinates>(.*?),(.*?)<", files["kml"])]
    in_brief = [read_position("at", text) for text in re.findall(r"<td>(\d\d°.*?)<", files["html"])]
    for positions in (in_gpx, in_kml, in_brief):
        assert np.array(positions, dtype=float) == pytest.approx(listed, abs=1e-4)
    assert re.findall(r">(\d+)</text>", files["html"]) != []
    assert sorted(map(int, re.findall(r">(\d+)</text>", files["html"]))) == [
        *range(1, len(listed) + 1)
    ]
    assert "<td>07:00</td>" in files["html"]
    assert not any(str(SEED) in text or "<script" in text for text in files.values())
    for end in ("gpx", "kml", "html"):
        assert percent_at_least(plan.exposure) in files[end]
        assert "makes at most 5 knots" in files[end]
        assert _list_name(plan.drops(SEED)) in files[end]
    assert _list_name(plan.drops(SEED)) != _list_name(plan.drops(SEED + 1))


def test_plan_then_deploy_give_one_figure(tmp_path, capsys):
    out = str(tmp_path / "search.json")
    words = "plan --at -33.9,17 --knots 5 --delay-hours 1 --hours 3 --sensors 6 --life-hours 2"
    assert main([*words.split(), "--range-km", "1.5 NM", "--wanted", "70", "--out", out]) == 0
    planned = capsys.readouterr().out
    assert re.search(r"For 70%, bring \d+ buoys: that guarantees 7", planned)
    assert main(["deploy", out, "--out", str(tmp_path / "brief.html")]) == 0
    assert capsys.readouterr().out.splitlines()[:2] == planned.splitlines()[:2]
    assert "<td>+1 h</td>" in (tmp_path / "brief.html").read_text("utf-8")
    assert main([*words.split(), "--out", out]) == 2
    assert "Give either a range" in capsys.readouterr().err


@pytest.mark.parametrize(
    "runs", [[[0, 10**12]], [[0, -1]], [["a"]], [[0.5, 1.5]], [], 7, [{"a": 1}]]
)
def test_a_link_with_impossible_runs_is_refused(runs):
    fields = searched()[0].to_dict() | {"closures": [{"to": 1}]}
    raw = json.dumps({"scenario": fields, "view": {}, "closed_runs": runs}).encode()
    with pytest.raises(ScenarioError, match="link: it is damaged"):
        sagmodel.from_link(
            f"?s=1.{base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip('=')}z"
        )
