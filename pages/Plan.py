"""Plan: how much is needed, what is worth most, whole sensors, and real units."""

from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import deployment, planning, units

SECTIONS = {
    "Budget needed": planning.budget,
    "What is worth most": planning.worth,
    "Whole sensors": deployment.whole_sensors,
    "Real units": units.real_units,
}

with page("Plan") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
