import contextlib
import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagmodel import Scenario, ScenarioError, from_link, read_scenario, solve, write_scenario
from sagmodel.io.files import file_stem
from sagmodel.io.links import decode
from sagmodel.io.scenarios import scenario_text
from tests.support.cases import HOSTILE, ROOT, case
from tests.support.generators import scenarios
from tests.support.samples import sample_size

FROZEN = [
    pytest.param(listing.parent, entry, id=f"{listing.parent.name}/{entry['file']}")
    for listing in sorted((ROOT / "tests" / "data").glob("format-*/expected.json"))
    for entry in json.loads(listing.read_text("utf-8"))
]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    scenario, remarks = case("strait").replace(name="Côte d’Azur €"), []
    assert read_scenario(scenario_text(scenario).encode(encoding), remarks.append) == scenario
    assert len(remarks) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{\n"horizon": 3\n"energy": 2}', "not valid JSON at line 3"),
        (b'{\n"horizon": 3,\n}', "not valid JSON at line 2"),
        (b'{"horizon": 3, "horizon": 4}', "'horizon' is given twice"),
        (b"[" * 100_000, "nested 100,000 deep"),
        (b"1" * 5000, "too many digits"),
        ('{"name": "表示"}'.encode("cp932"), "must be doubled. The file is not UTF-8"),
        (b"[]", "must be an object"),
        (b" " * 8_000_001, "has at least 8,000,001 bytes"),
    ],
    ids=range(8),
)
def test_bad_files(data, message):
    with pytest.raises(ScenarioError, match=message):
        read_scenario(data)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    path, first = tmp_path / "game.json", case("ferry").replace(name=HOSTILE)
    write_scenario(first, path)
    with pytest.raises(ScenarioError, match="not a regular file"):
        write_scenario(first, tmp_path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ScenarioError, match="No space left"):
        write_scenario(case("ring"), path)
    assert read_scenario(path) == first
    assert list(tmp_path.iterdir()) == [path]


def test_a_private_file_stays_private_when_it_is_replaced(tmp_path):
    (path := tmp_path / "game.json").touch(0o600)
    write_scenario(case("ring"), path)
    assert read_scenario(path) == case("ring")
    assert path.stat().st_mode & 511 == 384


def test_file_names_hold_only_safe_characters():
    assert file_stem("../Côte\\d'Azur\n.exe") == "sagmodel-cote-d-azur-exe"
    assert file_stem("") == "sagmodel"


JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.text(max_size=3)
    | st.just(10**400),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["cells", "from", "to", "cost", "kind", "self"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=sample_size(500))
@given(scenarios(), st.data())
def test_any_value_in_any_field_gives_a_scenario_or_a_scenario_error(scenario, data):
    fields = scenario.to_dict(defaults=True)
    place = data.draw(
        st.sampled_from(
            [fields, fields["space"], *fields["closures"], *fields["space"].get("moves", [])[:1]]
        )
    )
    place[data.draw(st.sampled_from([*place, "self"]))] = data.draw(JUNK)
    with contextlib.suppress(ScenarioError):
        read = read_scenario(json.dumps(fields).encode())
        assert read_scenario(scenario_text(read).encode()) == read


@settings(max_examples=sample_size(200))
@given(st.binary(max_size=30))
def test_any_bytes_give_a_scenario_or_a_scenario_error(data):
    with contextlib.suppress(ScenarioError):
        assert isinstance(read_scenario(data), Scenario)


@pytest.mark.parametrize(("folder", "entry"), FROZEN)
def test_frozen_files_and_links_open_whole(folder, entry):
    """The files in the folders format-N never change: every later version must open them."""
    scenario = read_scenario(folder / entry["file"])
    assert folder.name == f"format-{scenario.to_dict()['format']}"
    assert scenario == from_link(entry["link"]) == Scenario.from_dict(entry["fields"])
    assert scenario.to_dict(defaults=True).items() >= entry["fields"].items()
    assert (
        decode(entry["link"].partition("s=")[2])[1].model_dump(mode="json").items()
        >= entry["view"].items()
    )
    assert solve(scenario).value == pytest.approx(entry["value"], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "is empty"),
        ('{"horizon": 4, // hours\n"a": 1}', "line 1, column 16: JSON has no comments"),
        ('{"start_cells": [1, 2,]}', "column 22: no comma may follow the last entry"),
        ('{"horizon": 4,\n}', "line 1, column 14: no comma may follow the last entry"),
        ("{'horizon': 4}", "straight double quotes"),
        ('{"name": “Bay”}', "straight double quotes"),
        ("{horizon: 4}", "a name in double quotes must come here"),
        ('{"energy": None}', "write null, true and false"),
        ('{"budget": .5}', "a digit before its point"),
        (
            '{"horizon": 4\n"energy": 1}',
            "line 2, column 1: a comma or a closing bracket is missing",
        ),
        ('{"horizon": 4', "it ends too early"),
        ('{"name": "Bay', "no closing quote"),
        ('{"name": "C:\\games"}', "a backslash in text must be doubled"),
    ],
)
def test_a_slip_in_json_is_named(text, cause):
    with pytest.raises(ScenarioError, match=f"^scenario: .*{cause}"):
        read_scenario(text.encode())
