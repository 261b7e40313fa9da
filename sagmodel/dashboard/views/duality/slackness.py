"""Complementary slackness as a picture: each side uses only its best choices."""

from dataclasses import replace

import numpy as np
import streamlit as st

from sagmodel.analysis import duality
from sagmodel.analysis.findings import in_use
from sagmodel.charts.layers import Layer, kind_layers
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.widgets import show
from sagmodel.solution import Solution


def draw(solution: Solution) -> None:
    """Show how far each choice falls short of the best one, and outline those that are used."""
    st.markdown(
        "These pictures show how much worse each choice is than the best one, and outline the "
        "choices that are used. With best play every outline lies on a 0: sensors are dropped only "
        "where they add most to detection, and a target that evades takes only its safest paths."
    )
    game = solution.game
    used = [in_use(solution.searcher.effort), in_use(solution.target.occupancy)]
    shortfall = duality.price_shortfall(solution) * (
        game.useful()
        | (np.tile(game.graph.reachable, (len(game.sensors), 1)) & game.efforts.allowed)
    )
    detour = derive(duality.detour_cost, solution)
    noise = min(max(10 * solution.gap, 1e-6), 0.01)
    layers = [
        *kind_layers(
            solution.scenario,
            "Share of a sensor wasted by dropping it here",
            shortfall * (shortfall > noise),
            used[0],
        ),
        Layer(
            "Extra exposure of the safest path through here",
            detour * (detour > noise * solution.upper_bound),
            "occupancy",
            used[1],
        ),
    ]
    if solution.scenario.evades < 1:  # Where it drifts is no choice, so that part is left out.
        layers.pop()
    layers = [replace(layer, marked="used in best play") for layer in layers]
    if not all(layer.values.any() for layer in layers):
        st.markdown("Where a picture is 0 throughout, all of those choices are equally good.")
    show.layers("slackness", solution.scenario, game.graph.reachable, layers)
    capped = " A drop that is at its cap may add more than ν." if game.efforts.has_caps else ""
    st.caption(
        "A path's exposure adds up the working sensors that it meets. A drop is measured against "
        f"the best one at its time, whose worth is the paper's price ν.{capped} Differences under "
        f"{noise:.0e} of ν or η are drawn as 0."
    )
