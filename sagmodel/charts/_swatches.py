"""The palette in Vega-Lite: colours that follow the theme, and a legend inside a chart.

A chart knows its theme by its own background, so a change of theme needs no new chart.
"""

import json
from typing import Any

import altair as alt

from sagmodel.charts._palette import MID_LUMINANCE, THEMED_RAMPS, THEMES
from sagmodel.charts._scales import Scale
from sagmodel.charts.layers import Layer

INK = {"expr": f"luminance(scale('color', datum.shade)) > {MID_LUMINANCE} ? 'black' : 'white'"}
"""The colour of text on a tile that is coloured by its ``shade``."""


def themed(name: str) -> alt.ExprRef:
    """Return one of the palette's colours."""
    return _either(THEMES["light"][name], THEMES["dark"][name])


def themed_range(ramp: str) -> list[alt.ExprRef]:
    """Return the colours of a ramp."""
    return list(map(_either, THEMED_RAMPS["light"][ramp], THEMED_RAMPS["dark"][ramp]))


def ramp_scale(ramp: str) -> alt.Scale:
    """Return the scale that turns the shades of a `Scale` into colours."""
    domain = [-1, 0, 1] if ramp == "difference" else [0, 0.5, 1]
    return alt.Scale(domain=domain, range=themed_range(ramp), interpolate="rgb", clamp=True)


def with_swatches(spec: dict[str, Any], layer: Layer, scale: Scale) -> dict[str, Any]:
    """Give a layered chart, or one with facets, a legend of its scale's true values."""
    if "facet" in spec:
        return spec | {"spec": with_swatches(spec["spec"], layer, scale)}
    shades, labels = zip(*scale.swatches(), strict=True)
    legend = {
        "type": "symbol",
        "title": layer.note or None,
        "titleLimit": 0,
        "titleFontWeight": "normal",
        "orient": "bottom",
        "direction": "horizontal",
        "offset": 8,
        "symbolType": "square",
        "symbolSize": 200,
        "symbolStrokeWidth": 0,
        "values": list(shades),
        "labelExpr": f"{json.dumps(labels, ensure_ascii=False)}[datum.index]",
    }

    def keyed(part: dict[str, Any]) -> dict[str, Any]:
        colour = part.get("encoding", {}).get("color", {})
        if colour.get("field") != "shade":
            return part
        return part | {"encoding": part["encoding"] | {"color": colour | {"legend": legend}}}

    return spec | {"layer": [keyed(part) for part in spec["layer"]]}


def _either(light: str, dark: str) -> alt.ExprRef:
    return alt.ExprRef(f"luminance(background || 'white') < {MID_LUMINANCE} ? '{dark}' : '{light}'")
