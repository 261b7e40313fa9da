"""The sidebar's sections for real sensors: what one covers, and further kinds."""

import itertools
from functools import partial

import streamlit as st

from sagmodel.dashboard.layout import parameters
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.text import plain
from sagmodel.limits import limit
from sagmodel.scenario.edits.draft import flat_fields
from sagmodel.scenario.kinds import kind_field, split_field


def coverage(visit: Visit, kind: int = 0) -> None:
    """Draw a kind's footprint, fade and no-drop cells."""
    parameters.footprint(visit, kind)
    parameters.fade(visit, kind)
    hint = "No sensor may be dropped in these cells. One nearby may still cover them."
    controls.cells(kind_field(kind, "no_drop"), "No drops in", hint)


def further_kinds(visit: Visit) -> None:
    """Draw every field of each further kind, and the buttons that add and remove one."""
    st.caption(
        "The rest of the sidebar describes the main kind of sensor. Each further kind, such as "
        "flares beside buoys, has its own budget, and all kinds search together."
    )
    for kind in range(1, len(visit.scenario.kinds)):
        with st.container(border=True):
            _kind(visit, kind)
    is_full = len(visit.scenario.kinds) >= limit("kinds")
    button("Add a kind of sensor", partial(_add, visit), icon=":material/add:", disabled=is_full)


def _kind(visit: Visit, kind: int) -> None:
    own = visit.scenario.kinds[kind]
    controls.field(st.text_input, kind_field(kind, "name"), own.name, "Name")
    parameters.durability(visit, kind)
    parameters.search_start(visit, kind)
    parameters.numbers_box(visit, kind_field(kind, "budget"), "One number, or one for each time.")
    shapes = "One number, one for each cell, or those for each time in turn."
    parameters.numbers_box(visit, kind_field(kind, "efficiency"), shapes)
    controls.optional_amount(kind_field(kind, "total_budget"))
    parameters.cap(visit, kind)
    coverage(visit, kind)
    button(
        f"Remove {plain(own.label)}",
        partial(_remove, visit, kind, own.name),
        key=f"remove kind {kind}",
        icon=":material/delete:",
        type="tertiary",
    )


def _add(visit: Visit) -> None:
    kinds = flat_fields(visit.scenario)["extra_sensors"]
    taken = {kind["name"] for kind in kinds}
    names = (f"extra {number}" for number in itertools.count(len(kinds) + 1))
    new = {
        "name": next(name for name in names if name not in taken),
        "search_start": visit.scenario.search_start,
        "no_drop": sorted(set.intersection(*(set(k.no_drop) for k in visit.scenario.kinds))),
    }
    visit.change(extra_sensors=[*kinds, new])
    if new["no_drop"]:
        visit.remarks.append("The new kind cannot be dropped where none of the others can.")


def _remove(visit: Visit, kind: int, name: str) -> None:
    """Remove a kind, unless another has taken its place, as after the first of two clicks."""
    kinds = flat_fields(visit.scenario)["extra_sensors"]
    if [each["name"] for each in kinds[kind - 1 : kind]] == [name]:
        for entry in [entry for entry in visit.entries if split_field(entry)[0] >= kind]:
            del visit.entries[entry]  # They would go to the kinds that move up.
        visit.change(extra_sensors=[*kinds[: kind - 1], *kinds[kind:]])
