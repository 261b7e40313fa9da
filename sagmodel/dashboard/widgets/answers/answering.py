"""Make an answer without seeing the optimum, and afterwards see how it fared."""

from dataclasses import replace

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.walk import Walk
from sagmodel.charts.layers import Layer, is_sea, plan_layers
from sagmodel.classroom import _story
from sagmodel.classroom.marks import plan_of
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.state.outbox import Outbox
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.answers.briefing import terrain
from sagmodel.dashboard.widgets.answers.drafts import DraftAnswer
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.editors.paths import Cells, path_editor, time_and_energy
from sagmodel.dashboard.widgets.editors.plans import plan_editor
from sagmodel.errors import listed
from sagmodel.io.notation import ranges_text
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution
from sagmodel.solution._course import course_of
from sagmodel.solution.paths import path_text

MOST_ARCS_SENT = 1500


def editor(draft: DraftAnswer, outbox: Outbox) -> None:
    """Draw the board and the tools for a draft's side."""
    if draft.side is TARGET:
        _path(draft, outbox)
    else:
        _plan(draft, outbox)


def fitted_editor(draft: DraftAnswer, outbox: Outbox) -> None:
    """Draw an `editor` with one picture and few words, which fits a phone's screen."""
    solution = draft.solution
    if draft.side is TARGET:
        layer, options = terrain(solution, "Tap an outlined cell")
        options |= {"graph": _small_graph(solution), "fitted": True, "pictured": True}
        path_editor(draft.as_path(), layer, outbox, lambda *_: None, **options)
    else:
        effort = plan_of(solution.game, draft.read())
        plan_editor(
            draft.as_plan(), effort, outbox, layers_of=_own_cover, fitted=True, pictured=True
        )


def _own_cover(solution: Solution, effort: Floats, kind: int) -> list[Layer]:
    """Show what a plan does. Where chance alone moves the target, its drift is no secret."""
    game, scenario = solution.game, solution.scenario
    layer = cover(solution, effort, game.by_kind(effort)[kind], "your buoys")
    if not _only_chance_moves(scenario):
        return [layer]
    unfound = course_of(game.graph, solution.target.policy, game.exposure(effort)).not_found
    return [replace(layer, title="Where it is, if not yet found", values=unfound, ramp="occupancy")]


def _plan_and_effect(solution: Solution, effort: Floats, kind: int) -> list[Layer]:
    own, effect = plan_layers(solution, effort, kind)
    is_drift_shown = _only_chance_moves(solution.scenario)
    return [own, *(_own_cover(solution, effort, kind) if is_drift_shown else [effect])]


def _only_chance_moves(scenario: Scenario) -> bool:
    return scenario.evades == 0 and bool(scenario.prior or len(scenario.start_cells) == 1)


def cover(solution: Solution, effort: Floats, outlined: Floats, marked: str) -> Layer:
    """Return the chance of a catch in each cell at each time, with some drops outlined."""
    game = solution.game
    chances = -np.expm1(-game.exposure(effort)) * game.graph.reachable
    drops = outlined.reshape(-1, *chances.shape).sum(axis=0) > 0
    title = _story.fitted("Chance to catch a submarine that is there", solution.scenario)
    return Layer(title, chances, "effective_effort", drops, marked=marked, unit="percent")


@once_per_solution
def _small_graph(solution: Solution) -> dict[str, object] | None:
    graph = solution.game.graph
    if graph.arcs > MOST_ARCS_SENT:
        return None
    return {
        "starts": int(graph.starts),
        "cells": (graph.site % graph.cells + 1).tolist(),
        "firstArcs": graph.first_arc.tolist(),
        "heads": graph.head.tolist(),
    }


def what_is_missing(draft: DraftAnswer) -> str:
    """Say what an answer still needs, or which of its buoys it wastes."""
    if draft.side is TARGET:
        cells, state = draft.as_path().walk()
        energy = "" if state.energy is None else f" Energy left: {state.energy:g}."
        is_over = len(cells) == draft.solution.scenario.horizon
        return "" if is_over else f"Choose your cell for time {len(cells) + 1}.{energy}"
    if not (marks := draft.read()).any():
        return "Tap the cells where you drop buoys, at each time. Tap again for more."
    idle = _story.idle_times(draft.solution, marks.astype(float))
    return f"You drop nothing at time {ranges_text(idle)}." if idle else ""


def _path(draft: DraftAnswer, outbox: Outbox) -> None:
    solution = draft.solution

    def report(cells: Cells, state: Walk) -> None:
        show.metrics_row(time_and_energy(solution, cells, state))

    layer, options = terrain(solution, "Tap an outlined cell to go there")
    options["graph"] = _small_graph(solution)
    path_editor(draft.as_path(), layer, outbox, report, **options)


def _plan(draft: DraftAnswer, outbox: Outbox) -> None:
    game, scenario = draft.solution.game, draft.solution.scenario
    plan, effort = draft.as_plan(), plan_of(game, draft.read())
    kind = plan_editor(plan, effort, outbox, layers_of=_plan_and_effect, taps=True)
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
