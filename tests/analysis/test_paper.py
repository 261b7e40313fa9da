import numpy as np
import pytest

from sagmodel import preset
from sagmodel.analysis import paper
from sagmodel.analysis.findings import find_all
from tests.support.cases import case, solved


@pytest.mark.parametrize(
    ("number", "lower", "upper"),
    [(1, 1.218, 1.218), (2, 2.666, 2.673), (3, 1.180, 1.181), (4, 2.913, 2.915), (5, 3.962, 3.967)],
)
def test_the_printed_strategies_are_equilibria_within_rounding(number, lower, upper):
    found, solution = paper.printed_bounds(number), solved(paper.CASES[number])
    assert found[:2] == pytest.approx((lower, upper), abs=5e-4)
    assert found[:2] == pytest.approx([solution.value] * 2, abs=found[2])
    if "c" in paper.parts_of(number):
        effective = solution.game.exposure(paper.printed_table(number, "b"))
        assert effective == pytest.approx(paper.printed_table(number, "c"), abs=0.00101)


def test_there_are_13_tables_and_two_have_the_misprint():
    assert sum(len(paper.parts_of(number)) for number in paper.CASES) == 13
    sums = [paper.printed_table(number, "a")[1].sum() for number in paper.CASES]
    assert sums == pytest.approx([1.03, 1.03, 1, 1, 1], abs=0.002)


@pytest.mark.parametrize(("name", "printed"), paper.PRINTED_VALUES.items())
def test_the_presets_are_the_papers_cases(name, printed):
    assert preset(name).digest() == case(name).digest()
    assert round(solved(name).value, len(printed) - 2) == float(printed)


def marked(name):
    return [{(t + 1, i + 1) for t, i in np.argwhere(f.marks)} for f in find_all(solved(name))]


def test_the_findings_are_where_the_paper_points():
    uniform, boundary, periodic, ahead = marked("paper-4.1-tc2")
    assert {(5, 1), (5, 2), (5, 3), (5, 4)} <= uniform
    assert {(4, 4), (5, 5), (6, 6), (7, 7)} <= boundary
    assert {(6, 4), (6, 5), (7, 5), (7, 6), (8, 7)} <= periodic
    assert ahead == {(5, 6)}


def test_without_durability_there_is_only_uniformity():
    assert [len(places) for places in marked("paper-4.1-tc0")] == [33, 0, 0, 0]
