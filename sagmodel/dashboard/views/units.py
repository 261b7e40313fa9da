"""The Plan page's tab for real units."""

from functools import partial

import streamlit as st

from sagmodel.analysis.speeds import SMALL_EXCESS
from sagmodel.analysis.units import Conversion, from_real_units
from sagmodel.dashboard import show
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.controls import setting
from sagmodel.dashboard.measures import change_cell_size, change_place, length_unit
from sagmodel.dashboard.visit import Visit
from sagmodel.solution import digits

QUANTITIES = {
    "Cell size": (10.0, "The distance between the centres of neighbouring cells."),
    "Step length": (1.0, "The time from one step to the next."),
    "Target speed": (15.0, "Its top speed."),
    "Sweep rate": (
        40.0,
        "The area that one sensor sweeps in a unit of time: sweep width times speed.",
    ),
    "Sensor lifetime": (3.0, "How long a sensor works."),
}


def real_units(visit: Visit) -> None:
    """Convert real units. With a place, they are its own, and so are the cell size and step."""
    scenario = visit.scenario
    if scenario.place:
        _follow_place(visit)
        st.markdown("The cell size and the step are the place's own. The sidebar sets the unit.")
    else:
        st.markdown(
            "Use any one unit of length, such as nautical miles, and one of time, such as hours."
        )
    length = length_unit().symbol
    units = (length, "h", "knots" if length == "NM" else "km/h", f"{length}²/h", "h")
    for column, unit, name in zip(st.columns(5), units, QUANTITIES, strict=True):
        (usual, hint), label = QUANTITIES[name], f"{name}, {unit}" if scenario.place else name
        with column:
            setting(st.number_input, name, usual, label, step=1.0, format="%g", help=hint)
    result = _converted(visit)
    figures = {
        "Reach": f"{result.reach:.4g}",
        "Efficiency α": f"{result.efficiency:.4g}",
        "Durability": str(result.durability),
        "Extra room for the target": f"{result.excess:.0%}",
    }
    show.figures_row(figures)
    remarks = list(result.remarks)
    if scenario.space.kind == "graph":
        remarks.append("A graph's moves are listed, so its reach is not changed.")
    if scenario.energy is not None:
        remarks.append(
            "The target's energy is limited, which can keep it below its speed. If it can hold "
            "that speed throughout, switch on Unlimited energy in the sidebar."
        )
    st.markdown("\n".join(f"- {remark}" for remark in remarks))
    with st.container(horizontal=True):
        button("Use these values", partial(_use, visit))
        if result.excess > SMALL_EXCESS:
            size = _better_size(visit)
            label = f"Try a cell size of {size:g}, for at most {SMALL_EXCESS:.0%} extra room"
            button(label, partial(_try_better_size, visit), key="better cell size")


def _follow_place(visit: Visit) -> None:
    """Show the place's cell size and step, whenever they or the unit have changed."""
    place, unit = visit.scenario.place, length_unit()
    if place and visit.settings.get("units follow") != (place.cell_km, place.step_hours, unit):
        visit.settings["units follow"] = place.cell_km, place.step_hours, unit
        visit.settings["Cell size"] = place.cell_km / unit.km
        visit.settings["Step length"] = place.step_hours or 1.0


def _converted(visit: Visit) -> Conversion:
    cell, step, speed, rate, life = (visit.settings[label] for label in QUANTITIES)
    return from_real_units(cell, step, speed, rate, life, visit.scenario.space.kind)


def _better_size(visit: Visit) -> float:
    return float(digits.at_least(_converted(visit).better_cell_size, 4))


def _try_better_size(visit: Visit) -> None:
    visit.settings["Cell size"] = _better_size(visit)


def _use(visit: Visit) -> None:
    result = _converted(visit)
    reach = {} if visit.scenario.space.kind == "graph" else {"reach": result.reach}
    with visit.one_step():
        if visit.scenario.place:
            change_place(visit, step_hours=None)  # Or else it would grow with the cells.
            change_cell_size(visit, visit.settings["Cell size"] * length_unit().km)
            change_place(visit, step_hours=visit.settings["Step length"])
        visit.change(efficiency=result.efficiency, durability=result.durability, **reach)
