"""Maps: a gallery, real places and their files, and an editor for the current game."""

from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import mapfiles, maps, places

SECTIONS = {
    "Gallery": maps.gallery,
    "Real place": places.real_place,
    "Map files": mapfiles.map_files,
    "Editor": maps.editor,
}

with page("Maps") as visit:
    SECTIONS[tabs(list(SECTIONS))](visit)
