import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import ScenarioError, read_moves
from sagmodel.io.notation import (
    numbers_text,
    ranges_text,
    read_cells,
    read_hours,
    read_numbers,
    read_times,
)


@given(st.sets(st.integers(1, 30)), st.lists(st.floats(0, 1e100)))
def test_what_is_written_is_read_back(cells, amounts):
    assert read_cells("goals", ranges_text(sorted(cells))) == sorted(cells)
    assert read_numbers("fade", numbers_text(amounts)) == amounts


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("", None),
        (" All", None),
        ("Never", []),
        ("[5; 2–3]", [2, 3, 5]),
        ("4.0 2-6 3", [2, 3, 4, 5, 6]),
    ],
)
def test_times(text, times):
    assert read_times("times", text) == times


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("6-3", "'6-3' is not a time"),
        ("3.5", "'3.5' is not a time"),
        ("never 3", "'never' is not a time"),
        ("1-999999999", "lists more times than the 500"),
    ],
)
def test_unclear_times_name_the_row_and_the_cause(text, cause):
    with pytest.raises(ScenarioError, match=f"^moves: row 2: times: {cause}"):
        read_moves(f"from,to,cost,times\n1,2,1,{text}".encode())


@pytest.mark.parametrize(
    "text", ["1.5", "1,5", "1:30", "90 min", "1h30", "1 h 30 min", "1.5 hours"]
)
def test_a_length_of_time(text):
    assert read_hours("step", text) == 1.5


def test_no_length_of_time():
    assert read_hours("step", " ") is None
    with pytest.raises(ScenarioError, match="step: '1 day' is not a time"):
        read_hours("step", "1 day")
