import pytest

from sagmodel import preset
from sagmodel.scenario._story import story_of


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("paper-4.1-tc2", {}, "starts in cell 1 of a row of 8 cells. From time 3 to 8 the"),
        ("paper-4.1-tc2", {}, "up to 1 sensor at each time, and each works for 2 more steps."),
        ("paper-4.1-tc0", {"budget": 2}, "2 sensors at each time, and each works only when"),
        ("ring", {"start_cells": [1, 2]}, "starts in one of 2 cells of a ring of"),
        ("gibraltar", {}, "the cell marked S, on a map of 11 × 17 cells, and must end at a goal."),
        ("stock", {}, "drops sensors, and each"),
        ("flares", {}, "drops 2 kinds of sensor."),
        ("ferry", {}, "of a network of 4 cells"),
    ],
)
def test_a_story_tells_the_games_own_numbers(name, changes, words):
    assert words in story_of(preset(name).replace(**changes))
