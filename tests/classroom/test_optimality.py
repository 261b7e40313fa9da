"""One tolerance decides what is called optimal, and a wide gap never favours a visitor."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel.classroom._optimality import is_optimal_for_target, own_exposure_text
from sagmodel.classroom.sides import SEARCHER, TARGET
from sagmodel.solution import digits
from tests.support.cases import solved

PAPER = solved("paper-4.1-tc2")


def with_bounds(lower, upper):
    return replace(
        PAPER,
        searcher=replace(PAPER.searcher, bound=lower),
        target=replace(PAPER.target, bound=upper),
    )


@pytest.mark.parametrize("value", [1e-30, 2.671085, 1e30])
@pytest.mark.parametrize(
    ("miss", "is_optimal"), [(0, True), (1e-8, True), (9e-6, True), (2e-5, False), (0.1, False)]
)
def test_both_sides_are_allowed_the_same_miss(value, miss, is_optimal):
    solution, more, less = with_bounds(value, value), value * (1 + miss), value * (1 - miss)
    assert is_optimal_for_target(solution, more) == is_optimal
    assert ("No class could do better" in TARGET.cost(more, solution)) == is_optimal
    assert (digits.share_of(less, value) == "100%") == is_optimal
    assert SEARCHER.cost(less, solution).endswith("No plan does better.") == is_optimal


def test_nothing_between_wide_bounds_is_called_optimal():
    rough = with_bounds(2.0, 3.0)
    assert is_optimal_for_target(rough, 2.0)
    assert not is_optimal_for_target(rough, 2.5)
    assert TARGET.cost(2.5, rough).endswith(
        "That is within the bounds on best play, 86.46% to 95.03%."
    )
    assert SEARCHER.cost(2.5, rough).endswith("The best plan guarantees 86.46% to 95.03%.")
    assert own_exposure_text(rough, 2.5) == "2.5000"


def test_in_a_game_of_value_0_only_an_unexposed_path_is_optimal():
    assert is_optimal_for_target(with_bounds(0.0, 0.0), 0.0)
    assert not is_optimal_for_target(with_bounds(0.0, 0.0), 1e-9)


def test_a_visitors_figure_reads_like_the_value_only_if_it_has_the_same_digits():
    solution = with_bounds(2.671083, 2.671084)
    assert own_exposure_text(solution, 2.671083 * (1 - 1e-13)) == "2.67108"
    assert own_exposure_text(solution, 2.671070) == "2.6710"


@given(st.floats(0.01, 100), st.floats(0, 1e-3), st.floats(-1e-3, 1e-3))
def test_a_visitors_figure_is_never_more_than_theirs_rounded_to_its_digits(lower, gap, miss):
    exposure = lower * (1 + miss)
    text = own_exposure_text(with_bounds(lower, lower * (1 + gap)), exposure)
    last_digit = 10.0 ** -len(text.partition(".")[2])
    assert float(text) <= exposure + 0.501 * last_digit
