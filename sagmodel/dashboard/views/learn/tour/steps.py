"""The tour's steps in their order, the buttons between them, and where to go afterwards."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.views.learn.tour import findings, game
from sagmodel.solution import Solution

ONWARDS = {
    "Make your own plan": ("Learn", "Play the searcher", "Drop sensors, and see what they detect."),
    "Be the target": ("Learn", "Play the target", "Try to slip past the best plan."),
    "Try other numbers": ("Solve", "", "See what longer-lasting sensors or an earlier start do."),
    "See the proof": ("Duality", "", "Find out why neither side can do better."),
}
"""By a button's label: its page, its tab, and what one does there."""


def _onwards(_: Solution) -> None:
    places = st.columns(len(ONWARDS), border=True)
    for place, (label, (page, tab, words)) in zip(places, ONWARDS.items(), strict=True):
        with place:
            button(label, partial(current().go_to, page, tab), width="stretch")
            st.markdown(words)


STEPS: dict[str, Callable[[Solution], None]] = {
    "A target tries to escape": game.target,
    "A searcher drops sensors": game.sensors,
    "The target must be unpredictable": game.paths,
    "The searcher must cover every path": game.plan,
    "Watch the search": game.search,
    **{title: partial(findings.draw, name) for name, title in findings.TITLES.items()},
    "Now try it yourself": _onwards,
}


def draw(solution: Solution) -> None:
    """Draw the step that the visitor has reached. The buttons come first, so they never move."""
    shown = current().settings.learn.tour_step
    step = shown.value
    title = list(STEPS)[step]
    with st.container(horizontal=True, vertical_alignment="center"):
        button("Back", partial(shown.set, step - 1), disabled=step == 0)
        if step + 1 < len(STEPS):
            button("Next", partial(shown.set, step + 1), type="primary")
        else:
            button("Start again", partial(shown.set, 0))
        st.subheader(f"{step + 1} of {len(STEPS)}: {title}", anchor=False, width="content")
    with st.container():
        STEPS[title](solution)
