"""Round: the lecturer's projector in a class."""

from sagmodel.dashboard.layout.frame import bare_page
from sagmodel.dashboard.views.round import projector

with bare_page("round", "Class") as visit:
    projector.draw(visit)
