import contextlib
import random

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
        "35 degrees 57 minutes north, 5 degrees 36 minutes west",
        "N3557.0 W00536.0",
        "N3557W00536",
        "355700N 053600W",
        "3557.000,N,00536.000,W",
        "+35.95-005.60",
        "+3557-00536+12.5CRSWGS_84/",
        "35°57′00″N 5°36′00″W 12.5m",
        "N035.57.00.000 W005.36.00.000",
        "35°57·0N 5°36·0W",
        "35o57'N 5o36'W",
        "35°57'N 5°36'W (WGS 84)",
        "Latitude: 35.95 Longitude: -5.6",
        "Lon/Lat: -5.6, 35.95",
        "5.6 W longitude, 35.95 N latitude",
        '{"lng": -5.6, "lat": 35.95}',
        "lat=35.95&lon=-5.6",
        "geo:35.95,-5.6,12;u=30",
    ],
)
def test_positions_as_people_type_them(text):
    assert read_position("at", text) == (35.95, -5.6)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("N5045.0 W00015.0", (50.75, -0.25)),
        ("5530N020W", (55.5, -20)),
        ("5030N140W", (50.5, -140)),
        ("35d57m, 5d36m36s", (35.95, 5.61)),
        ("35d57m36s 5d36m36s", (35.96, 5.61)),
        ("35d57m36S 5d36m36W", (-35.96, -5.61)),
        ("35°57'N - 5°36'E", (35.95, 5.6)),
        ("35,5 6", (35.5, 6)),
        ("35,5", (35, 5)),
    ],
)
def test_notations_that_resemble_others(text, position):
    assert read_position("at", text) == position


UNITS = [
    ("°", "′", "″"),
    ("° ", "' ", '"'),
    ("º", "’", "''"),
    ("d", "m", "s"),
    ("D", "M", "S"),
    (" deg ", " min ", " sec"),
]
"""What follows the degrees, the minutes and the seconds."""

WORDS = {"N": "north", "S": "south", "E": "east", "W": "west"}


def random_numbers(dice, count, decimals, most, width):
    """Return the degrees, and perhaps minutes and seconds, as texts; and the angle's size."""
    wholes = [dice.choice([0, dice.randrange(10), dice.randrange(top)]) for top in (most, 60, 60)]
    texts = [f"{n:0{w}}" for n, w in zip(wholes, (width, 2, 2), strict=True)][:count]
    if decimals:
        texts[-1] += f".{dice.randrange(10**decimals):0{decimals}}"
    return texts, sum(float(text) / 60**place for place, text in enumerate(texts))


def random_position(dice):
    """Return a position in one of the usual notations, and its latitude and longitude."""
    count, decimals = dice.randint(1, 3), dice.choice([0, 1, 2, 5])
    joint = dice.choice(["", " ", ":", "-", *UNITS])
    side = dice.choice(["before", "before ", "after", " after", "word", "minus", "both signs"])
    if joint == "" and side == "minus":
        side = "both signs"
    is_padded = joint == "" or dice.random() < 0.5
    has_letters = side not in {"minus", "both signs"}
    mark = dice.choice("..,")
    halves, truth = [], []
    for letters, most, width in (("NS", 90, 2), ("EW", 180, 3)):
        texts, size = random_numbers(dice, count, decimals, most, width if is_padded else 1)
        if isinstance(joint, str):
            body = joint.join(texts)
        else:
            body = "".join(text + unit for text, unit in zip(texts, joint, strict=False)).strip()
        is_negative = dice.random() < 0.5
        letter, body = letters[is_negative], body.replace(".", mark)
        written = {
            "before": f"{letter}{body}",
            "before ": f"{letter} {body}",
            "after": f"{body}{letter}",
            " after": f"{body} {letter}",
            "word": f"{body} {WORDS[letter]}",
            "minus": f"{'-' * is_negative}{body}",
            "both signs": f"{'+-'[is_negative]}{body}",
        }
        halves.append(written[side])
        truth.append(-size if is_negative else size)
    frames = ["{0} {1}", "{0}, {1}", "{0}; {1}", "{0} / {1}", "({0}, {1})", "{0}\t{1}"]
    frames += ["Latitude: {0} Longitude: {1}", "lon={1}, lat={0}", "Lat {0} Long {1}"]
    if has_letters:
        frames += ["{1} {0}", "{0} - {1}", *["{0}{1}"] * (side != "word")]
    elif joint == "" and side == "both signs":
        frames += ["{0}{1}", "{0}{1}/", "{0}{1}+120CRSWGS_84/"]
    text = dice.choice(frames).format(*halves)
    return text.lower() if dice.random() < 0.2 else text, truth


def test_every_usual_notation_is_read_back():
    dice = random.Random(1)
    for _ in range(5000):
        text, truth = random_position(dice)
        assert read_position("at", text) == pytest.approx(truth, abs=1e-7), text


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
        ("35.95-5.6", "not a latitude and a longitude"),
        ("35.95 W 5.6", "not a latitude and a longitude"),
        ("lon -5.6, 35.95", "not a latitude and a longitude"),
        ("lat 5W lon 35N", "one of N and S for the latitude"),
        ("N5075.0 W00015.0", "below 60"),
        ("5045.0N 15.0W", "where the degrees end"),
        ("N05450 W000150", "where the degrees end"),
        ("N00450000 W000150000", "where the degrees end"),
        ("4000, 1000", "where the degrees end"),
    ],
)
def test_what_is_no_position_says_why(text, cause):
    with pytest.raises(ScenarioError, match=f"^at: .*{cause}"):
        read_position("at", text)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_written_position_is_read_back(latitude, longitude):
    position = Position(latitude, longitude)
    assert read_position("at", str(position)) == pytest.approx(position, abs=1e-4)


@given(st.text("0123456789.,;-+ NSEWdms°'\"e/:", max_size=20))
def test_any_text_gives_a_position_or_a_scenario_error(text):
    with contextlib.suppress(ScenarioError):
        assert abs(read_position("at", text).latitude) <= 90
