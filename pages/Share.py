"""Share: links, files and downloads."""

import streamlit as st

from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.views.share import explorer, link, result_files, scenario_file

with page("Share") as visit:
    st.subheader(link.advice(visit), anchor=False)
    for_report, for_link = st.columns(2, border=True)
    with for_link:
        link.draw(visit)
    with st.container(border=True), messages_here():
        explorer.draw(visit)
    with st.container(border=True):
        scenario_file.draw(visit)
    result_files.draw(visit, for_report)  # Last, so that nothing else waits for the solve.
