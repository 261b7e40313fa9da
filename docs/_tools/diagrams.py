"""The pictures of the tiny game that the theory works by hand. sagmodel supplies every number."""

from fractions import Fraction
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import vl_convert

import sagmodel
from sagmodel._util.arrays import Floats
from sagmodel.charts._palette import THEMES, colour_at, ink_on
from sagmodel.game import Game
from sagmodel.game.routes import enumerate_routes

TINY = sagmodel.Scenario(
    space={"kind": "line", "cells": 3}, horizon=3, start_cells=[1], search_start=2, durability=1
)
# Several mixes of paths give the best occupancy. The picture shows the one that the text uses.
PATHS_IN_THE_TEXT = np.array([[1, 1, 1], [1, 1, 2], [1, 2, 2], [1, 2, 3]])
COLOURS = THEMES["light"]


def pictures() -> dict[str, str]:
    """Return each picture as SVG, by its path in the manual."""
    game, solution = Game.from_scenario(TINY), sagmodel.solve(TINY)
    paths = game.graph.site[enumerate_routes(game.graph)] % TINY.cells + 1
    occupancy = solution.occupancy.to_numpy().T
    even = game.efforts.spread(game.useful() & (occupancy > 0))
    even_by_cell = pd.DataFrame(even.T, index=[1, 2, 3], columns=[1, 2, 3])
    weakest = np.array([sagmodel.score(TINY, even_by_cell).path])
    best = solution.effective_effort.reindex(columns=range(1, 4), fill_value=0).to_numpy().T
    reached = np.where(occupancy > 0, 0.0, np.nan)
    charts = {
        "paths": _chart("The target's five paths", paths, reached, "neutral"),
        "even": _chart(
            "Sensors at work: an even spread, and its weakest path",
            weakest,
            game.exposure(even).reshape(reached.shape) + reached,
            "effort",
        ),
        "plan": _chart("Sensors at work: the best plan", paths, best + reached, "effort"),
        "target": _chart(
            "Where the target is in best play", PATHS_IN_THE_TEXT, occupancy + reached, "occupancy"
        ),
    }
    return {
        f"pictures/tiny-{name}.svg": vl_convert.vegalite_to_svg(chart, allowed_base_urls=[]) + "\n"
        for name, chart in charts.items()
    }


def _chart(title: str, paths: Any, amounts: Floats, ramp: str) -> dict[str, Any]:
    """Draw a disc for each cell and time with an amount that is not NaN, and the paths' moves."""
    discs = [
        {
            "time": time + 1,
            "cell": cell + 1,
            "fill": (fill := colour_at(ramp, round(float(amount), 4), "light")),
            "ink": ink_on(fill),
            "label": str(Fraction(amount).limit_denominator(100) or ""),
        }
        for (time, cell), amount in np.ndenumerate(amounts)
        if not np.isnan(amount)
    ]
    steps = [
        {"path": number, "time": time, "cell": cell}
        for number, path in enumerate(sorted(paths.tolist()))
        for time, cell in enumerate(path, 1)
    ]
    axis: dict[str, Any] = {"ticks": False, "domain": False, "labelAngle": 0, "labelFontSize": 14}
    axis |= {"titleFontSize": 14, "titleFontWeight": "normal"}
    numbers = alt.Scale(domain=[1, 2, 3])
    base = alt.Chart().encode(
        alt.X("time:O", scale=numbers, axis=alt.Axis(orient="top", **axis)),
        alt.Y("cell:O", scale=numbers, axis=alt.Axis(**axis)),
    )
    on_discs = base.properties(data=alt.InlineData(discs))
    layers = [
        base.properties(data=alt.InlineData(steps))
        .mark_line(color=COLOURS["target"], strokeWidth=2.5, aria=False)
        .encode(detail="path:N"),
        on_discs.mark_circle(size=1900, opacity=1, stroke=COLOURS["ink"], aria=False).encode(
            alt.Fill("fill:N", scale=None)
        ),
        on_discs.mark_text(fontSize=16, aria=False).encode(
            alt.Text("label:N"), alt.Color("ink:N", scale=None)
        ),
    ]
    chart = alt.layer(*layers).properties(
        title=alt.Title(title, fontSize=14), width=360, height=190
    )
    return dict(chart.configure_view(stroke=None).to_dict())
