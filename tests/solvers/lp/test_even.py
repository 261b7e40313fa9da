import numpy as np
import pytest
from hypothesis import given

from sagmodel import Status, solve
from tests.support.cases import case, solved
from tests.support.generators import games


@given(games())
def test_the_even_equilibrium_is_certified_and_has_the_least_squares(scenario):
    plain, even = solve(scenario), solve(scenario, even=True)
    assert even.status == Status.OPTIMAL
    assert even.even
    assert (even.effort**2).sum(axis=None) <= (plain.effort**2).sum(axis=None) + 1e-5
    assert (even.occupancy**2).sum(axis=None) <= (plain.occupancy**2).sum(axis=None) + 1e-5


def test_a_symmetric_game_gives_a_symmetric_picture():
    solution = solve(case("paper-4.1-tc2").replace(cells=9, start_cells=[5]), even=True)
    for table in (solution.effort.to_numpy(), solution.occupancy.to_numpy()):
        assert table == pytest.approx(table[::-1], abs=1e-5)


def test_it_does_not_depend_on_the_method_or_jump_with_a_small_change():
    reference = solved("paper-4.2-tc2")
    other = solve(
        case("paper-4.2-tc2").replace(budget=[1.001] + [1] * 7), "markov-searcher", even=True
    )
    assert np.abs(other.effort - reference.effort).max(axis=None) < 0.01
    assert np.abs(other.occupancy - reference.occupancy).max(axis=None) < 0.01
