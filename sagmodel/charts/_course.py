"""Pictures of how a search goes: when the target is found, and where it is if it has not been."""

from typing import Any

import altair as alt
import numpy as np
import pyarrow as pa

from sagmodel.charts.figure import ORANGE, Figure, layout
from sagmodel.charts.layers import Layer
from sagmodel.solution import Solution, digits

FOUND_TITLE = "The chance of having found it, by each time"
NOT_FOUND_TITLE = "Where it is if nothing has been found"


def found_by_time(solution: Solution) -> Figure:
    """Draw `Solution.detected_by_time`."""
    met, place = solution._course().exposure, solution.scenario.place
    clock = place.clock(len(met)) if place else []
    columns = {
        "time": np.arange(1, len(met) + 1),
        "found": -np.expm1(-met),
        "text": [digits.percent_at_least(each) for each in met],
        **({"clock": clock} if clock else {}),
    }
    return Figure(_found_by_time(bool(clock)), pa.table(columns))


@layout
def _found_by_time(has_clock: bool) -> Any:
    tooltip = ["time:Q", *["clock:N"] * has_clock, alt.Tooltip("text:N", title="found by then")]
    base = alt.Chart(height=220).encode(
        alt.X("time:Q").axis(tickMinStep=1, format="d").scale(zero=False, nice=False),
        alt.Y("found:Q", title="found by then").scale(domain=[0, 1]).axis(format="%", tickCount=5),
    )
    line = base.mark_line(color=ORANGE, point=alt.OverlayMarkDef(color=ORANGE))
    return alt.layer(
        base.mark_area(color=ORANGE, opacity=0.15, aria=False), line.encode(tooltip=tooltip)
    )


def found_note(solution: Solution) -> str:
    """Say against whom the curve and the map hold."""
    if solution.scenario.evades > 0:
        return (
            "Both are for the target's best play. Against other paths it may be found later, but "
            "by the end no less often."
        )
    if solution.held_out is not None:
        return "Both are for the tracks that the plan was fitted to."
    return "Both are exact for this plan, if the target drifts as described."


def not_found_layer(solution: Solution) -> Layer:
    """Return `Solution.not_found` as a layer."""
    note = "Chance that it is in the cell, if it is still missing then"
    return Layer(NOT_FOUND_TITLE, solution.not_found, "occupancy", note=note, unit="percent")
