from datetime import UTC, datetime, timedelta

import pytest

from sagmodel import ScenarioError
from sagmodel.io._search_form import read_search, search_texts
from sagmodel.scenario._messages import in_words

TYPED = {
    "position": "36°00′N 5°50′W",
    "start_time": "2030-05-01 22:00",
    "knots": "10",
    "delay_hours": "1",
    "hours": "30",
    "sensors": "24",
    "life_hours": "3",
    "range_km": "3",
}


@pytest.mark.parametrize(
    ("field", "texts", "value"),
    [
        ("knots", ["10", "10 kn", "10kts", "10 Knots", "18.52 km/h", "18,52 kph", " 10.0 "], 10),
        ("range_km", ["3.704", "3,7040 km", "2 NM", "2nmi", "2 nautical miles", "3704 m"], 3.704),
        ("range_km", ["4000 yd", "4 kyd"], 3.6576),
        ("delay_hours", ["1.5", "1,5 h", "90 min", "1:30", "1h30", "1 h 30 min", "1.5 hrs"], 1.5),
        ("delay_hours", ["at 23:30", "2330Z", "23:30 UTC", "2030-05-02T00:30+01:00"], 1.5),
        ("hours", ["at 06:00", "2 May 2030 06:00", "8 hours", "480 mins"], 8),
        ("hours", ["2 days", "48:00"], 48),
        ("per_hour", ["6", "6/h", "6 an hour", "6 buoys per hour"], 6),
        ("bearing", ["45", "045°", "NE", "north-east", "North East"], 45),
        ("evades", ["0.3", "30%", "30 %"], 0.3),
        (
            "start_time",
            ["2030-05-01T06:00Z", "1 May 2030 0600", "May 1, 2030 at 6:00 UTC", "010600Z MAY 30"],
            "2030-05-01T06:00:00Z",
        ),
        ("start_time", ["2030-05-01 06:00+09:00"], "2030-05-01T06:00:00+09:00"),
    ],
)
def test_entries_are_read_as_people_type_them_and_written_back(field, texts, value):
    for text in texts:
        search = read_search(TYPED | {field: text})
        assert getattr(search, field) == pytest.approx(value), text
        assert read_search(search_texts(search)) == search


def test_a_time_of_day_alone_is_the_latest_such_time():
    for hours in (0, 1, 23):
        then = datetime.now(UTC).replace(second=0, microsecond=0) - timedelta(hours=hours)
        search = read_search(TYPED | {"start_time": f"{then:%H:%M}"})
        assert datetime.fromisoformat(search.start_time) == then


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"range_km": "2 miles"}, "The range must be a length such as"),
        ({"range_km": "4,000 yd"}, "may mark decimals or thousands"),
        ({"range_km": "0"}, "The range must be between"),
        ({"knots": "fast"}, "The target's speed must be a speed such as"),
        ({"knots": ""}, "The target's speed is required"),
        ({"delay_hours": "07:30"}, "may be a time of day, or a length of time"),
        ({"delay_hours": "1330"}, "may be a time of day, or a length of time"),
        ({"delay_hours": "at 07:30", "start_time": ""}, "needs the time at which the target"),
        ({"delay_hours": "2030-05-01 21:00"}, "is before the target was last seen"),
        ({"start_time": "01/05/2030 06:00"}, "The time when it was last seen must be a time"),
        ({"start_time": "25:00"}, "The time when it was last seen must be a time"),
        ({"start_time": "2030-05-01"}, "The time when it was last seen must be a time"),
        ({"sensors": "1e99"}, "The number of sensors must be at most 10,000"),
        ({"position": "somewhere"}, "is not a latitude and a longitude"),
    ],
)
def test_what_is_unclear_is_refused_in_words(change, words):
    with pytest.raises(ScenarioError) as refusal:
        read_search(TYPED | change)
    assert words in in_words(refusal.value)
