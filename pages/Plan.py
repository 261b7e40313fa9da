"""Plan: how much is needed, what is worth most, whole sensors, replanning and real units."""

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.plan import (
    budget_needed,
    real_units,
    replanning,
    whole_sensors,
    worth_most,
)
from sagmodel.dashboard.widgets.controls import tabs

SECTIONS = {
    "Budget needed": budget_needed.draw,
    "What is worth most": worth_most.draw,
    "Whole sensors": whole_sensors.draw,
    "Replan": replanning.draw,
    "Real units": real_units.draw,
}

with page("Plan") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
