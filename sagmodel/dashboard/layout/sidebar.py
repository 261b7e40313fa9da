"""The sidebar, which is the same on every page: presets first, then every parameter."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.charts.layers import is_sea
from sagmodel.dashboard.layout import parameters, real_units, sensors
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.parts import part
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.controls import bound, field
from sagmodel.dashboard.widgets.uploads import table_upload
from sagmodel.engines import engine_name
from sagmodel.io.notation import ranges_text, read_cells, read_times
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario.kinds import is_table, kind_field
from sagmodel.scenario.spaces import KINDS, Graph
from sagmodel.solvers import METHODS, has_compiler

EVEN = {"When it is quick": None, "Always": True, "Never": False}
GAPS = (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)
PLACE = "Place and clock"
OPEN_AT_FIRST = ("Searcher", "Target", "Space and time")


def sidebar(visit: Visit) -> None:
    """Draw the sidebar."""

    def is_preset_outdated(before: Scenario, _: object) -> bool:
        was, now = map(parameters.matching_preset, (before, visit.scenario))
        return was != now or len(visit.past) == 1

    with st.sidebar:
        part("preset", partial(_preset_and_undo, visit), is_preset_outdated)
        for title, draw in SECTIONS.items():
            if title == PLACE and not visit.scenario.place:
                continue
            if section := controls.folding_section(title, title in OPEN_AT_FIRST):
                with section:
                    part(title, partial(draw, visit), partial(_is_outdated, title))
        controls.setting(
            st.toggle,
            "typing",
            visit.settings.types_numbers,
            "Type numbers instead of sliding",
            help="For values beyond a slider's range.",
        )
        if engine_name() != "CBC":
            st.caption("CBC is not available on this machine, so HiGHS solves the linear programs.")
        if not has_compiler():
            st.caption("numba is not available here, so large games go to HiGHS, which is slower.")


def _preset_and_undo(visit: Visit) -> None:
    parameters.choose_preset(visit)
    button(
        "Undo the last change",
        visit.undo,
        icon=":material/undo:",
        type="tertiary",
        disabled=not visit.past,
    )


def _is_outdated(title: str, before: Scenario, changed: set[str]) -> bool:
    """Tell whether a tweak changes a section, besides the control that was moved.

    With a place, a line beneath each control says what its number means.
    """
    has_new_ranges = title == "Searcher" and "horizon" in changed
    return has_new_ranges or title not in OPEN_AT_FIRST or before.place is not None


def _list_switch(visit: Visit, name: str, label: str) -> None:
    bound(
        st.toggle,
        f"many {name}",
        isinstance(getattr(visit.scenario, name), tuple),
        lambda on: visit.revise(*visit.state.draft.as_list(name, on)),
        label,
    )


def _searcher(visit: Visit) -> None:
    parameters.durability(visit)
    parameters.search_start(visit)
    parameters.budget(visit)
    _list_switch(visit, "budget", "By time")
    parameters.efficiency(visit)
    _list_switch(visit, "efficiency", "By cell")
    if isinstance(visit.scenario.efficiency, tuple):
        bound(
            st.toggle,
            "efficiency by time",
            is_table(visit.scenario.efficiency),
            lambda on: visit.revise(*visit.state.draft.efficiency_by_time(on)),
            "And by time",
        )


def _target(visit: Visit) -> None:
    parameters.start_cells(visit)
    parameters.energy(visit)
    bound(
        st.toggle,
        "unlimited",
        visit.scenario.energy is None,
        lambda on: visit.revise(*visit.state.draft.limit_energy(not on)),
        "Unlimited energy",
    )
    parameters.reach(visit)
    if not isinstance(visit.scenario.space, Graph):
        controls.amount("cost_exponent", 0.5)


def _space(visit: Visit) -> None:
    space = visit.scenario.space
    field(
        st.selectbox,
        "kind",
        space.kind,
        "Kind of space",
        list(KINDS),
        help="The paper's cells lie in a line. A graph has any moves that you list.",
    )
    parameters.size(visit)
    parameters.horizon(visit)
    if isinstance(space, Graph):
        field(
            st.toggle,
            "free_stay",
            space.free_stay,
            "Staying is free",
            help="Unless a move from a cell to itself says otherwise.",
        )
        st.caption("Moves are one-way. Times are departures, such as 3, 5-7; empty means all.")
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


def _table(visit: Visit, name: str, frame: pd.DataFrame, widths: dict[str, int]) -> None:
    """Draw the table of moves or closures. The widths, in pixels, fit the sidebar together."""
    inputs.table(
        name,
        frame,
        lambda edited: visit.change(**{name: _rows(edited, name)}),
        partial(visit.value_of, name),
        num_rows="dynamic",
        hide_index=True,
        column_config={column: {"width": width} for column, width in widths.items()},
        placeholder="",
        alt=f"The {name}",
    )


def _rows(edited: pd.DataFrame, name: str) -> list[dict[str, Any]]:
    """Turn an edited table of moves or closures into the scenario's form. Blanks are left out."""
    rows = []
    for number, record in enumerate(edited.to_dict("records"), start=1):
        row: dict[str, Any] = {str(k): v for k, v in record.items() if not pd.isna(v) and v != ""}
        if "cells" in row:
            row["cells"] = read_cells(f"{name}[{number}].cells", row["cells"])
        if "times" in row:
            row["times"] = read_times(f"{name}[{number}].times", row["times"])
        if row:
            rows.append(row)
    return rows


def _shelters_goals_and_depots(visit: Visit) -> None:
    scenario = visit.scenario
    controls.cells("shelters", "Shelters K₀", "The target cannot be detected in these cells.")
    controls.cells("goals", "Goals", "The target must be in one of these at time T.")
    field(
        st.toggle,
        "goals_shelter",
        scenario.goals_shelter,
        "Goals are shelters too",
        help="As in the paper's §5.",
    )
    controls.cells("depots", "Depots K₁", "The target refuels at each time that it spends in one.")
    parameters.refuel(visit)


def _closures(visit: Visit) -> None:
    if is_sea(visit.scenario):
        hint = "Land. Nothing is dropped on it, and it blocks every move and footprint across it."
        controls.cells("obstacles", "Obstacles", hint)
    st.caption(
        "The target is never in these cells, such as 3, 5-7, from one time to another. No times: "
        "always."
    )
    rows = [(ranges_text(c.cells), c.first, c.last) for c in visit.scenario.closures]
    frame = pd.DataFrame(rows, columns=["cells", "from", "to"]).astype(
        {"cells": str, "from": float, "to": float}
    )
    _table(visit, "closures", frame, {"cells": 113, "from": 64, "to": 52})


def _fade_and_total_budget(visit: Visit) -> None:
    parameters.fade(visit)
    parameters.total_budget(visit)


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
    kind = controls.kind_picker(visit.scenario, "kind for tables")
    shapes = (
        "One value for each cell, with or without a cell column, or a matrix shaped like the map. "
        "By time: a row for each cell, under a header such as cell, 1, 2, 3."
    )
    _upload(visit, "efficiency", shapes, kind)
    shapes = "One value for each time from τ to T, with or without a time column."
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
            "auto picks by size. The others are the paper's four linear programs, solved by "
            f"{engine_name()}."
        ),
    )
    bound(
        st.selectbox,
        "gap",
        view.gap,
        lambda gap: visit.set_view(gap=gap),
        "Gap to certify",
        sorted({*GAPS, view.gap}, reverse=True),
        format_func="{:.0e}".format,
        help="The solver stops when its bounds are this close, relative to the value.",
    )
    bound(
        st.number_input,
        "time limit",
        view.time_limit,
        lambda seconds: visit.set_view(time_limit=seconds),
        "Time limit, in seconds",
        step=10.0,
        format="%g",
        help=f"This server allows up to {limit('seconds')}.",
    )
    bound(
        st.selectbox,
        "even",
        next(name for name, even in EVEN.items() if even is view.even),
        lambda name: visit.set_view(even=EVEN[name]),
        "Most even equilibrium",
        list(EVEN),
        help=(
            "Equilibria are not unique. The most even one is symmetric when the game is, and "
            "changes gently with it."
        ),
    )


SECTIONS: dict[str, Callable[[Visit], None]] = {
    PLACE: real_units.place_and_clock,
    "Searcher": _searcher,
    "Target": _target,
    "Space and time": _space,
    "Shelters, goals and depots": _shelters_goals_and_depots,
    "Closures and obstacles": _closures,
    "Fade and total budget": _fade_and_total_budget,
    "Range, cap and no drops": sensors.range_and_limits,
    "More kinds of sensor": sensors.further_kinds,
    "Tables from files": _table_files,
    "Solver": _solver,
}
