"""The sentences on what a change did, and on what a headline rests."""

import math

import pytest

from sagmodel import preset, solve
from sagmodel.analysis._effect import Outcome, effect_of_change
from sagmodel.solution._proof import favourite, proof_sentences

GAME = preset("paper-4.1-tc2")


def solved(**changes):
    return Outcome.of(solve(GAME.replace(**changes)))


def bounded(least, most=None, **changes):
    """Return a game with made-up bounds, which are given as probabilities."""
    return Outcome(GAME.replace(**changes), -math.log1p(-least), -math.log1p(-(most or least)))


def test_it_reports_two_real_solves():
    assert effect_of_change(solved(durability=1), solved()) == (
        "Sensors that last one step longer raise detection from 87% to 93%."
    )
    assert effect_of_change(solved(energy=50), solved(energy=None)).startswith(
        "Unlimited energy leaves detection at "
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"durability": 0}, "Sensors that run out two steps sooner lower"),
        ({"search_start": 4}, "Starting the search one step later lowers"),
        ({"horizon": 20}, "Ending the search 12 steps later lowers"),
        ({"energy": 9}, "Giving the target 9 energy instead of 8 lowers"),
        ({"budget": 0.5}, "Changing Budget from 1 to 0.5 lowers"),
        ({"budget": 0.5, "energy": 3}, "Changing Energy and Budget lowers"),
        ({"shelters": [2]}, "This change lowers"),
    ],
)
def test_it_names_the_change_and_rounds_down(changes, cause):
    sentence = effect_of_change(bounded(0.939), bounded(0.879, **changes))
    assert sentence == f"{cause} detection from 93% to 87%."


@pytest.mark.parametrize(
    ("before", "after", "ending"),
    [
        ((0.9312,), (0.9345,), "raises detection from 93.1% to 93.4%."),
        ((0.0,), (0.00456,), "raises detection from 0% to 0.45%."),
        ((0.5, 0.6), (0.555, 0.705), "makes no proved difference: detection is 55–71%."),
        ((0.555,), (0.555,), "leaves detection at 55%."),
        ((0.99999,), (0.999999,), "13.8155, and detection stays at over 99.99%."),
    ],
)
def test_it_claims_only_what_the_bounds_prove(before, after, ending):
    assert effect_of_change(bounded(*before), bounded(*after, budget=2)).endswith(ending)


def test_the_same_game_or_quite_another_gets_no_sentence():
    assert effect_of_change(bounded(0.5), bounded(0.6)) == ""
    assert effect_of_change(bounded(0.5), Outcome(preset("strait"), 1, 1)) == ""


def test_the_proof_rounds_up_and_names_its_assumption():
    said = proof_sentences(solve(GAME))
    assert said.startswith("Proved for this game: no plan can guarantee more than 93.09% (gap ")
    assert "splits sensors between cells" in said


def test_the_favourite_is_the_side_with_better_than_even_odds():
    assert favourite(solve(GAME)) == "The odds favour the searcher."
    assert favourite(solve(GAME.replace(budget=0.25))) == "The odds favour the target."


def test_an_unfinished_solve_is_not_called_proved():
    solution = solve(preset("submarine"), gap=1e-9, stop=lambda: True)
    assert proof_sentences(solution).startswith("Not proved best: ")
