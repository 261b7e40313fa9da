"""Share: links, files and downloads."""

import streamlit as st

from sagmodel.dashboard import solving
from sagmodel.dashboard.frame import messages_here, page
from sagmodel.dashboard.views import explorer, share

with page("Share") as visit:
    share.link(visit)
    with st.container(), messages_here():
        explorer.explorer(visit)
    share.scenario_file(visit)
    share.downloads(visit, solving.solution())
