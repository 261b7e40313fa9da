"""The ready lesson: a small game, and three rounds with words for the lecturer.

In its game thinking pays on both sides. The buoys reach their neighbours and hear differently in
each cell, so different paths seldom tie, and an even spread falls well short of the best plan.
"""

from typing import NamedTuple

from sagmodel.classroom.sides import SEARCHER, TARGET, Side
from sagmodel.scenario import Scenario

GAME = Scenario.from_dict(
    {
        "format": 2,
        "name": "The lesson's channel",
        "space": {"kind": "line", "cells": 5, "reach": 1},
        "horizon": 5,
        "start_cells": [3],
        "search_start": 2,
        "budget": 1,
        "durability": 3,
        "efficiency": [0.2, 0.5, 0.8, 0.6, 0.3],
        "footprint": [1, 0.5],
    }
)

RULES = (
    "The submarine starts in cell 3. At each step it stays, or moves by one cell.",
    "From time 2, one load of buoys is dropped at each time. They work until the end.",
    "Buoys hear best in the middle (cells 1 to 5: 0.2, 0.5, 0.8, 0.6, 0.3), and half as well from "
    "the next cell.",
)
"""These say less than `rules.rules` would of `GAME`, so that they fit a slide."""


class Step(NamedTuple):
    """One round of the lesson, with a sentence to say, a question to ask, and its answer."""

    title: str
    side: Side
    say: str
    ask: str
    answer: str


STEPS = (
    Step(
        "Hide",
        TARGET,
        "You are all submarines, and I will drop my buoys where they hear most of you.",
        "If everyone picks the quietest water, is it still the safest?",
        "No. The buoys follow the crowd, so quiet water is safe only while few choose it.",
    ),
    Step(
        "Search",
        SEARCHER,
        "Now you drop the buoys, and the submarine will find the weakest spot in your plan.",
        "Should more buoys go where they hear well, or where they hear badly?",
        "Where they hear badly. The submarine heads there, so that is your weakest spot.",
    ),
    Step(
        "Play again",
        TARGET,
        "Hide once more: keep your path or change it, now that you know where the others went.",
        "Why is there no single best path, but only a best mix of paths?",
        "A searcher can cover any one path. Only a mix leaves nothing to aim at.",
    ),
)
