"""A control for each of the game's main parameters, for the sidebar and for presentations."""

from collections.abc import Callable
from functools import cache, partial

import streamlit as st

from sagmodel.dashboard import controls
from sagmodel.dashboard.controls import amount, bound, field, whole
from sagmodel.dashboard.text import field_label
from sagmodel.dashboard.visit import Visit
from sagmodel.io.notation import numbers_text, read_numbers
from sagmodel.scenario import Scenario
from sagmodel.scenario.meanings import MEANINGS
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
    whole("durability", 0, max(visit.scenario.horizon - 1, 1))


def search_start(visit: Visit) -> None:
    """Draw τ."""
    whole("search_start", 1, visit.scenario.horizon)


def _one_or_many(visit: Visit, name: str) -> None:
    value = getattr(visit.scenario, name)
    if isinstance(value, tuple):
        text, read = numbers_text(value), partial(read_numbers, name)
        label = f"{field_label(name)}, {len(value)} numbers"
        field(st.text_area, name, text, label, read=read, help=MEANINGS[name].hint, height=68)
    else:
        amount(name)


def budget(visit: Visit) -> None:
    """Draw Φ."""
    _one_or_many(visit, "budget")


def efficiency(visit: Visit) -> None:
    """Draw α."""
    _one_or_many(visit, "efficiency")


def start_cells(visit: Visit) -> None:
    """Draw S₀."""
    controls.cells("start_cells", "Start cells S₀", "The target picks one of these at time 1.")


def energy(visit: Visit) -> None:
    """Draw e₀, if it is limited."""
    if visit.scenario.energy is not None:
        whole("energy", 0, 40)


def reach(visit: Visit) -> None:
    """Draw the reach, unless the moves are listed."""
    if not isinstance(visit.scenario.space, Graph):
        amount("reach", 0.5)


def size(visit: Visit) -> None:
    """Draw K, or a map's rows and columns."""
    if isinstance(visit.scenario.space, Grid | Hex):
        whole("rows", 1, 41)
        whole("columns", 1, 41)
    else:
        whole("cells", 1, 50)


def horizon(visit: Visit) -> None:
    """Draw T."""
    whole("horizon", 1, 50)


def refuel(visit: Visit) -> None:
    """Draw e_f."""
    whole("refuel", 0, 20)


def total_budget(visit: Visit) -> None:
    """Draw M, in a box that can be emptied."""
    total = visit.scenario.total_budget
    field(
        st.text_input,
        "total_budget",
        "" if total is None else numbers_text([total]),
        field_label("total_budget"),
        read=lambda text: read_numbers("total_budget", text, single=True) if text.strip() else None,
        placeholder="No cap",
        help=MEANINGS["total_budget"].hint,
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
