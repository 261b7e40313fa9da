"""Solve: the home page."""

import streamlit as st

from sagmodel.dashboard import solving
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import compare, result

with page("Solve", solves=True) as visit:
    solution = solving.solution()
    headline, beside = st.columns([2, 1] if visit.view.pinned else [7, 2])
    with headline:
        result.lead(visit.scenario, solution)
    with beside:
        pinned = compare.beside_headline(visit, solution)
    result.pictures(solution)
    with st.container():
        if pinned:
            compare.differences(visit, pinned, solution)
    result.target_strategy(solution)
