"""Challenge: a task in a link, for homework."""

from sagmodel.dashboard.layout.frame import bare_page
from sagmodel.dashboard.views.challenge import task

with bare_page("challenge", "Challenge") as visit:
    task.draw(visit)
