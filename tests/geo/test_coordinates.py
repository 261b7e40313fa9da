import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import ScenarioError
from sagmodel.geo.coordinates import Position, read_position


@pytest.mark.parametrize(
    "text",
    [
        "35.95, -5.6",
        "35.95,-5.6",
        "35.95 354.4",
        "(35.95, −5.6)",
        "35,95 -5,6",
        "35,95; -5,6",
        "35,95N 5,6W",
        "35.95° N, 5.6° W",
        "5.6W 35.95N",
        "35°57′N 5°36′W",
        "35º57’n 5º36’w",
        "35°57' -5°36'",
        "35°57'.0N 5°36'.0W",
        "35°57'00.0\"N 5°36'00.0\"W",
        "N35 57.0 W005 36.0",
        "35-57.0N 005-36.0W",
        "3557N 00536W",
        "35 57 -5 36",
        "35d57m N 5d36m W",
        "lat: 35.95 lon: -5.6",
        "35.95 north, 5.6 west",
    ],
)
def test_positions_as_people_type_them(text):
    assert read_position("at", text) == (35.95, -5.6)


def test_the_sign_of_zero_degrees_counts():
    assert read_position("at", "-0 30, -0°15'") == (-0.5, -0.25)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("35.95", "not a latitude and a longitude"),
        ("Gibraltar", "not a latitude and a longitude"),
        ("1e3,4", "not a latitude and a longitude"),
        ("35.5 30N 5W", "not a latitude and a longitude"),
        ("140, 41", "The latitude comes first"),
        ("35, 400", "a longitude is at most"),
        ("35 61N 5W", "below 60"),
        ("35N 5S", "one of E and W"),
        ("-35N 5W", "contradict"),
    ],
)
def test_what_is_no_position_says_why(text, cause):
    with pytest.raises(ScenarioError, match=f"^at: .*{cause}"):
        read_position("at", text)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_written_position_is_read_back(latitude, longitude):
    position = Position(latitude, longitude)
    assert read_position("at", str(position)) == pytest.approx(position, abs=1e-4)


@given(st.text("0123456789.,;-+ NSEWd°'\"e", max_size=20))
def test_any_text_gives_a_position_or_a_scenario_error(text):
    with contextlib.suppress(ScenarioError):
        assert abs(read_position("at", text).latitude) <= 90
