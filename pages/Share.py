"""Share: links, files and downloads."""

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.views.share import explorer, link, result_files, scenario_file

with page("Share") as visit:
    link.draw(visit)
    with st.container(), messages_here():
        explorer.draw(visit)
    scenario_file.draw(visit)
    result_files.draw(visit, solving.solution())
