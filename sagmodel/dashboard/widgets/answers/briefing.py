"""What everyone may know of a task: its words, the rules, and the bare cells."""

from html import escape
from typing import Any

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.classroom._story import student_rules
from sagmodel.classroom.rounds import Round
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.jobs.derived import once_per_solution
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
        st.html(f"<ul>{rules_html(solution)}</ul>")


@once_per_solution
def rules_html(solution: Solution) -> str:
    """Write the rules as the items of a list."""
    return "".join(f"<li>{escape(rule)}</li>" for rule in student_rules(solution.scenario))


def round_title(now: Round) -> str:
    """Name a round by its number, and by what the class does in it."""
    what = "Half against half" if now._is_halves else "Hide" if now.side is TARGET else "Search"
    return f"Round {now.number}: {what}"


def terrain(solution: Solution, title: str) -> tuple[Layer, dict[str, Any]]:
    """Return the cells as everyone may know them, and the board's options.

    They have numbers only if the first kind of sensor works better in some than in others.
    """
    reachable, kind = solution.game.graph.reachable, solution.scenario.kinds[0]
    if np.ptp(kind.efficiency) == 0:
        return Layer(title, np.zeros(reachable.shape), "neutral"), {"bare": True}
    efficiency = reachable * solution.game.efficiency
    return Layer(f"{title} (higher numbers: buoys hear better)", efficiency, "neutral"), {
        "pale": True
    }
