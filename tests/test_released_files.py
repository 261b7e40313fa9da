"""Scenario files, links, homework and sweep files that a release made still open, whole.

Everything in ``tests/data/releases/COMMIT/`` was written by that commit, and never changes.
"""

import json
import shutil
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest

from sagmodel import preset, read_scenario, solve
from sagmodel.classroom.marks import from_table
from sagmodel.classroom.sides import SIDES, TARGET
from sagmodel.cli import main
from sagmodel.io.links import read_query
from sagmodel.scenario.presets import named_preset
from sagmodel.sweeps._definition import Sweep
from tests.support.cases import ROOT

RELEASES = ROOT / "tests" / "data" / "releases"


def recorded(kind):
    return [
        pytest.param(listing.parent, entry, id=f"{listing.parent.name}-{kind}-{number}")
        for listing in sorted(RELEASES.glob(f"*/expected-{kind}.json"))
        for number, entry in enumerate(json.loads(listing.read_text("utf-8")), 1)
    ]


def holds(present, released):
    """Tell whether a value has all that it had. Objects may have gained fields."""
    if isinstance(released, dict):
        return all(name in present and holds(present[name], released[name]) for name in released)
    if isinstance(released, list):
        return len(present) == len(released) and all(map(holds, present, released))
    return present == released


def opened(link):
    return read_query(dict(parse_qsl(urlsplit(link).query)), pytest.fail)


def fields_of(entry):
    """Return a link's recorded fields. One that only names a preset gets its words of today."""
    fields, query = entry["fields"], dict(parse_qsl(urlsplit(entry["link"]).query))
    if "preset" not in query:
        return fields
    today = preset(query["preset"])
    assert named_preset(today.replace(name=fields["name"], notes=fields["notes"])) == today
    return fields | {"name": today.name, "notes": today.notes}


@pytest.mark.parametrize(("folder", "entry"), recorded("files"))
def test_a_file_has_its_fields_and_its_value(folder, entry):
    scenario = read_scenario(folder / entry["file"])
    assert holds(scenario.to_dict(defaults=True), entry["fields"])
    assert solve(scenario).value == pytest.approx(entry["value"], rel=1e-6)


@pytest.mark.parametrize(("folder", "entry"), recorded("links") + recorded("homework"))
def test_a_link_has_its_game_and_its_view(folder, entry):
    scenario, view = opened(entry["link"])
    assert holds(scenario.to_dict(defaults=True), fields_of(entry))
    assert holds(view.model_dump(mode="json"), entry["view"])
    page = urlsplit(entry["link"]).path.strip("/")
    assert not page or (ROOT / "pages" / f"{page}.py").is_file()


@pytest.mark.parametrize(
    ("folder", "entry"), [each for each in recorded("homework") if "exposure" in each.values[1]]
)
def test_homework_that_was_handed_in_keeps_its_score(folder, entry):
    scenario, view = opened(entry["link"])
    side, solution = SIDES[view.challenge], solve(scenario)
    marks = from_table(side.blank(solution.game), view.marks)
    assert side.is_complete(marks)
    (standing,) = side.judge(solution, [marks]).standings
    score = standing.against_equilibrium if side is TARGET else standing.score
    assert score == pytest.approx(entry["exposure"], rel=1e-6)


def test_a_sweep_file_is_resumed_with_nothing_left_to_solve(tmp_path, monkeypatch):
    folder = RELEASES / "dcc1b7c"
    copy = shutil.copy(folder / "sweep.csv", tmp_path)
    monkeypatch.setattr(Sweep, "call", lambda _, point: pytest.fail(f"{point} was solved again"))
    axes = ["--vary", "durability=0:2", "--vary", "cap=0.5,null"]
    assert main(["sweep", str(folder / "flares.json"), *axes, "--out", copy]) == 0
    released = pd.read_csv(folder / "sweep.csv")
    pd.testing.assert_frame_equal(pd.read_csv(copy)[released.columns], released)
