"""Share: links, files and downloads."""

from sagmodel.dashboard import solving
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import share

with page("Share") as visit:
    share.link(visit)
    share.scenario_file(visit)
    share.downloads(visit, solving.solution())
