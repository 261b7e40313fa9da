"""Challenge: a task in a link, for homework."""

from sagmodel.dashboard.frame import bare_page
from sagmodel.dashboard.views.challenge import challenge_page

with bare_page("challenge", "Challenge") as visit:
    challenge_page(visit)
