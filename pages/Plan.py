"""Plan: a real search, how much is needed, what helps most, whole sensors, and more."""

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.plan import (
    budget_needed,
    helps_most,
    real_units,
    replanning,
    whole_sensors,
)
from sagmodel.dashboard.views.plan.search import answer
from sagmodel.dashboard.widgets.controls import tabs

SECTIONS = {
    "Real search": answer.draw,
    "Budget needed": budget_needed.draw,
    "What helps most": helps_most.draw,
    "Whole sensors": whole_sensors.draw,
    "Replan": replanning.draw,
    "Real units": real_units.draw,
}

with page("Plan") as visit:
    usual = "Real search" if visit.scenario.search else "Budget needed"
    SECTIONS[tabs(list(SECTIONS), usual)](visit)
