import pytest
from hypothesis import assume, given, settings

from sagmodel import Status, preset, solve
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.large import solve_large
from sagmodel.solvers.regret.matching import RegretMatching
from tests.support.cases import VALUES, case
from tests.support.generators import games
from tests.support.interior import SYSTEMS, run_interior
from tests.support.ladder import ladder
from tests.support.samples import sample_size


@settings(max_examples=sample_size(120))
@given(games())
def test_each_method_alone_reaches_cbcs_value(scenario):
    expected = solve(scenario, "markov-target").value
    assume(expected > 0)
    first = Incumbent(scenario, 0)
    matching = RegretMatching(first.scaled, first.target.occupancy)
    matching.run(4000)
    first.offer(matching.effort(), matching.policy())
    assert [first.searcher.bound, first.target.bound] == pytest.approx([expected] * 2, rel=3e-3)
    for system in SYSTEMS:
        second = run_interior(Incumbent(scenario, 1e-7), system)
        assert [second.searcher.bound, second.target.bound] == pytest.approx(
            [expected] * 2, rel=1e-6
        )


@pytest.mark.parametrize("name", [name for name, value in VALUES.items() if value])
def test_known_values(name):
    incumbent = Incumbent(case(name), 1e-6)
    solve_large(incumbent)
    assert [incumbent.searcher.bound, incumbent.target.bound] == pytest.approx(
        [VALUES[name]] * 2, rel=1e-6
    )


@pytest.mark.parametrize(("name", "value"), [("grid11", 0.28039288), ("line30", 4.26644695)])
def test_ladder_games_tighten_through_true_bounds(name, value):
    drafts = []
    solution = solve(ladder(name), progress=drafts.append)
    assert solution.status == Status.OPTIMAL
    assert solution.method == "regret-matching+interior-point"
    assert solution.value == pytest.approx(value, rel=1e-6)
    assert len(drafts) > 5
    assert all(draft.lower_bound - 1e-8 <= value <= draft.upper_bound + 1e-8 for draft in drafts)
    assert {draft.status for draft in drafts} == {Status.RUNNING}


def test_a_stop_returns_the_best_so_far():
    drafts = []
    solution = solve(ladder("line30"), progress=drafts.append, stop=lambda: len(drafts) >= 4)
    assert solution.status == Status.INTERRUPTED
    assert 1e-6 < solution.gap <= drafts[-1].gap < drafts[0].gap


def test_a_gap_that_cannot_be_reached_ends_and_says_so():
    solution = solve(preset("submarine"), gap=0)
    assert solution.status == (Status.PRECISION_LIMIT if solution.gap else Status.OPTIMAL)
    assert solution.gap < 1e-7
