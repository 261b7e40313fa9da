"""What everyone may know of a task: its words, the rules, and the bare cells."""

from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.classroom.rules import rules
from sagmodel.dashboard.widgets.text import plain
from sagmodel.solution import Solution

EXPOSURE = (
    "A path's exposure η adds up the working sensors that it meets. Its detection probability is "
    "1 − exp(−η)."
)


def statement(task: str, note: str, solution: Solution) -> None:
    """State a task, the lecturer's words on it, and the game's rules."""
    st.markdown(task)
    if note:
        st.text(note)
    with st.expander("The rules of this game"):
        st.markdown(rules_list(solution))


def rules_list(solution: Solution) -> str:
    """Write the rules as a list in Markdown."""
    return "\n".join(f"- {plain(rule)}" for rule in rules(solution.scenario))


def terrain(solution: Solution, title: str) -> tuple[Layer, dict[str, Any]]:
    """Return the cells as everyone may know them, and the board's options.

    They have numbers only if the first kind of sensor works better in some than in others.
    """
    reachable, kind = solution.game.graph.reachable, solution.scenario.kinds[0]
    if np.ptp(kind.efficiency) == 0:
        return Layer(title, np.zeros(reachable.shape), "neutral"), {"bare": True}
    efficiency = reachable * solution.game.efficiency
    return Layer(f"{title} (numbers: how well sensors work)", efficiency, "neutral"), {"pale": True}
