"""Round: the lecturer's projector in a class."""

from sagmodel.dashboard.frame import bare_page
from sagmodel.dashboard.views.projector import projector_page

with bare_page("round", "Class") as visit:
    projector_page(visit)
