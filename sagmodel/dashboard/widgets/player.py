"""Play the search: the picture of a solution that moves."""

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.charts._player import SCRIPT, STYLE, player_data
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.state.visit import current
from sagmodel.solution import Solution

_shared_data = once_per_solution(player_data)


def play_the_search(solution: Solution, name: str, large: bool = False) -> None:
    """Draw the player. `large` is for a projector, and holds in a presentation anyway."""
    script = SCRIPT + assets("dashboard", "mount_player.js")
    mount = st.components.v2.component("player", js=script, css=STYLE)
    is_large = large or current().view.present is not None
    mount(key=f"player-{name}", data={"search": _shared_data(solution), "isLarge": is_large})
