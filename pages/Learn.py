"""Learn: four short lessons on the current game, the start of a class, and homework's marks."""

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.learn import (
    marking,
    play_searcher,
    play_target,
    simulation,
    start_class,
)
from sagmodel.dashboard.views.learn.tour import steps
from sagmodel.dashboard.views.round.beginning import lesson_button
from sagmodel.dashboard.widgets.controls import tabs
from sagmodel.dashboard.widgets.whole_sensors import guarantee_first

SECTIONS = {
    "Tour": steps.draw,
    "Play the searcher": play_searcher.draw,
    "Play the target": play_target.draw,
    "Simulate": simulation.draw,
    "Class": start_class.draw,
}
ONLY_WATCHED = {"Tour", "Simulate"}
"""These can show the game before a change. In the others, one would go on playing it."""

with page("Learn", solves=True) as visit:
    guarantee_first(visit)
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        tab = tabs([*SECTIONS, "Marks"])
        if tab not in {"Class", "Marks"}:
            with st.container(key="lesson", width="content"):
                lesson_button(visit, "secondary")
    with st.container():
        if tab == "Marks":
            marking.draw(visit)
        else:
            is_watched = tab in ONLY_WATCHED
            SECTIONS[tab](solving.solution_or_old()[0] if is_watched else solving.solution())
