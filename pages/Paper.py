"""Paper: the printed results beside ours."""

import streamlit as st

from sagmodel.analysis.paper import CASES, CITATION
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.paper import comparison
from sagmodel.dashboard.widgets.controls import tabs

SECTIONS = {f"Table {number}": number for number in CASES}

with page("Paper") as visit:
    st.subheader("The paper's results, computed again", anchor=False)
    st.caption(f"{CITATION} This page ignores the current game.")
    solved = comparison.solutions()
    comparison.values(solved)
    comparison.tables(visit, solved, SECTIONS[tabs(list(SECTIONS))])
