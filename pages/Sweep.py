"""Sweep: vary one or two parameters."""

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.sweep import choices, results

with page("Sweep") as visit:
    results.draw(visit, choices.draw(visit))
