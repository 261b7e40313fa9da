"""Compare the current game with a pinned one."""

import json

import pandas as pd
import streamlit as st

from sagmodel import digits
from sagmodel.charts.layers import difference_layers
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.controls import plain
from sagmodel.dashboard.visit import Visit
from sagmodel.editing import changed_fields
from sagmodel.errors import ScenarioError
from sagmodel.solution import Solution


def comparison(visit: Visit, solution: Solution) -> None:
    """Offer to pin the game, and once one is pinned, show what differs."""
    pinned = visit.pinned
    with st.container(border=pinned is not None):
        with st.container(horizontal=True):
            label = "Pin this game instead" if pinned else "Pin this game to compare"
            st.button(
                label,
                icon=":material/push_pin:",
                on_click=setattr,
                args=(visit, "pinned", visit.scenario),
            )
            if pinned is None:
                return
            st.button("Back to the pinned game", on_click=visit.open, args=[pinned])
            st.button("Unpin", on_click=setattr, args=(visit, "pinned", None))
        if not (changes := changed_fields(pinned, visit.scenario)):
            st.caption("Pinned. Now change anything in the sidebar.")
            return
        (before,) = solving.outcomes([solving.solve_task(pinned)])
        if before is None or isinstance(before, ScenarioError):
            st.info(f"The pinned game: {plain(before or 'solving…')}")
            return
        rows = {name: [json.dumps(value)[:60] for value in pair] for name, pair in changes.items()}
        for name in ("Value η", "Detection probability"):
            rows[name] = [digits.summary(each)[name] for each in (before, solution)]
        st.dataframe(pd.DataFrame.from_dict(rows, orient="index", columns=["pinned", "current"]))
        reachable = solution.game.graph.reachable
        show.layers("difference", solution.scenario, reachable, difference_layers(before, solution))
        st.caption("Current minus pinned: orange is more, and blue is less.")
