"""Maps: a gallery, real places and their files, and an editor for the current game."""

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.maps import editor, gallery, map_files, real_place
from sagmodel.dashboard.widgets.controls import tabs

SECTIONS = {
    "Gallery": gallery.draw,
    "Real place": real_place.draw,
    "Map files": map_files.draw,
    "Editor": editor.draw,
}

with page("Maps") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
