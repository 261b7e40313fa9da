"""Which pictures a game's layers get on a screen, and the caption beneath them."""

from collections.abc import Sequence

from sagmodel._util.arrays import Mask
from sagmodel.charts._legend import is_out_of_reach
from sagmodel.charts.heatmaps import MOST_NUMBERED, is_map, left_out
from sagmodel.charts.layers import Layer, legend
from sagmodel.scenario import Scenario

MOST_TIMES_ABREAST = 48
"""Heatmaps share a row while they have so many columns together: three of 16 times."""


def has_heatmaps(scenario: Scenario) -> bool:
    """Tell whether a game is drawn as heatmaps. A small graph is, as well as on a board."""
    is_small_graph = scenario.space.kind == "graph" and scenario.cells <= MOST_NUMBERED
    return is_small_graph or not is_map(scenario)


def fit_abreast(scenario: Scenario, layers: Sequence[Layer]) -> bool:
    """Tell whether the layers' heatmaps have room in one row."""
    return scenario.horizon * len(layers) <= MOST_TIMES_ABREAST


def caption(scenario: Scenario, reachable: Mask, layers: Sequence[Layer], as_heatmaps: bool) -> str:
    """Explain the signs and colours of some layers' pictures."""
    sentences = [legend(scenario, any(is_out_of_reach(reachable, layer) for layer in layers))]
    if as_heatmaps:
        sentences += ["The colours end at the largest value during the search.", left_out(scenario)]
    return " ".join(sentences)
