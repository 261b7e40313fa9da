"""Solve: the home page."""

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page_in_parts
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.solve import compare, result, target_strategy


def solved_game(visit: Visit) -> None:
    """Draw the result."""
    solution, is_old = solving.solution_or_old()
    headline, beside = st.columns([2, 1] if visit.view.pinned else [7, 2])
    with headline:
        result.lead(solution.scenario if is_old else visit.scenario, solution)
    with beside:
        pinned = compare.beside_headline(visit, solution)
    result.pictures(solution)
    with st.container():
        if pinned and not is_old:
            compare.differences(visit, pinned, solution)
    with st.container():
        if finished := solving.finished_or_earlier(solution, is_old):
            target_strategy.draw(finished)
    if finished is solution and not is_old:
        result.footnote(solution)
    else:
        st.caption("Solving…")


page_in_parts("Solve", solved_game)
