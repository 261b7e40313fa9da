"""The Sweep page's controls: which game to sweep, and what to vary."""

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.axes import choose_axes
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.limits import enforce
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.sweeps._definition import Sweep

STUDY = "paper-4.2-tc0"


def draw(visit: Visit) -> Sweep:
    """Draw the sweep's controls, and return the sweep."""
    view = visit.view
    untouched = visit.scenario.digest() == preset(DEFAULT).digest() and not view.vary
    study = untouched if view.study is None else view.study
    scenario = preset(STUDY) if study else visit.scenario
    st.subheader("How the value depends on a parameter", anchor=False)
    bound(
        st.toggle,
        "study",
        study,
        lambda on: visit.set_view(study=on),
        "Sweep the paper's §4.2 game, not the current one",
    )
    vary = choose_axes(
        "",
        scenario,
        lambda: visit.view.vary,
        lambda texts: visit.set_view(vary=texts, study=study),
        ["Vary", "And also"],
    )
    sweep = Sweep.checked(
        scenario,
        vary,
        method=view.method,
        gap=view.gap,
        time_limit=solving.time_limit(),
        adjust=True,
    )
    count = len(sweep.points)
    enforce(
        "page_sweep_games",
        count,
        f"vary: the sweep has {count:,} games",
        "Use fewer values, or the command sagmodel sweep.",
    )
    return sweep
