"""Paper: the printed results beside ours."""

import streamlit as st

from sagmodel.analysis.paper import CITATION
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.paper import comparison

with page("Paper") as visit:
    solved = comparison.solutions()
    comparison.introduce(visit, solved)
    comparison.tables(visit, solved)
    comparison.values(solved)
    st.caption(CITATION)
