import base64
import contextlib
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagmodel import LimitError, Scenario, ScenarioError, from_link, to_link
from sagmodel.io.links import decode, encode, read_query
from sagmodel.io.view import View
from sagmodel.scenario import SPACE_FIELDS
from tests.support.cases import HOSTILE, case
from tests.support.generators import scenarios
from tests.support.ladder import ladder
from tests.support.samples import sample_size

SCENARIO = case("all-extensions").replace(name=HOSTILE)
TOKEN = encode(SCENARIO, View())


def packed(raw):
    return f"1.{base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip('=')}z"


@given(scenarios())
def test_a_link_holds_the_whole_game_and_view(scenario):
    view = View(method="path-target", even=False, vary=("energy=1:3",), tab="Simulate")
    assert decode(encode(scenario, view)) == (scenario, view)


def test_a_map_with_full_precision_efficiencies_fits_and_a_larger_one_says_so():
    random = np.random.default_rng(0)
    scenario = ladder("rough21").replace(efficiency=random.random(441))
    assert from_link(to_link(scenario)) == scenario
    with pytest.raises(LimitError, match="Send its scenario file"):
        to_link(ladder("rough41").replace(efficiency=random.random(1681)))


def test_no_cut_or_changed_character_gives_another_game():
    for at in range(len(TOKEN)):
        with pytest.raises(ScenarioError, match="damaged"):
            decode(TOKEN[:at])
        for letter in "Az_":
            with contextlib.suppress(ScenarioError):
                assert decode(TOKEN[:at] + letter + TOKEN[at + 1 :])[0] == SCENARIO


def test_plain_fields_override():
    remarks = []
    query = {
        "s": TOKEN,
        "durability": "4",
        "reach": "1",
        "goals": "2",
        "shelters": "",
        "energy": "null",
        "gap": "1e-3",
        "utm_source": "x",
        "refule": "1",
    }
    scenario, view = read_query(query, remarks.append)
    assert scenario == SCENARIO.replace(durability=4, reach=1, goals=[2], shelters=[], energy=None)
    assert view.gap == 1e-3
    assert len(remarks) == 1
    assert "'refuel'" in remarks[0]


def test_a_link_that_unpacks_too_far_or_is_newer_is_refused():
    with pytest.raises(LimitError, match="unpacks to at least 500,001 bytes"):
        decode(packed(b" " * 5_000_000))
    with pytest.raises(ScenarioError, match="newer version"):
        decode("2" + TOKEN[1:])


@settings(max_examples=sample_size(400))
@given(
    st.dictionaries(
        st.sampled_from(
            [*Scenario.field_names(), *SPACE_FIELDS, *View.field_names(), "s", "preset"]
        ),
        st.text('0123,[]{}"-.enul', max_size=6)
        | st.text(max_size=5)
        | st.binary(max_size=9).map(packed)
        | st.sampled_from([b'{"view":{"self":1}}', b'{"view":{},"scenario":3}']).map(packed),
        max_size=3,
    )
)
def test_any_query_gives_a_game_or_a_scenario_error(query):
    with contextlib.suppress(ScenarioError):
        result = read_query(query, print)
        assert decode(encode(*result)) == result


def test_a_link_holds_the_visitors_plan_path_and_pinned_game():
    view = View(plan=[[0, 0.25], [1, 0]], path=[1, 2], pinned=case("ferry"), present=["budget"])
    assert decode(encode(SCENARIO, view)) == (SCENARIO, view)


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("plan", "[[1],[1,2]]", "plan: needs the same number of cells"),
        ("plan", "[[-1]]", r"plan\[1\]: entry 1 must be at least 0"),
        ("path", "1,0", r"path\[2\]: must be at least 1"),
        ("pinned", '{"horizon":3}', "pinned.space: is required"),
    ],
)
def test_bad_work_in_a_link_names_its_field(field, text, message):
    with pytest.raises(ScenarioError, match=message):
        read_query({field: text}, print)


def test_plain_fields_adjust_what_depends_on_them_unless_that_is_given_too():
    assert from_link("?preset=fade&durability=4").fade == (1, 0.5, 0.25, 0.25, 0.25)
    assert from_link("?preset=fade&durability=1&fade=1,0.1").fade == (1, 0.1)
    assert from_link("?kind=grid&rows=3&columns=4&goals=12").goals == (12,)
    assert from_link("?preset=hex&columns=5").start_cells == (6,)
