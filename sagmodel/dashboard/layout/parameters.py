"""A control for each of the game's main parameters, for the sidebar and for presentations."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.dashboard.layout import real_units
from sagmodel.dashboard.state.binding import panel
from sagmodel.dashboard.state.parts import is_partial_run
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.controls import amount, bound, field, whole_number
from sagmodel.dashboard.widgets.text import field_label
from sagmodel.io.notation import numbers_text, read_numbers, read_weights
from sagmodel.scenario import Scenario
from sagmodel.scenario._labels import label_of
from sagmodel.scenario.kinds import is_table, kind_field, split_field
from sagmodel.scenario.presets import PRESETS, preset
from sagmodel.scenario.spaces import Graph, Grid, Hex

MOST_TYPED = 10_000
"""A box does not show more numbers."""

NO_FUEL = "A target that drifts needs none."
IN_THE_FORM = "Set by Plan's form."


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


def _usual_range(scenario: Scenario, name: str) -> tuple[int, int]:
    """Return the ends of a field's slider."""
    return {
        "durability": (0, max(scenario.horizon - 1, 1)),
        "search_start": (1, scenario.horizon),
        "energy": (0, 40),
        "horizon": (1, 50),
        "rows": (1, 41),
        "columns": (1, 41),
    }[split_field(name)[1]]


def _who_gains(scenario: Scenario, name: str) -> str:
    """Say which way a main control helps the searcher, where that holds for every such game."""
    if scenario.search:  # These are only the model of it, and a buoy's life may gain nothing.
        return IN_THE_FORM
    if name == "horizon" and scenario.goals and scenario.evades:  # More time is more slack, too.
        return "The target must then be at a goal."
    if name == "energy" and scenario.evades == 0:
        return NO_FUEL
    way = {"search_start": "Earlier", "energy": "Less"}.get(name, "Longer")
    return f"{way} helps the searcher."


def with_help_line(visit: Visit, name: str, alias: str = "") -> None:
    """Draw one of the four main controls, with its help in sight and not in a tooltip."""
    whole_number(name, *_usual_range(visit.scenario, name), alias=alias, help=None)
    effect = f"{real_units.meaning(visit, name)} {_who_gains(visit.scenario, name)}"
    real_units.say_beneath(f"{label_of(name).hint}\n{effect.strip()}")


def durability_on_page(visit: Visit) -> None:
    """Draw t_c again, for the page itself. It shows only while the sidebar is folded away.

    While the sidebar's is moved, this one is hidden. Replacing it at each move would slow that by
    a tenth, so a stand-in takes its place until it shows again.
    """
    alias = "durability on page"
    own = controls.controls_of(alias)
    with st.container(key="phone-durability"):
        if not is_partial_run() or any(not control.is_outdated for control in own.values()):
            with_help_line(visit, "durability", alias)
        else:
            for name in own:
                del panel().controls[name]
            mount = st.components.v2.component("stand_in", js=assets("dashboard", "stand_in.js"))
            mount(key="stand-in", on_shown_change=lambda: None)


def _explained_number(visit: Visit, name: str) -> None:
    whole_number(name, *_usual_range(visit.scenario, name))
    real_units.explain(visit, name)


def durability(visit: Visit, kind: int = 0) -> None:
    """Draw t_c."""
    _explained_number(visit, kind_field(kind, "durability"))


def search_start(visit: Visit, kind: int = 0) -> None:
    """Draw τ."""
    _explained_number(visit, kind_field(kind, "search_start"))


def _one_or_many(visit: Visit, name: str) -> None:
    if isinstance(visit.value_of(name), tuple):
        numbers_box(visit, name)
    else:
        amount(name)


def numbers_box(visit: Visit, name: str, more_help: str = "") -> None:
    """Draw a box that holds one number, a list of them, or a line of them for each time."""
    value, label = visit.value_of(name), field_label(name)
    rows = value if is_table(value) else [value if isinstance(value, tuple) else [value]]
    if len(rows) * len(rows[0]) > MOST_TYPED:
        st.caption(
            f"{label} has {len(rows) * len(rows[0]):,} numbers, too many to type. Paint them on "
            "the Maps page, or load them from a file."
        )
        return
    if is_table(value):
        label, more_help = f"{label}, {len(rows)} lines of {len(rows[0])}", "A line for each time."
    elif isinstance(value, tuple):
        label = f"{label}, {len(value)} numbers"

    def read(text: str) -> Any:
        lines = [read_numbers(name, line) for line in text.splitlines() if line.strip()]
        numbers, cells = [number for line in lines for number in line], visit.scenario.cells
        if name.endswith("efficiency") and lines[1:] and (is_table(value) or len(numbers) > cells):
            return lines
        if name.endswith("efficiency") and len(numbers) == cells * visit.scenario.horizon > cells:
            return [numbers[at : at + cells] for at in range(0, len(numbers), cells)]
        return numbers[0] if more_help and len(numbers) == 1 else numbers

    text, hint = "\n".join(map(numbers_text, rows)), f"{label_of(name).hint} {more_help}".strip()
    if isinstance(value, tuple):
        height = 160 if is_table(value) else 68
        field(st.text_area, name, text, label, read=read, help=hint, height=height)
    else:
        field(st.text_input, name, text, label, read=read, help=hint)


def budget(visit: Visit) -> None:
    """Draw Φ."""
    _one_or_many(visit, "budget")


def efficiency(visit: Visit) -> None:
    """Draw α."""
    _one_or_many(visit, "efficiency")
    real_units.explain(visit, "efficiency")


def start_cells(visit: Visit) -> None:
    """Draw S₀."""
    hint = "Where the target is at time 1. Of several cells, it picks one in secret."
    if visit.scenario.prior or visit.scenario.evades == 0:
        hint = "Where the target is at time 1. Of several cells, chance picks one."
    controls.cells("start_cells", "Start cells S₀", hint)


def energy(visit: Visit) -> None:
    """Draw e₀, if it is limited."""
    if visit.scenario.energy is not None:
        _explained_number(visit, "energy")


def reach(visit: Visit) -> None:
    """Draw the reach, unless the moves are listed, and with a place the speed."""
    if not isinstance(visit.scenario.space, Graph):
        real_units.speed(visit)
        amount("reach", 0.5)
        real_units.explain(visit, "reach")


def size(visit: Visit) -> None:
    """Draw K, or a map's rows and columns."""
    if isinstance(visit.scenario.space, Grid | Hex):
        _explained_number(visit, "rows")
        _explained_number(visit, "columns")
    else:
        whole_number("cells", 1, 50)


def horizon(visit: Visit) -> None:
    """Draw T."""
    _explained_number(visit, "horizon")


def refuel(visit: Visit) -> None:
    """Draw e_f."""
    whole_number("refuel", 0, 20)


def total_budget(visit: Visit) -> None:
    """Draw M, in a box that can be emptied."""
    controls.optional_amount("total_budget")


def cap(visit: Visit, kind: int = 0) -> None:
    """Draw u."""
    controls.optional_amount(kind_field(kind, "cap"))


def footprint(visit: Visit, kind: int = 0) -> None:
    """Draw the weights by distance."""
    name = kind_field(kind, "footprint")
    field(
        st.text_input,
        name,
        numbers_text(visit.value_of(name)),
        "Footprint F",
        read=lambda text: read_weights(name, text.strip()) or [1],
        help=(
            "How well a sensor works in its own cell, one cell away, and so on. With 1, 0.5 it "
            "also covers its neighbours, half as well. On a grid, diagonal neighbours are more "
            "than one cell away, and take the third number."
        ),
    )
    real_units.explain(visit, name)


def fade(visit: Visit, kind: int = 0) -> None:
    """Draw the weights by age."""
    name, own = kind_field(kind, "fade"), visit.scenario.kinds[kind]
    field(
        st.text_input,
        name,
        numbers_text(own.fade or ()),
        f"Fade f, {own.durability + 1} numbers",
        read=lambda text: read_numbers(name, text) or None,
        placeholder="No fading",
        help=(
            "How well a sensor works when it is dropped, one step later, and so on until it runs "
            "out. With 1, 0.5, 0.25 it loses half its strength at each step."
        ),
    )


BY_NAME: dict[str, Callable[[Visit], None]] = {
    "preset": choose_preset,
    "durability": durability,
    "search_start": search_start,
    "budget": budget,
    "efficiency": efficiency,
    "total_budget": total_budget,
    "cap": cap,
    "footprint": footprint,
    "start_cells": start_cells,
    "energy": energy,
    "reach": reach,
    "refuel": refuel,
    "size": size,
    "horizon": horizon,
}
