"""Duality gives the proof in plain words first, and stays true when the bounds are apart."""

import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import Status, solve
from sagmodel.analysis._simple_play import simple_play
from sagmodel.dashboard.views.duality.bounds import argument, bars
from tests.dashboard.driver import enter, metrics, settle, start, visit
from tests.support.cases import solved
from tests.support.generators import games, real_games
from tests.support.reference import feasible_paths

PAPER = solved("paper-4.1-tc2")


def stopped(lower, upper, status):
    return replace(
        PAPER,
        searcher=replace(PAPER.searcher, bound=lower),
        target=replace(PAPER.target, bound=upper),
        status=status,
    )


def test_the_proof_names_no_solver_and_the_experiment_opens_the_gap():
    app = visit("Duality")
    said = " ".join(each.value for each in (*app.main.subheader, *app.main.markdown))
    assert "the target is detected 93.08% of the time" in said
    assert re.search(r"can get 93\.08%.*more than 93\.09%.*The two meet", said)
    assert not re.search("CBC|HiGHS|markov|program", said)
    assert (metrics(app)["Lower bound"], metrics(app)["Upper bound"]) == ("2.671084", "2.671085")
    assert float(metrics(enter(app, "disturb", 20))["Gap now"]) > 0.1


def test_the_folded_programs_agree_four_ways():
    app = start("Duality")
    title = "Other ways of solving give the same answer"
    app.session_state["visit"].settings.open_sections[title] = True
    values = [value for label, value in metrics(settle(app)).items() if "P^" in label]
    assert values == ["2.671085"] * 4


@pytest.mark.parametrize("status", Status)
def test_bounds_that_are_apart_are_never_said_to_meet(status):
    least, most, conclusion = argument(stopped(2.0, 3.0, status))
    assert "86.46%" in least
    assert "95.03%" in most
    assert "lie between the two" in conclusion


def test_bounds_within_the_usual_gap_all_but_meet():
    assert "all but meet" in argument(stopped(2.0, 2.0001, Status.OPTIMAL))[2]


@given(st.floats(1e-6, 50), st.floats(1, 10))
def test_the_bars_show_the_bounds_rounded_outward(lower, factor):
    html = bars({"": (lower, lower * factor)})
    low, high = (-100 * math.expm1(-bound) for bound in (lower, lower * factor))
    least, most = map(float, re.search(r">([\d.e-]+)% to ([\d.e-]+)%<", html).groups())
    assert least - 1e-9 <= low <= high <= most + 1e-9
    widths = [float(width) for width in re.findall(r"width: ([\d.]+)%", html)]
    assert widths == pytest.approx([low, 100 - high], abs=1e-3)


@given(games() | real_games())
def test_simple_play_bounds_the_value_from_both_sides(scenario):
    solution = solve(scenario)
    simple = simple_play(solution)
    assert simple.path in feasible_paths(scenario)
    assert simple.lower_bound <= solution.upper_bound + 1e-9
    assert simple.upper_bound >= solution.lower_bound - 1e-9
