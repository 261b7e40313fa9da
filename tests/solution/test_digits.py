import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel.solution import digits


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (2.6710846, 2.6710847, "2.67108"),
        (2.9999999999, 3.0000000001, "3.00000"),
        (0.28701, 0.28709, "0.287"),
        (0.2706, 0.2772, "0.270 to 0.278"),
        (0, 1.234, "0 to 1.3"),
        (0, 0, "0"),
        (7e-9, 7e-9, "7.00000e-9"),
    ],
)
def test_only_supported_digits_are_shown(lower, upper, text):
    assert digits.between(lower, upper) == text


def test_bounds_are_rounded_outward_and_detection_is_never_certain():
    assert digits.at_least(1.23456789) == "1.234567"
    assert digits.at_most(1.23456711) == "1.234568"
    assert digits.percent_at_least(2.6710846) == "93.08%"
    assert digits.percent_at_least(900) == "99.99%"
    assert digits.percent_between(900, 900) == "over 99.99%"
    assert digits.gap_text(1.01e-4) == "1.1e-4"


@given(st.floats(0, 12), st.sampled_from([0, 1e-9, 1e-4, 1e-2]))
def test_the_detection_probability_never_differs_from_the_headlines(lower, gap):
    shown = digits.percent_between(lower, lower * (1 + gap))
    assert shown.removeprefix("over ").startswith(digits.percent_at_least(lower))


def test_a_probability_is_rounded_down_and_a_wide_one_shows_both_bounds():
    assert digits.percent_between(1.3208, 1.3208) == "73.30%"  # 73.3078%
    assert digits.percent_between(0.3, 0.31) == "25.91% to 26.66%"


def test_a_small_chance_is_not_zero_and_a_near_miss_is_not_all():
    assert digits.chance(0.0000123) == "0.00123%"
    assert digits.share_of(0.99996, 1) == "99.99%"


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (2.6710801, 2.6710802, "2.67108"),
        (0, 0, "0.000"),
        (12345.678, 12345.678, "12345.678"),
        (9.99996, 9.99997, "10.000"),
        (12.3412, 12.3447, "12.3412 to 12.3447"),
        (0.00012341, 0.00012342, "0.0001234"),
    ],
)
def test_three_decimals_are_shared_by_the_bounds_or_both_are_given(lower, upper, text):
    assert digits.with_decimals(lower, upper) == text
