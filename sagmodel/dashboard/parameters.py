"""A control for each of the game's main parameters, for the sidebar and for presentations."""

from collections.abc import Callable
from functools import cache, partial

import streamlit as st

from sagmodel.dashboard import controls
from sagmodel.dashboard.controls import amount, bound, field, whole
from sagmodel.dashboard.visit import Visit
from sagmodel.io.notation import numbers_text, read_numbers
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import PRESETS, preset
from sagmodel.scenario.spaces import Graph, Grid, Hex


@cache
def _preset_by_digest() -> dict[str, str]:
    return {preset(name).digest(): name for name in PRESETS}


def matching_preset(scenario: Scenario) -> str | None:
    """Return the name of the built-in game that this one is, whatever it is called."""
    return _preset_by_digest().get(scenario.digest())


def choose_preset(visit: Visit) -> None:
    """Draw the list of built-in games."""
    bound(
        st.selectbox,
        "preset",
        None if visit.link_error else matching_preset(visit.scenario),
        lambda name: visit.open(preset(name)) if name else None,
        "Preset",
        PRESETS,
        format_func=lambda name: preset(name).name,
        placeholder="Your own game",
    )


def durability(visit: Visit) -> None:
    """Draw t_c."""
    hint = "For how many further steps dropped effort keeps working."
    whole("durability", "Durability $t_c$", 0, max(visit.scenario.horizon - 1, 1), hint)


def search_start(visit: Visit) -> None:
    """Draw τ."""
    hint = "The first time at which effort can be dropped."
    whole("search_start", "Search start τ", 1, visit.scenario.horizon, hint)


def _one_or_many(visit: Visit, name: str, label: str, hint: str) -> None:
    value = getattr(visit.scenario, name)
    if isinstance(value, tuple):
        text, read = numbers_text(value), partial(read_numbers, name)
        label = f"{label}, {len(value)} numbers"
        field(st.text_area, name, text, label, read=read, help=hint, height=68)
    else:
        amount(name, label, hint)


def budget(visit: Visit) -> None:
    """Draw Φ."""
    _one_or_many(visit, "budget", "Budget Φ", "The effort available at each time from τ to T.")


def efficiency(visit: Visit) -> None:
    """Draw α."""
    hint = "The exposure that a unit of effort gives in a step."
    _one_or_many(visit, "efficiency", "Efficiency α", hint)


def start_cells(visit: Visit) -> None:
    """Draw S₀."""
    controls.cells("start_cells", "Start cells S₀", "The target picks one of these at time 1.")


def energy(visit: Visit) -> None:
    """Draw e₀, if it is limited."""
    if visit.scenario.energy is not None:
        whole("energy", "Energy e₀", 0, 40, "What the target can spend on moves.")


def reach(visit: Visit) -> None:
    """Draw the reach, unless the moves are listed."""
    if not isinstance(visit.scenario.space, Graph):
        hint = "The longest move in one step, which sets N(i,t). On a grid, 1.5 adds the diagonals."
        amount("reach", "Reach, in cells", hint, 0.5)


def size(visit: Visit) -> None:
    """Draw K, or a map's rows and columns."""
    if isinstance(visit.scenario.space, Grid | Hex):
        whole("rows", "Rows", 1, 41, "Cells are numbered row by row from the top left.")
        whole("columns", "Columns", 1, 41, "The number of cells K is rows times columns.")
    else:
        whole("cells", "Cells K", 1, 50, "The number of cells.")


def horizon(visit: Visit) -> None:
    """Draw T."""
    whole("horizon", "Horizon T", 1, 50, "The number of time points.")


def refuel(visit: Visit) -> None:
    """Draw e_f."""
    whole("refuel", "Refuel $e_f$", 0, 20, "The energy that a depot gives, up to e₀ + e_f in all.")


def total_budget(visit: Visit) -> None:
    """Draw M, in a box that can be emptied."""
    total = visit.scenario.total_budget
    field(
        st.text_input,
        "total_budget",
        "" if total is None else numbers_text([total]),
        "Total budget M",
        read=lambda text: read_numbers("total_budget", text, single=True) if text.strip() else None,
        placeholder="No cap",
        help="A cap on all effort together, on top of each time's budget.",
    )


BY_NAME: dict[str, Callable[[Visit], None]] = {
    "preset": choose_preset,
    "durability": durability,
    "search_start": search_start,
    "budget": budget,
    "efficiency": efficiency,
    "total_budget": total_budget,
    "start_cells": start_cells,
    "energy": energy,
    "reach": reach,
    "refuel": refuel,
    "size": size,
    "horizon": horizon,
}
