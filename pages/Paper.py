"""Paper: the printed results beside ours."""

import streamlit as st

from sagmodel.analysis.paper import CASES, CITATION
from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import paper

SECTIONS = {f"Table {number}": number for number in CASES}

with page("Paper") as visit:
    st.subheader("The paper's results, computed again", anchor=False)
    st.caption(f"{CITATION} This page ignores the current game.")
    solved = paper.solutions()
    paper.values(solved)
    paper.tables(visit, solved, SECTIONS[tabs(list(SECTIONS))])
