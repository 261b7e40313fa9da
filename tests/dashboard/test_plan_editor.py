"""The plan editor's commands mean the same for Learn's plan and for a student's marks."""

import numpy as np
import pytest

from sagmodel import ScenarioError, preset, solve
from sagmodel.analysis.scoring import uniform_plan
from sagmodel.classroom.marks import MOST_MARKS, plan_of
from sagmodel.classroom.sides import SEARCHER
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.learn.chosen_plan import ChosenPlan
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer, EditHistory


@pytest.fixture(scope="module")
def flares():
    return solve(preset("flares").replace(no_drop=[2]))


def learn_plan(solution):
    visit = Visit()
    visit.open(solution.scenario)
    visit.set_view(plan_start="empty")
    plan = ChosenPlan(visit, solution)
    return plan, plan.amounts


def student_plan(solution):
    kept = [SEARCHER.blank(solution.game)]
    draft = DraftAnswer("task", SEARCHER, solution, lambda: kept[-1], kept.append, EditHistory())
    return draft.as_plan(), lambda: plan_of(solution.game, kept[-1])


@pytest.fixture(params=[learn_plan, student_plan])
def editor(request, flares):
    """An empty plan, and a call that gives its effort."""
    return request.param(flares)


def drops(solution, effort):
    """List the kind, from 0, and the time and cell, from 1, wherever there is effort."""
    return (np.argwhere(solution.game.by_kind(effort) > 0) + np.array([0, 1, 1])).tolist()


def test_strokes_paint_and_erase_one_kind_and_undo_takes_each_back(editor, flares):
    plan, effort = editor
    plan.apply(["paint", 0, [[3, 1], [3, 2], [4, 3], [1, 1], [99, 1]]])
    plan.apply(["paint", 1, [[3, 1]]])
    assert drops(flares, effort()) == [[0, 3, 1], [0, 4, 3], [1, 3, 1]]
    plan.apply(["erase", 0, [[3, 1]]])
    assert drops(flares, effort()) == [[0, 4, 3], [1, 3, 1]]
    plan.apply(["undo"])
    plan.apply(["undo"])
    assert drops(flares, effort()) == [[0, 3, 1], [0, 4, 3]]


def test_a_second_dab_doubles_a_share_and_no_number_of_them_passes_the_budget(editor):
    plan, effort = editor
    plan.apply(["paint", 0, [[3, 1], [3, 3]]])
    plan.apply(["paint", 0, [[3, 3]]])
    assert effort()[2, 2] == pytest.approx(2 * effort()[2, 0])
    for _ in range(3 * MOST_MARKS):
        plan.apply(["paint", 0, [[3, 3]]])
    assert 3.95 < effort()[2, 2] <= effort()[2].sum() <= 4


def test_spreading_gives_the_uniform_plan_and_clearing_none(editor, flares):
    plan, effort = editor
    plan.apply(["spread"])
    assert effort() == pytest.approx(uniform_plan(flares.game), rel=1e-5)
    plan.apply(["clear"])
    assert not effort().any()


@pytest.mark.parametrize(
    ("site", "reason"), [([3, 2], "nothing may be dropped"), ([1, 1], "no sensors to drop at that")]
)
def test_a_stroke_on_no_possible_drop_is_refused_with_its_reason(editor, site, reason):
    plan, effort = editor
    with pytest.raises(ScenarioError, match=reason):
        plan.apply(["paint", 0, [site]])
    assert not effort().any()
