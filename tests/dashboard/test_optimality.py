"""Learn and homework agree on which path is a best one, even in a roughly solved game."""

from dataclasses import replace

import pytest

from sagmodel.analysis.walk import walk
from sagmodel.classroom.marks import from_path
from sagmodel.dashboard.jobs import solving
from tests.dashboard.driver import visit
from tests.support.cases import solved

PAPER = solved("paper-4.1-tc2")
BEST, POOR = tuple(range(1, 9)), (1, 2, 3, 4, 5, 5, 5, 5)


@pytest.mark.parametrize("path", [BEST, POOR])
def test_a_path_within_wide_bounds_is_best_only_if_none_does_better(path, monkeypatch):
    rough = replace(PAPER, target=replace(PAPER.target, bound=3.0))
    assert sum(walk(rough, path).exposure) < rough.upper_bound
    monkeypatch.setattr(solving, "solution", lambda: rough)
    monkeypatch.setattr(solving, "awaited", lambda *_: rough)
    lesson = visit("Learn", tab="Play the target", path=",".join(map(str, path)))
    assert any("is a best path" in each.value for each in lesson.success) == (path == BEST)
    marks = from_path(PAPER.game, path).tolist()
    homework = visit(challenge="target", marks=str(marks), answered="true")
    verdict = "Yours is a best path" if path == BEST else "There is a safer path"
    assert any(each.value.startswith(verdict) for each in homework.markdown)
