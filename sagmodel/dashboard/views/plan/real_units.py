"""The Plan page's tab for real units."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from sagmodel.analysis._percentages import percentages
from sagmodel.analysis.speeds import SMALL_EXCESS, km_a_step
from sagmodel.analysis.units import Conversion, cell_area, from_real_units
from sagmodel.dashboard.layout.real_units import change_place, entered_speed, length_unit
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.errors import counted
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, Place
from sagmodel.solution import digits

QUANTITIES = {
    "Cell size": "The distance between the centres of neighbouring cells.",
    "Step length": "How long one step of the game lasts.",
    "Target speed": "The target's top speed.",
    "Sweep rate": (
        "For a sensor that moves: its sweep width times its speed. A buoy stays put and does not "
        "sweep, so this would flatter it. Give its range under Real search instead."
    ),
    "Sensor lifetime": "How long a sensor works.",
}
"""The names and hints of the visitor's `Quantities`, in their order."""

HINTS = {
    "Reach": "The target's longest move in one step, in cells.",
    "Efficiency α": "The area that a sensor sweeps in a step, as a share of its cell.",
    "Durability": "The steps for which a sensor works after its first.",
    "Extra room for the target": (
        "Moves go from cell to cell and are rounded up, so the target can reach this much more "
        "area than it really could. That errs against the searcher."
    ),
}


def draw(visit: Visit) -> None:
    """Convert real units. With a place, they start from the game's own."""
    scenario, headline = visit.scenario, st.container()
    if scenario.place:
        _follow_place(visit, scenario.place)
        st.markdown("These are the game's own figures. Enter yours, and use them in the game.")
    else:
        st.markdown(
            "The game has no real units yet, so these start as an example. Enter yours in any one "
            "unit of length and one of time, such as nautical miles and hours."
        )
    length = length_unit().symbol
    units = (length, "h", "knots" if length == "NM" else "km/h", f"{length}²/h", "h")
    entered = visit.settings.plan.quantities.in_order()
    with st.container(horizontal=True):
        for unit, name, quantity in zip(units, QUANTITIES, entered, strict=True):
            hint, label = QUANTITIES[name], f"{name}, {unit}" if scenario.place else name
            with st.container(width=165):
                setting(st.number_input, name, quantity, label, step=1.0, format="%g", help=hint)
    result = _converted(visit)
    (chance,) = percentages((result.efficiency, result.efficiency))
    headline.subheader(
        f"Such a sensor works for {counted(result.durability + 1, 'step')}. Searching at random, "
        f"it detects {chance} of the targets in its cell per step.",
        anchor=False,
    )
    with st.container(horizontal=True):
        button("Use these values", partial(_use, visit), type="primary")
        if result.excess > SMALL_EXCESS:
            size = _better_size(visit)
            label = f"Try a cell size of {size:g}, for at most {SMALL_EXCESS:.0%} extra room"
            button(label, partial(_try_better_size, visit), key="better cell size")
    figures = {
        "Reach": f"{result.reach:.4g}",
        "Efficiency α": f"{result.efficiency:.4g}",
        "Durability": str(result.durability),
        "Extra room for the target": f"{result.excess:.0%}",
    }
    show.metrics_row(figures, HINTS)
    if scenario.energy is not None:
        st.markdown(
            "The target's Energy is limited, which can keep it below its speed and so flatter the "
            "searcher. If it can hold that speed throughout, make Energy unlimited in the sidebar."
        )
    remarks = list(result.remarks)
    if scenario.space.kind == "graph":
        remarks.append("A graph's moves are listed, so its reach is not changed.")
    if isinstance(scenario.efficiency, tuple):
        remarks.append("Efficiency varies by cell. The best cell gets this one, the rest less.")
    with st.expander("What is assumed, and what is rounded"):
        st.markdown("\n".join(f"- {remark}" for remark in remarks))


def _follow_place(visit: Visit, place: Place) -> None:
    """Show the game's own quantities, whenever they or the unit have changed."""
    quantities, own = visit.settings.plan.quantities, _own_quantities(visit, place)
    if quantities.followed != own:
        quantities.followed = own
        for quantity, value in zip(quantities.in_order(), own, strict=True):
            quantity.set(value)


def _own_quantities(visit: Visit, place: Place) -> tuple[float, ...]:
    """Return the game's `QUANTITIES`, rounded to convert back to the same reach and durability."""
    scenario, km = visit.scenario, length_unit().km
    size, step = place.cell_km / km, place.step_hours or 1.0
    swept = np.max(scenario.efficiency) * cell_area(scenario.space.kind, size)
    speed = float(digits.at_least(km_a_step(scenario) / km / step, 6))
    if (knots := entered_speed(visit)) is not None:
        speed = float(f"{knots * KM_PER_NAUTICAL_MILE / km:.12g}")
    return (
        float(f"{size:.9g}"),
        step,
        speed,
        float(f"{swept / step:.12g}"),
        (scenario.durability + 1) * step,
    )


def _converted(visit: Visit) -> Conversion:
    cell, step, speed, rate, life = (q.value for q in visit.settings.plan.quantities.in_order())
    return from_real_units(cell, step, speed, rate, life, visit.scenario.space.kind)


def _better_size(visit: Visit) -> float:
    return float(digits.at_least(_converted(visit).better_cell_size, 4))


def _try_better_size(visit: Visit) -> None:
    visit.settings.plan.quantities.cell_size.set(_better_size(visit))


def _use(visit: Visit) -> None:
    result, pattern = _converted(visit), np.array(visit.scenario.efficiency)
    reach = {} if visit.scenario.space.kind == "graph" else {"reach": result.reach}
    quantities = visit.settings.plan.quantities
    with visit.one_step():
        if visit.scenario.place:
            _lay_out(visit, float(f"{quantities.cell_size.value * length_unit().km:.8g}"))
            pattern = np.array(visit.scenario.efficiency)
        top = float(digits.at_least(result.efficiency * (1 + 1e-8), 6))
        efficiency = pattern / pattern.max() * top if pattern.any() else top
        visit.change(
            efficiency=np.asarray(efficiency).tolist(), durability=result.durability, **reach
        )
    if place := visit.scenario.place:  # The entries stay in their fields, with the rounding below.
        knots = quantities.target_speed.value * length_unit().km / KM_PER_NAUTICAL_MILE
        visit.settings.place.entered_knots = float(f"{knots:.6g}")
        quantities.followed = _own_quantities(visit, place)


def _lay_out(visit: Visit, cell_km: float) -> None:
    """Cover the same area with cells of a new size, and take the step."""
    change_place(visit, step_hours=None)  # Or else it would follow the cells.
    old = Lattice.of(visit.scenario)
    if not math.isclose(cell_km, old.cell_km, rel_tol=1e-7):
        rows, columns = (max(round(n * old.cell_km / cell_km), 1) for n in (old.rows, old.columns))
        visit.move_map(replace(old, cell_km=cell_km, rows=rows, columns=columns))
        visit.remarks.append(f"The same area now has {rows} rows and {columns} columns.")
    change_place(visit, step_hours=visit.settings.plan.quantities.step_length.value)
