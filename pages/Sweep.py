"""Sweep: vary one or two parameters."""

import streamlit as st

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.sweep import choices, results
from sagmodel.dashboard.widgets.whole_sensors import guarantee_first

with page("Sweep") as visit:
    guarantee_first(visit)
    headline = st.container()
    sweep = choices.draw(visit)
    if choices.is_wanted(visit):
        results.draw(visit, sweep, headline)
    else:
        headline.subheader(results.question(sweep), anchor=False)
        choices.offer(visit, sweep)
