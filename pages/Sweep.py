"""Sweep: vary one or two parameters."""

from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import sweep

with page("Sweep") as visit:
    sweep.results(visit, sweep.settings(visit))
