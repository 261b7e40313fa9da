"""Plan: how much is needed, what is worth most, and real units."""

from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import planning

SECTIONS = {
    "Budget needed": planning.budget,
    "What is worth most": planning.worth,
    "Real units": planning.units,
}

with page("Plan") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
