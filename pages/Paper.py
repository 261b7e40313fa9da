"""Paper: the printed results beside ours."""

import streamlit as st

from sagmodel.analysis.paper import CASES
from sagmodel.dashboard.controls import tabs
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import paper

SECTIONS = {f"Table {number}": number for number in CASES}

with page("Paper") as visit:
    st.subheader("The paper's results, computed again", anchor=False)
    st.caption(
        "R. Hohzaki, N. Ohsiro, T. Komiya and E. Fukuda (2006), "
        "*A search game with durable searching resources*. This page ignores the sidebar's game."
    )
    solved = paper.solutions()
    paper.values(solved)
    paper.tables(visit, solved, SECTIONS[tabs(list(SECTIONS))])
