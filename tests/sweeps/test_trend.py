import math

import pytest

from sagmodel.sweeps._definition import failed_row
from sagmodel.sweeps._trend import trend


def row(low, high=None):
    lower, upper = (-math.log1p(-percent / 100) for percent in (low, high or low))
    return {"value": lower, "lower_bound": lower, "upper_bound": upper}


@pytest.mark.parametrize(
    ("rows", "sentence"),
    [
        ({7: row(97.9), 0: row(71.9)}, "Raising X from 0 to 7 raises detection from 71% to 97%."),
        (
            {None: row(5), 1: row(60)},
            "Raising X from 1 to no limit lowers detection from 60% to 5%.",
        ),
        ({1: row(93.08), 2: row(93.29)}, "raises detection from 93% to 93.2%."),
        ({1: row(0.057), 2: row(99.999)}, "from 0.057% to over 99.99%."),
        ({1: row(40.5, 49.5), 2: row(99.96)}, "from 40–50% to 99.9%."),
        (
            {1: row(40.5, 59.5), 2: row(50.5, 69.5)},
            "is 40–70% for all these values of X, too close",
        ),
        ({1: row(50), 2: row(80), 3: row(60)}, "runs from 50%, with X 1, to 80%, with X 2."),
        ({1: row(50), 2: row(50)}, "Detection stays at 50% for all these values of X."),
        ({1: row(0), 2: row(0)}, "the target always escapes."),
        ({1: failed_row("invalid", ""), 2: row(50)}, "With X 2, detection is 50%."),
        ({1: failed_row("invalid", "")}, "None of these games has an answer."),
    ],
)
def test_the_sentence_claims_only_what_the_bounds_prove(rows, sentence):
    assert sentence in trend(["X"], {(value,): each for value, each in rows.items()})


def test_two_fields_give_the_worst_and_the_best_game():
    rows = {(0, 4): row(50), (0, None): row(30), (1, 4): row(90), (1, None): row(60)}
    assert trend(["X", "Y"], rows) == (
        "Detection runs from 30%, with X 0 and no limit on Y, to 90%, with X 1 and Y 4."
    )
