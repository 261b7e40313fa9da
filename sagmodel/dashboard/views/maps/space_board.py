"""A board of a game's cells before it is solved, for the gallery and the editor."""

from typing import Any

import numpy as np

from sagmodel.charts.layers import Layer, kind_titles
from sagmodel.dashboard.widgets.components import board
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.painting import land


def draw(
    name: str, scenario: Scenario, kind: int = 0, shows_prior: bool = True, **options: Any
) -> None:
    """Draw the space itself: its land, its marked cells, and any prior or one kind's efficiency."""
    if scenario.prior and shows_prior:
        closed, weights = scenario.mask(land(scenario))[None], np.array(scenario.prior)[None]
        layer = Layer(
            "The cells",
            weights / weights.sum(),
            "occupancy",
            note="Shade: chance of starting there",
        )
        options.pop("time", None)
        board(name, scenario, ~closed, [layer], closed=closed, numbered=True, kind=kind, **options)
        return
    efficiency = np.array(scenario.kinds[kind].efficiency) * ~scenario.mask(land(scenario))[None]
    closed = np.broadcast_to(scenario.mask(land(scenario)), efficiency.shape)
    varies = isinstance(scenario.kinds[kind].efficiency, tuple)
    note = kind_titles(scenario, "Shade: Efficiency α")[kind] if varies else ""
    layer = Layer("The cells", efficiency, "neutral", note=note)
    board(name, scenario, ~closed, [layer], closed=closed, numbered=True, kind=kind, **options)
