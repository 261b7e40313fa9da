"""A solution in Jupyter: its own display, and its charts as Altair objects."""

import base64
from html import escape

import altair as alt

from sagmodel.charts._legend import signs_html
from sagmodel.charts.heatmaps import picture
from sagmodel.charts.layers import is_sea, shown_layers
from sagmodel.deployment.planner import _with_whole_sensors
from sagmodel.geo._cautions import map_cautions
from sagmodel.reports import html
from sagmodel.solution import Solution
from sagmodel.solution.summary import STOPPED, headline


def charts(solution: Solution) -> dict[str, alt.TopLevelMixin]:
    """Return the report's charts, by the name of the table that each one shows."""
    figures = html.figures(solution)
    made: dict[str, alt.TopLevelMixin] = {}
    for name, title in html.CHARTS.items():
        specification = figures[title].to_dict(title)
        # Altair would check every row against its schema, which takes seconds on a map.
        chart = alt.Chart.from_dict(specification | {"data": {"values": []}})
        chart.data = specification["data"]
        made[name] = chart
    return made


def to_html(solution: Solution) -> str:
    """Write the headline, the figures and the heatmaps. They need no script and no network."""
    solution = _with_whole_sensors(solution)
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    layers, pictures = shown_layers(solution), []
    for layer in layers:
        drawn = picture(scenario, reachable, layer).to_image("svg", layer.title)
        image = base64.b64encode(drawn).decode()
        source = f"data:image/svg+xml;base64,{image}"
        pictures.append(
            f'<img src="{source}" alt="{escape(layer.title)}" style="max-width:100%;margin:2px">'
        )
    cautions = " ".join([STOPPED.get(solution.status, ""), *map_cautions(solution.scenario)])
    signs = signs_html(scenario, reachable, layers, on_map=is_sea(scenario), light=True)
    # The classes keep the notebook from reading a name's dollar signs as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(solution.scenario.name)}</b></p>"
        f"<p>{headline(solution)} {escape(cautions.strip(), False)}</p>"
        f"{html.summary_table(solution)}<div>{''.join(pictures)}</div>"
        f"{signs}</div>"
    )
