"""The sidebar, which is the same on every page: presets first, then every parameter."""

from collections.abc import Callable
from functools import cache
from statistics import fmean
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.catalogue import PRESETS, preset
from sagmodel.dashboard import controls
from sagmodel.dashboard.controls import bound, field, whole
from sagmodel.dashboard.visit import Visit, current
from sagmodel.io.notation import numbers_text, ranges_text, read_cells, read_numbers, read_times
from sagmodel.io.tables import read_budget, read_efficiency, read_moves
from sagmodel.limits import limit
from sagmodel.solvers import METHODS
from sagmodel.spaces import KINDS, Graph, Grid, Hex

EVEN = {"When it is quick": None, "Always": True, "Never": False}
GAPS = (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)


def sidebar() -> None:
    """Draw the sidebar. A folded section costs nothing until it is opened."""
    visit = current()
    sections: dict[str, Callable[[Visit], None]] = {
        "Searcher": _searcher,
        "Target": _target,
        "Space and time": _space,
        "Shelters, goals and depots": _places,
        "Closures": _closures,
        "Fade and total budget": _wear,
        "Tables from files": _files,
        "Solver": _solver,
    }
    opened: set[str] = st.session_state.setdefault("opened", set(list(sections)[:3]))
    with st.sidebar:
        _presets(visit)
        for title, draw in sections.items():
            key = f"section:{title}"
            if visit.new_page:
                st.session_state[key] = title in opened
            section = st.expander(title, key=key, on_change="rerun")
            (opened.add if section.open else opened.discard)(title)
            if section.open:
                with section:
                    draw(visit)
        st.toggle(
            "Type numbers instead of sliding",
            key="typing",
            persist_state="session",
            help="For values beyond a slider's range.",
        )


@cache
def _preset_by_digest() -> dict[str, str]:
    return {preset(name).digest(): name for name in PRESETS}


def _presets(visit: Visit) -> None:
    chosen = None if visit.link_error else _preset_by_digest().get(visit.scenario.digest())
    bound(
        st.selectbox,
        "preset",
        chosen,
        lambda name: visit.open(preset(name)) if name else None,
        "Preset",
        PRESETS,
        index=None,
        format_func=lambda name: preset(name).name,
        placeholder="Your own game",
    )
    st.button(
        "Undo the last change",
        icon=":material/undo:",
        type="tertiary",
        on_click=visit.undo,
        disabled=not visit.past,
    )


def _amount(name: str, value: float, label: str, hint: str, step: float = 0.25) -> None:
    field(st.number_input, name, value, label, step=step, format="%g", help=hint)


def _switch(
    key: str, label: str, on: bool, name: str, if_on: Any, if_off: Any, hint: str | None = None
) -> None:
    bound(
        st.toggle,
        key,
        on,
        lambda state: current().change(**{name: if_on if state else if_off}),
        label,
        help=hint,
    )


def _one_or_many(name: str, label: str, each: str, count: int, hint: str) -> None:
    value = getattr(current().scenario, name)
    if isinstance(value, tuple):
        field(
            st.text_area,
            name,
            numbers_text(value),
            f"{label}, {count} numbers",
            read=lambda text: read_numbers(name, text),
            help=hint,
            height=68,
        )
        _switch(f"many {name}", f"By {each}", True, name, value, fmean(value))
    else:
        _amount(name, value, label, hint)
        _switch(f"many {name}", f"By {each}", False, name, [value] * count, value)


def _searcher(visit: Visit) -> None:
    scenario = visit.scenario
    whole(
        "durability",
        "Durability $t_c$",
        scenario.durability,
        0,
        max(scenario.horizon - 1, 1),
        "For how many further steps dropped effort keeps working.",
    )
    whole(
        "search_start",
        "Search start τ",
        scenario.search_start,
        1,
        scenario.horizon,
        "The first time at which effort can be dropped.",
    )
    _one_or_many(
        "budget",
        "Budget Φ",
        "time",
        len(scenario.search_times),
        "The effort available at each time from τ to T.",
    )
    _one_or_many(
        "efficiency",
        "Efficiency α",
        "cell",
        scenario.cells,
        "The exposure that a unit of effort gives in a step.",
    )


def _target(visit: Visit) -> None:
    scenario, space = visit.scenario, visit.scenario.space
    controls.cells("start_cells", "Start cells S₀", "The target picks one of these at time 1.")
    if scenario.energy is not None:
        whole("energy", "Energy e₀", scenario.energy, 0, 40, "What the target can spend on moves.")
    _switch(
        "unlimited", "Unlimited energy", scenario.energy is None, "energy", None, scenario.horizon
    )
    if not isinstance(space, Graph):
        _amount(
            "reach",
            space.reach,
            "Reach, in cells",
            "The longest move in one step, which sets N(i,t). On a grid, 1.5 adds the diagonals.",
            0.5,
        )
        _amount(
            "cost_exponent",
            space.cost_exponent,
            "Cost exponent",
            "A move costs μ = distance to this power, rounded up.",
            0.5,
        )


def _space(visit: Visit) -> None:
    scenario, space = visit.scenario, visit.scenario.space
    field(
        st.selectbox,
        "kind",
        space.kind,
        "Kind of space",
        list(KINDS),
        help="The paper's cells lie in a line. A graph has any moves that you list.",
    )
    if isinstance(space, Grid | Hex):
        whole("rows", "Rows", space.rows, 1, 41, "Cells are numbered row by row from the top left.")
        whole(
            "columns",
            "Columns",
            space.columns,
            1,
            41,
            "The number of cells K is rows times columns.",
        )
    else:
        whole("cells", "Cells K", space.cells, 1, 50, "The number of cells.")
    whole("horizon", "Horizon T", scenario.horizon, 1, 50, "The number of time points.")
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
        frame = frame.astype({"from": "Int64", "to": "Int64", "cost": float, "times": str})
        controls.table(
            "moves",
            frame,
            lambda edited: visit.change(moves=_rows(edited, "moves")),
            num_rows="dynamic",
            hide_index=True,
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


def _places(visit: Visit) -> None:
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
    whole(
        "refuel",
        "Refuel $e_f$",
        scenario.refuel,
        0,
        20,
        "The energy that a depot gives, up to e₀ + e_f in all.",
    )


def _closures(visit: Visit) -> None:
    st.caption(
        "The target is never in these cells, such as 3, 5-7, from one time to another. No times: "
        "always."
    )
    rows = [(ranges_text(c.cells), c.first, c.last) for c in visit.scenario.closures]
    frame = pd.DataFrame(rows, columns=["cells", "from", "to"]).astype(
        {"cells": str, "from": "Int64", "to": "Int64"}
    )
    controls.table(
        "closures",
        frame,
        lambda edited: visit.change(closures=_rows(edited, "closures")),
        num_rows="dynamic",
        hide_index=True,
    )


def _wear(visit: Visit) -> None:
    scenario = visit.scenario
    field(
        st.text_input,
        "fade",
        numbers_text(scenario.fade or ()),
        f"Fade f, {scenario.durability + 1} numbers",
        read=lambda text: read_numbers("fade", text) or None,
        placeholder="No fading",
        help="The strength of effort at each age from 0 to the durability, such as 1, 0.5, 0.25.",
    )
    field(
        st.number_input,
        "total_budget",
        scenario.total_budget,
        "Total budget M",
        value=None,
        step=0.5,
        format="%g",
        placeholder="No cap",
        help="A cap on all effort together, on top of each time's budget.",
    )


def _files(visit: Visit) -> None:
    controls.upload(
        "efficiency file",
        "Efficiency",
        lambda data: visit.change(efficiency=read_efficiency(data, visit.scenario)),
        hint=(
            "One value for each cell, with or without a cell column, or a matrix shaped like the "
            "map."
        ),
    )
    controls.upload(
        "budget file",
        "Budget",
        lambda data: visit.change(budget=read_budget(data, visit.scenario)),
        hint="One value for each time from τ to T, with or without a time column.",
    )
    if isinstance(visit.scenario.space, Graph):
        controls.upload(
            "moves file",
            "Moves",
            lambda data: visit.change(moves=read_moves(data)),
            hint="The columns from, to, cost and, if wanted, times.",
        )


def _solver(visit: Visit) -> None:
    view = visit.view
    bound(
        st.selectbox,
        "method",
        view.method,
        lambda name: visit.set_view(method=name),
        "Method",
        METHODS,
        help="auto picks by size. The others are the paper's four linear programs, solved by CBC.",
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
