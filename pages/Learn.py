"""Learn: four short lessons on the current game, and the start of a class."""

from sagmodel.dashboard import solving
from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import lessons, play_searcher, play_target, teaching

SECTIONS = {
    "Tour": lessons.tour,
    "Play the searcher": play_searcher.as_searcher,
    "Play the target": play_target.as_target,
    "Simulate": lessons.simulation,
    "Class": teaching.teaching,
}

with page("Learn", solves=True):
    SECTIONS[tabs(list(SECTIONS))](solving.solution())
