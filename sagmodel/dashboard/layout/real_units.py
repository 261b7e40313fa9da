"""A game with a place, in real units: its controls, and what the other controls' numbers mean."""

from dataclasses import replace
from functools import partial
from html import escape
from typing import Any, NamedTuple

import streamlit as st

from sagmodel.analysis.speeds import SMALL_EXCESS, excess, hull_of, safe_hull
from sagmodel.analysis.units import cell_area
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets.controls import bound, setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.geo.lattice import Lattice
from sagmodel.io.notation import read_hours
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Current
from sagmodel.scenario.edits._chance_fields import scaled_current
from sagmodel.scenario.fields import amount, argument
from sagmodel.scenario.kinds import split_field
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, duration_text
from sagmodel.solution import digits


class Unit(NamedTuple):
    """A unit of length."""

    symbol: str
    plural: str
    km: float

    def text(self, km: float) -> str:
        """Write a length in this unit."""
        return f"{_rounded(km / self.km):,g} {self.symbol}"


UNITS = {
    unit.plural: unit
    for unit in (Unit("km", "kilometres", 1.0), Unit("NM", "nautical miles", KM_PER_NAUTICAL_MILE))
}


def _rounded(number: float, figures: int = 3) -> float:
    return float(f"{number:.{figures}g}")


def length_unit() -> Unit:
    """Return the unit that the visitor has chosen."""
    return UNITS[current().settings.place.length_unit.value]


def change_place(visit: Visit, **changes: Any) -> None:
    """Change the clock of the game's place."""
    visit.change(place=dict(visit.scenario.place or {}) | changes)


def change_cell_size(visit: Visit, km: float) -> None:
    """Lay the map out with cells of another size, around the same middle."""
    visit.move_map(replace(Lattice.of(visit.scenario), cell_km=_rounded(km, 12)))


def place_and_clock(visit: Visit) -> None:
    """Draw the size of the cells and the clock, if the game has a place."""
    if not (place := visit.scenario.place):
        return
    unit = length_unit()
    middle = plain(Lattice.of(visit.scenario).middle)
    st.caption(f"The map lies around {middle}. You can move it on the Maps page.")
    chosen = visit.settings.place.length_unit
    setting(st.segmented_control, "length unit", chosen, "Lengths in", list(UNITS), required=True)
    bound(
        st.number_input,
        "cell size",
        _rounded(place.cell_km / unit.km, 5),
        lambda size: change_cell_size(visit, size * unit.km),
        f"Cell size, in {unit.plural}",
        step=0.5,
        format="%g",
        help="From the middle of a cell to the middle of the next. Changing it redraws the coast.",
    )
    text, hours = visit.settings.place.entered_step
    if hours != place.step_hours:
        text = f"{place.step_hours:.6g}" if place.step_hours else ""
    bound(
        st.text_input,
        "step length",
        text,
        partial(_take_step, visit),
        "Step length, in hours",
        placeholder="No clock",
        help="Such as 0.5, 20 min or 1:30. A longer step makes sensors last longer in hours. It "
        "also slows the target, unless you have entered its speed.",
    )
    bound(
        st.text_input,
        "start time",
        place.start_time or "",
        lambda text: change_place(visit, start_time=text.strip() or None),
        "Time 1 begins",
        placeholder="2030-05-01 06:00",
        help="In UTC, unless you add an offset such as +09:00.",
    )


def _take_step(visit: Visit, text: str) -> None:
    """Change the length of a step. A current keeps its knots, as does an entered speed."""
    hours, knots = read_hours("step length", text), entered_speed(visit)
    drift, old = visit.scenario.drift, visit.scenario.place and visit.scenario.place.step_hours
    with visit.one_step():
        change_place(visit, step_hours=hours)
        if hours and old and isinstance(drift, Current):
            visit.change(drift=scaled_current(drift, steps=hours / old))
        if hours and knots is not None:
            _take_speed(visit, knots)
    visit.settings.place.entered_step = text, hours


def _knots_for_a_cell_a_step(scenario: Scenario) -> float:
    """Return the speed of one cell in each step, or 0 if the game has no clock."""
    place = scenario.place
    if not (place and place.step_hours):
        return 0.0
    return place.cell_km / KM_PER_NAUTICAL_MILE / place.step_hours


def entered_speed(visit: Visit) -> float | None:
    """Return the speed in knots that the visitor entered, if it still gives the game's reach."""
    knots = visit.settings.place.entered_knots
    scenario, unit = visit.scenario, _knots_for_a_cell_a_step(visit.scenario)
    if knots is None or not unit:
        return None
    needed = safe_hull(scenario.space.kind, knots / unit)
    return knots if needed == hull_of(scenario.space.kind, scenario.value_of("reach")) else None


def _take_speed(visit: Visit, knots: float) -> None:
    knots, unit = argument("speed", amount, knots), _knots_for_a_cell_a_step(visit.scenario)
    if not unit:
        raise ScenarioError("speed: needs a step length. Set one under “Where is the search?”")
    visit.change(reach=safe_hull(visit.scenario.space.kind, knots / unit).reach)
    visit.settings.place.entered_knots = knots


def speed(visit: Visit) -> None:
    """Draw the target's speed in knots, which sets the reach, if the game has a clock."""
    scenario, shape = visit.scenario, visit.scenario.space.kind
    if not (unit := _knots_for_a_cell_a_step(scenario)):
        return
    if scenario.search and scenario._is_true_to_search:
        st.caption(f"The game was made for a top speed of {scenario.search.knots:.4g} knots.")
        return
    covered = float(digits.at_least(hull_of(shape, scenario.value_of("reach")).speed * unit, 3))
    entered = entered_speed(visit)
    bound(
        st.number_input,
        "speed",
        covered if entered is None else entered,
        partial(_take_speed, visit),
        "Speed, in knots",
        step=1.0,
        format="%g",
        help="How fast the target can go in any direction, while its energy lasts.",
    )
    if entered is not None and entered < covered:
        said = f"Whole cells round this up to {covered:g} knots, which errs on the safe side."
        if (extra := excess(shape, entered / unit)) > SMALL_EXCESS:
            said += (
                f" The target gets {extra:.0%} more room. Real units, on the Plan page, finds a "
                "cell size that fits better."
            )
        say_beneath(said)


def say_beneath(said: str) -> None:
    """Write a line of help close beneath a control."""
    st.html(f'<p class="meaning">{escape(said)}</p>')


def explain(visit: Visit, name: str) -> None:
    """Say beneath a control what its number means at the game's place, if it has one."""
    if said := meaning(visit, name):
        say_beneath(said)


def meaning(visit: Visit, name: str) -> str:
    """Return a sentence on what a field's number means at the game's place, or nothing."""
    if not (place := visit.scenario.place):
        return ""
    scenario, unit, step = visit.scenario, length_unit(), place.step_hours
    value, own, is_hex = visit.value_of(name), split_field(name)[1], scenario.space.kind == "hex"
    row_km = place.cell_km * (3**0.5 / 2 if is_hex else 1)
    range_km = scenario.search and scenario.search.range_km
    match own:
        case "footprint" | "efficiency" if range_km and scenario._is_true_to_search:
            return f"A buoy detects whatever is within {unit.text(range_km)}."
        case "rows":
            return f"{unit.text(value * row_km)} from north to south."
        case "columns":
            return f"{unit.text(value * place.cell_km)} from west to east."
        case "reach":
            return f"Up to {unit.text(value * place.cell_km)} in a step."
        case "footprint" if value[1:]:
            return f"A sensor reaches {unit.text((len(value) - 1) * place.cell_km)}."
        case "efficiency" if step and not isinstance(value, tuple):
            rate = value * cell_area(scenario.space.kind, place.cell_km / unit.km) / step
            return f"A sensor sweeps {_rounded(rate):,g} {unit.symbol}² an hour."
        case "durability" if step:
            return f"A sensor works for {duration_text((value + 1) * step)}."
        case "horizon" if step and range_km:  # A buoy's look takes a moment, and not a step.
            return f"The first {duration_text((value - 1) * step)} count."
        case "horizon" if step:
            return f"{duration_text(value * step)} in all."
        case "search_start" if step:
            clock = f", at {place.clock(scenario.horizon)[value - 1]}" if place.start_time else ""
            return f"After {duration_text((value - 1) * step)}{clock}."
    return ""
