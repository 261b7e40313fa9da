"""The sidebar's folds, each with the parameters that answer one question."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from sagmodel.charts.layers import is_sea
from sagmodel.dashboard.layout import drifting, marks, parameters, real_units, sensors
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.controls import bound, field
from sagmodel.dashboard.widgets.uploads import table_upload
from sagmodel.engines import engine_name
from sagmodel.io.notation import ranges_text, read_cells, read_times
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario.kinds import is_table, kind_field
from sagmodel.scenario.spaces import KINDS, Graph
from sagmodel.solvers import METHODS, has_compiler

EVEN = {"When it is quick": None, "Always": True, "Never": False}
GAPS = (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)


class Fold(NamedTuple):
    """A section of the sidebar.

    Attributes
    ----------
    in_use
        Lists what in it differs from the paper's plain game.
    is_steady
        Whether it shows only its controls' own values, so that no tweak outdates it. With a place
        none does, since a line beneath a control then says what its number means.
    """

    draw: Callable[[Visit], None]
    in_use: Callable[[Scenario, View], list[str]]
    is_steady: bool = False


def _list_switch(visit: Visit, name: str, label: str) -> None:
    bound(
        st.toggle,
        f"many {name}",
        isinstance(getattr(visit.scenario, name), tuple),
        lambda on: visit.revise(*visit.state.draft.as_list(name, on)),
        label,
    )


def _supply(visit: Visit) -> None:
    parameters.budget(visit)
    _list_switch(visit, "budget", "A budget for each time")
    parameters.efficiency(visit)
    _list_switch(visit, "efficiency", "An efficiency for each cell")
    if isinstance(visit.scenario.efficiency, tuple):
        bound(
            st.toggle,
            "efficiency by time",
            is_table(visit.scenario.efficiency),
            lambda on: visit.revise(*visit.state.draft.efficiency_by_time(on)),
            "And for each time",
        )
    parameters.total_budget(visit)
    parameters.cap(visit)
    replan = partial(visit.go_to, "Plan", "Replan")
    button(
        "Enter sensors already dropped", replan, type="tertiary", icon=":material/arrow_forward:"
    )
    if visit.scenario.dropped:
        forget = partial(visit.change, dropped=[])
        button("Remove the earlier drops", forget, type="tertiary", icon=":material/delete:")


def _movement(visit: Visit) -> None:
    parameters.start_cells(visit)
    if isinstance(space := visit.scenario.space, Graph):
        _listed_moves(visit, space)
    else:
        parameters.reach(visit)
        controls.amount("cost_exponent", 0.5)
    controls.cells(
        "goals", "Goals", "The target must be in one of these cells when the search ends."
    )
    field(
        st.toggle,
        "goals_shelter",
        visit.scenario.goals_shelter,
        "Goals are shelters too",
        help="The target cannot be detected in a goal, as in the paper's §5.",
    )


def _listed_moves(visit: Visit, space: Graph) -> None:
    field(
        st.toggle,
        "free_stay",
        space.free_stay,
        "Staying is free",
        help="Staying in a cell takes no energy, unless you list a move from it to itself.",
    )
    st.caption(
        "Each row is a one-way move between two cells, and its cost in energy. Give times, such "
        "as 3, 5-7, if it can start only then."
    )
    rows = [
        (
            m.origin,
            m.destination,
            m.cost,
            "" if m.times is None else ranges_text(m.times) or "never",
        )
        for m in space.moves
    ]
    frame = pd.DataFrame(rows, columns=["from", "to", "cost", "times"])
    frame = frame.astype({"from": float, "to": float, "cost": float, "times": str})
    _table(visit, "moves", frame, {"from": 60, "to": 50, "cost": 56, "times": 63})


def _space(visit: Visit) -> None:
    field(
        st.selectbox,
        "kind",
        visit.scenario.space.kind,
        "Kind of space",
        list(KINDS),
        help=(
            "How the cells lie: in a line, as in the paper; in a ring; or on a map of squares "
            "(grid) or hexagons (hex). In a graph, you list the target's moves yourself."
        ),
    )
    parameters.size(visit)
    real_units.place_and_clock(visit)


def _table(visit: Visit, name: str, frame: pd.DataFrame, widths: dict[str, int]) -> None:
    """Draw the table of moves or closures. The widths, in pixels, fit the sidebar together."""

    def take(rows: list[dict[str, Any]]) -> None:
        for number, row in enumerate(rows, start=1):
            if "cells" in row:
                row["cells"] = read_cells(f"{name}[{number}].cells", row["cells"])
            if "times" in row:
                row["times"] = read_times(f"{name}[{number}].times", row["times"])
        visit.change(**{name: rows})

    inputs.rows_table(name, frame, take, partial(visit.value_of, name), widths)


def _refuges(visit: Visit) -> None:
    controls.cells("shelters", "Shelters K₀", "The target cannot be detected in these cells.")
    controls.cells(
        "depots", "Depots K₁", "The target gains energy in these cells. Refuel says how much."
    )
    parameters.refuel(visit)


def _closures(visit: Visit) -> None:
    if is_sea(visit.scenario):
        hint = "Land. The target cannot cross it. Sensors cannot be dropped on it or see across it."
        controls.cells("obstacles", "Obstacles", hint)
    st.caption(
        "Closures: each row closes some cells, such as 3, 5-7, to the target from one time to "
        "another. Leave the times empty to close them throughout."
    )
    rows = [(ranges_text(c.cells), c.first, c.last) for c in visit.scenario.closures]
    frame = pd.DataFrame(rows, columns=["cells", "from", "to"]).astype(
        {"cells": str, "from": float, "to": float}
    )
    _table(visit, "closures", frame, {"cells": 113, "from": 64, "to": 52})


def _upload(visit: Visit, table: str, hint: str, kind: int = 0) -> None:
    name = kind_field(kind, table)
    table_upload(
        table,
        f"{name} file",
        table.capitalize(),
        lambda value: visit.change(**{name: value}),
        partial(visit.value_of, name),
        hint,
        kind,
    )


def _table_files(visit: Visit) -> None:
    st.caption("Load a table from a CSV file or an Excel workbook.")
    kind = controls.kind_picker(visit.scenario, "kind for tables")
    shapes = (
        "One value for each cell, with or without a cell column, or a matrix shaped like the map. "
        "By time: a row for each cell, under a header such as cell, 1, 2, 3."
    )
    _upload(visit, "efficiency", shapes, kind)
    shapes = "One value for each time from the search start on, with or without a time column."
    _upload(visit, "budget", shapes, kind)
    if isinstance(visit.scenario.space, Graph):
        _upload(visit, "moves", "The columns from, to, cost and, if wanted, times.")


def _solver(visit: Visit) -> None:
    view = visit.view
    bound(
        st.selectbox,
        "method",
        view.method,
        lambda name: visit.set_view(method=name),
        "Method",
        METHODS,
        help=(
            "Leave this on auto, which picks a method to suit the game's size. The others are the "
            f"paper's four linear programs, solved by {engine_name()}. All give the same value."
        ),
    )
    bound(
        st.selectbox,
        "gap",
        view.gap,
        lambda gap: visit.set_view(gap=gap),
        "Gap to prove",
        sorted({*GAPS, view.gap}, reverse=True),
        format_func="{:.0e}".format,
        help=(
            "How exact the answer must be. Solving stops once the value η is proved to within "
            "this share of itself: 1e-02 is 1%. A smaller gap takes longer."
        ),
    )
    bound(
        st.number_input,
        "time limit",
        view.time_limit,
        lambda seconds: visit.set_view(time_limit=seconds),
        "Time limit, in seconds",
        step=10.0,
        format="%g",
        help=(
            "After this long, you get the best answer so far, with its gap. This server allows "
            f"up to {limit('seconds')} seconds."
        ),
    )
    bound(
        st.selectbox,
        "even",
        next(name for name, even in EVEN.items() if even is view.even),
        lambda name: visit.set_view(even=EVEN[name]),
        "Show the most even best play",
        list(EVEN),
        help=(
            "Several ways to play (equilibria) can be equally good. The most even one is symmetric "
            "when the game is, and changes gently with it, but takes longer to work out. It does "
            "not apply to a target that drifts, or starts by a probability map."
        ),
    )
    if engine_name() != "CBC":
        st.caption("CBC is not available on this machine, so HiGHS solves the linear programs.")
    if not has_compiler():
        st.caption("numba is not available here, so large games go to HiGHS, which is slower.")


FOLDS = {
    "How many sensors, and how good?": Fold(_supply, marks.supply, is_steady=True),
    "How does the target move?": Fold(_movement, marks.movement, is_steady=True),
    "Does it evade or drift, and from where?": Fold(drifting.draw, marks.chance),
    "Where is the search?": Fold(_space, marks.space, is_steady=True),
    "Where can the target hide or refuel?": Fold(_refuges, marks.refuges, is_steady=True),
    "Where can the target not go?": Fold(_closures, marks.barriers),
    "What does a sensor cover?": Fold(sensors.coverage, marks.coverage),
    "Are there other kinds of sensor?": Fold(sensors.further_kinds, marks.further_kinds),
    "Are your numbers in a file?": Fold(_table_files, lambda *_: []),
    "How is the game solved?": Fold(_solver, marks.solver, is_steady=True),
}
