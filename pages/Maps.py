"""Maps: a gallery, and an editor for the current game."""

from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import maps

SECTIONS = {"Gallery": maps.gallery, "Editor": maps.editor}

with page("Maps") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
