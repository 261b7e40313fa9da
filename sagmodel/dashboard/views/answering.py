"""Make an answer without seeing the optimum: pick a path, or paint a plan."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.walk import Walk
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import Layer, is_sea, legend, plan_layers, signs
from sagmodel.classroom import marks as marking
from sagmodel.classroom.marks import Marks
from sagmodel.classroom.rules import rules
from sagmodel.classroom.sides import TARGET, Side
from sagmodel.dashboard import controls, show
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.text import plain
from sagmodel.dashboard.views.steering import SIGNS, Cells, Helm, steer, time_and_energy
from sagmodel.dashboard.visit import Action, current
from sagmodel.errors import listed
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution
from sagmodel.solution.paths import path_text

MOST_UNDONE = 20


@dataclass(frozen=True)
class Sheet:
    """Where a student works: `read` gives their marks, and `store` replaces them.

    The `name` differs for each task, so that a stroke that comes late reaches no other.
    """

    name: str
    side: Side
    solution: Solution
    read: Callable[[], Marks]
    store: Callable[[Marks], object]


def statement(task: str, note: str, solution: Solution) -> None:
    """State a task, the lecturer's words on it, and the game's rules."""
    st.markdown(task)
    if note:
        st.text(note)
    with st.expander("The rules of this game"):
        st.markdown(rules_list(solution))


def rules_list(solution: Solution) -> str:
    """Write the rules as a list in Markdown."""
    return "\n".join(f"- {plain(rule)}" for rule in rules(solution.scenario))


def terrain(solution: Solution, title: str) -> tuple[Layer, dict[str, Any]]:
    """Return the cells as everyone may know them, and the board's options.

    They have numbers only if the first kind of sensor works better in some than in others.
    """
    reachable, kind = solution.game.graph.reachable, solution.scenario.kinds[0]
    if np.ptp(kind.efficiency) == 0:
        return Layer(title, np.zeros(reachable.shape), "neutral"), {"bare": True}
    efficiency = reachable * solution.game.efficiency
    return Layer(f"{title} (numbers: efficiency)", efficiency, "neutral"), {"pale": True}


def board_signs(scenario: Scenario) -> str:
    """Explain a board that shows no solution."""
    axes = "" if is_map(scenario) else "Cells run down, and times across. "
    return f"{axes}{signs(scenario)} A dot: the target cannot be there."


def editor(sheet: Sheet) -> None:
    """Draw the board and the tools for a sheet's side."""
    if sheet.side is TARGET:
        _path_editor(sheet)
    else:
        _plan_editor(sheet)


def send_bar(status: str, label: str, send: Action, is_ready: bool) -> None:
    """Draw the bar at the foot of the screen, which says how the answer stands and sends it."""
    with st.container(key="send", horizontal=True, vertical_alignment="center"):
        st.markdown(status, width="stretch")
        button(label, send, type="primary", disabled=not is_ready, key="send answer")


def what_is_missing(sheet: Sheet) -> str:
    """Say what an answer that is not complete needs."""
    if sheet.side is TARGET:
        return f"Choose your cell for time {len(marking.path_of(sheet.read())) + 1}."
    return "Paint the cells where you drop effort."


def _path_editor(sheet: Sheet) -> None:
    solution = sheet.solution
    helm = Helm(
        solution,
        lambda: marking.path_of(sheet.read()),
        lambda cells: sheet.store(marking.from_path(solution.game, cells)),
    )

    def report(cells: Cells, state: Walk) -> None:
        show.figures_row(time_and_energy(solution, cells, state))

    layer, options = terrain(solution, "Tap a pink cell to go there")
    steer(sheet.name, helm, layer, report, **options)
    st.caption(f"{board_signs(solution.scenario)} {SIGNS}")


def _plan_editor(sheet: Sheet) -> None:
    game, scenario, settings = sheet.solution.game, sheet.solution.scenario, current().settings
    if settings.get("undone sheet") != sheet.name:
        settings.update({"undone sheet": sheet.name, "earlier marks": deque(maxlen=MOST_UNDONE)})
    earlier: deque[Marks] = settings["earlier marks"]

    def store(marks: Marks) -> None:
        before = sheet.read()
        sheet.store(marks)
        earlier.append(before)

    def paint(sites: list[tuple[int, int]]) -> None:
        erase, kind = bool(settings.get("erase")), controls.chosen_kind(scenario)
        store(marking.painted(game, sheet.read(), sites, erase, kind))

    effort = marking.plan_of(game, sheet.read())
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.setting(st.toggle, "erase", False, "Erase")
        for label, action, is_possible in (
            ("Undo", lambda: earlier and sheet.store(earlier.pop()), bool(earlier)),
            ("Spread evenly", lambda: store(marking.even_spread(game)), True),
            ("Clear", lambda: store(sheet.side.blank(game)), bool(effort.any())),
        ):
            button(label, action, type="tertiary", disabled=not is_possible)
    kind = controls.kind_picker(scenario)
    layers = plan_layers(sheet.solution, effort, kind)
    options = {"taps": True, "kind": kind, "time": scenario.kinds[kind].search_start}
    board(sheet.name, scenario, game.graph.reachable, layers, on_stroke=paint, **options)
    possible, own = (game.by_kind(table)[kind] for table in (game.efforts.possible(), effort))
    idle = np.flatnonzero(possible.any(axis=1) & ~own.any(axis=1)) + 1
    unspent = f" You drop nothing at time {listed(idle)}." if idle.size and effort.any() else ""
    if scenario.kinds[kind].cap is not None:
        unspent += " What a cell's cap cuts off goes to your other cells, or is left unspent."
    st.caption(
        "Each time's budget is divided among the cells that you paint then; paint one again for a "
        f"larger share.{unspent} {board_signs(scenario)}"
    )


def own_outcome(solution: Solution, title: str, effort: Floats, path: Cells, whose: str) -> None:
    """Draw a path over the effective effort of a plan."""
    scenario, game = solution.scenario, solution.game
    layer = Layer(title, game.exposure(effort), "effective_effort")
    board("outcome", scenario, game.graph.reachable, [layer], path=path)
    cells = "" if is_sea(scenario) else f": {path_text(path)}"
    st.caption(f"Blue is {whose}{cells}. {legend(scenario)}")
