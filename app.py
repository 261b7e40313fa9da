"""Solve: the home page."""

import streamlit as st

from sagmodel.analysis._guessing import might_do_either
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page_in_parts
from sagmodel.dashboard.layout.parameters import durability_on_page
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.solve import compare, details, either, result
from sagmodel.dashboard.widgets.player import play_the_search


def solved_game(visit: Visit) -> None:
    """Draw the result: a sentence, the picture, the numbers, and then the details."""
    if visit.view.present is None:
        # It is drawn even if the game has no answer. The style sheet puts it below the headline.
        durability_on_page(visit)
    solution, is_old = solving.solution_or_old()
    result.lead(visit, solution, is_old)
    with st.container():
        pinned = compare.beneath_headline(visit, solution)
    with st.container():
        result.real_search(visit, solution)
    play_the_search(solution, "solution")
    with st.container(key="figures", horizontal=True, vertical_alignment="center"):
        result.figures(solution)
        result.next_questions(visit)
        compare.offer_to_pin(visit)
    with st.container():
        if might_do_either(solution.scenario) and not is_old:
            either.draw(solution)
    result.strategies(solution)
    with st.container():
        if pinned and not is_old:
            compare.differences(visit, pinned, solution)
    with st.container():
        if finished := solving.finished_or_earlier(solution, is_old):
            details.draw(finished)
    if finished is solution and not is_old:
        details.footnote(solution)
    else:
        st.caption("Solving…")


page_in_parts("Solve", solved_game)
