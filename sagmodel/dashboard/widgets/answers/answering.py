"""Make an answer without seeing the optimum, and afterwards see how it fared."""

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.walk import Walk
from sagmodel.charts.layers import Layer, is_sea
from sagmodel.classroom.marks import path_of, plan_of
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.state.outbox import Outbox
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.answers.briefing import terrain
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.editors.paths import Cells, path_editor, time_and_energy
from sagmodel.dashboard.widgets.editors.plans import plan_editor
from sagmodel.errors import listed
from sagmodel.solution import Solution
from sagmodel.solution.paths import path_text


def editor(draft: DraftAnswer, outbox: Outbox) -> None:
    """Draw the board and the tools for a draft's side."""
    if draft.side is TARGET:
        _path(draft, outbox)
    else:
        _plan(draft, outbox)


def what_is_missing(draft: DraftAnswer) -> str:
    """Say what an answer that is not complete needs."""
    if draft.side is TARGET:
        return f"Choose your cell for time {len(path_of(draft.read())) + 1}."
    return "Paint the cells where you drop sensors."


def _path(draft: DraftAnswer, outbox: Outbox) -> None:
    solution = draft.solution

    def report(cells: Cells, state: Walk) -> None:
        show.metrics_row(time_and_energy(solution, cells, state))

    layer, options = terrain(solution, "Tap an outlined cell to go there")
    path_editor(draft.as_path(), layer, outbox, report, **options)


def _plan(draft: DraftAnswer, outbox: Outbox) -> None:
    game, scenario = draft.solution.game, draft.solution.scenario
    plan, effort = draft.as_plan(), plan_of(game, draft.read())
    kind = plan_editor(plan, effort, outbox, taps=True)
    possible, own = (game.by_kind(table)[kind] for table in (game.efforts.possible(), effort))
    idle = np.flatnonzero(possible.any(axis=1) & ~own.any(axis=1)) + 1
    unspent = f" You drop nothing at time {listed(idle)}." if idle.size and effort.any() else ""
    if scenario.kinds[kind].cap is not None:
        unspent += " Sensors that a cell cannot take go to your other cells, or stay unused."
    st.caption(f"{plan.brush_hint}{unspent}")


def own_outcome(solution: Solution, title: str, effort: Floats, path: Cells, whose: str) -> None:
    """Draw a path over the working sensors of a plan."""
    scenario, game = solution.scenario, solution.game
    layer = Layer(title, game.exposure(effort), "effective_effort")
    board("outcome", scenario, game.graph.reachable, [layer], path=path, path_label=whose)
    if not is_sea(scenario):
        st.caption(f"{whose.capitalize()}: {path_text(path)}")
