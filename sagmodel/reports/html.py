"""One HTML file with the game, its result, the proof and the charts.

It has no link, and its only script is the player. Without scripts, all the rest still shows.
"""

import base64
import hashlib
import json
import re
from html import escape

import pandas as pd

from sagmodel.analysis._guessing import against_each, might_do_either
from sagmodel.analysis.duality import residuals
from sagmodel.analysis.paper import CITATION
from sagmodel.charts import _player, curves, maps
from sagmodel.charts._course import FOUND_TITLE, found_by_time, found_note, not_found_layer
from sagmodel.charts._legend import signs_html
from sagmodel.charts.figure import Figure
from sagmodel.charts.heatmaps import picture
from sagmodel.charts.layers import (
    TRACK_COLOURS,
    _filed_layers,
    is_sea,
    kind_titles,
)
from sagmodel.charts.places import place_sentence
from sagmodel.deployment.planner import _with_whole_sensors
from sagmodel.geo._cautions import map_cautions
from sagmodel.io.scenarios import scenario_text
from sagmodel.scenario import Scenario
from sagmodel.scenario._story import story_of
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import OF_THE_CEILING, proof_sentences
from sagmodel.solution.paths import path_text, worth_listing
from sagmodel.solution.summary import (
    STOPPED,
    TABLE_TITLES,
    _about,
    _led_summary,
    headline,
    shown_tables,
)

CHARTS = TABLE_TITLES | {"energy": "The target's energy", "prices": "Prices ν"}
"""The title of each chart, by the name of the solution's attribute that it shows."""

_NOTES = {
    CHARTS["energy"]: "The line is the average, and the band runs from least to most.",
    CHARTS["prices"]: "The most that one more sensor at each time adds to the value η.",
}

TITLES = tuple(CHARTS.values())
LARGEST_TABLE = 20_000
_SCRIPT = (
    f"{_player.SCRIPT}const place = document.getElementById('player');\n"
    "new Player(place).update(JSON.parse(place.dataset.search));\n"
)
_SCRIPT_HASH = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
_POLICY = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{_SCRIPT_HASH}'"
_STYLE = """
:root { --st-border-color: #80808060; --st-primary-color: #1769b5; }
@media print { .player .player-bar > :not(.player-clock) { display: none; } }
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1d24; background: white;
       max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .8rem .2rem 0; text-align: left; border-bottom: 1px solid #dde; }
pre, .notes { white-space: pre-wrap; overflow-wrap: anywhere; }
pre { background: #f4f5f8; padding: 1rem; }
details { overflow-x: auto; }
.lead { font-size: 1.3rem; font-weight: 600; margin-bottom: 0; }
.caution { background: #fff6d9; border-left: 4px solid #b97d00; padding: .5rem .8rem; }
"""


def figures(solution: Solution) -> dict[str, Figure]:
    """Return all of a solution's charts, by title. With several kinds, the effort is their sum."""
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    layers = _filed_layers(solution)
    return {title: picture(scenario, reachable, layer) for title, layer in layers.items()} | {
        CHARTS["energy"]: curves.energy(solution.energy),
        CHARTS["prices"]: curves.prices_by_kind(solution.prices_by_sensor, scenario.kind_labels),
    }


def chart_titles(scenario: Scenario) -> list[str]:
    """Return the titles that `figures` has for a game."""
    of_kinds = kind_titles(scenario, CHARTS["effort"]) if scenario.extra_sensors else []
    return [*TITLES[:2], *of_kinds, *TITLES[2:]]


def chart_image(solution: Solution, title: str, suffix: str) -> bytes:
    """Draw one of `figures` as ``"svg"`` or ``"png"``."""
    return figures(solution)[title].to_image(suffix, title)


def summary_table(solution: Solution) -> str:
    """Write the result's figures as an HTML table."""
    return pd.Series(_led_summary(solution)).to_frame().to_html(header=False, border=0)


def _likeliest(solution: Solution) -> str:
    """List the likeliest paths. On a map they are drawn, and the list is folded away."""
    paths = worth_listing(solution.paths(len(TRACK_COLOURS)))
    rows = [(digits.chance(path.probability), path_text(path.cells)) for path in paths]
    table = pd.DataFrame(rows, columns=["probability", "cells"]).to_html(index=False, border=0)
    if not is_sea(solution.scenario):
        return table
    drawn = maps.tracks(solution.scenario, paths).to_image("svg").decode()
    return f"{drawn}<details><summary>As a table</summary>{table}</details>"


def _place(scenario: Scenario) -> str:
    """Draw a game's place, if it has one. A browser shows each cell's title on hover."""
    if scenario.place is None:
        return ""
    drawn = maps.overview(scenario).to_image("svg").decode()
    titled = re.sub(
        r'<path aria-label="(Cell [^"]*)"([^>]*)/>', r"<path\2><title>\1</title></path>", drawn
    )
    words = f"{place_sentence(scenario)} Point at a cell for its position."
    return f"<h2>The place</h2><p>{escape(words)}</p>{titled}"


def _over_time(solution: Solution) -> str:
    """For a game with chance or earlier drops, show when the target is found, and against whom."""
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    if not (scenario._has_chance or scenario.dropped):
        return ""
    layer = not_found_layer(solution)
    parts = [
        f"<h2>{FOUND_TITLE}</h2>{found_by_time(solution).to_image('svg').decode()}",
        f"<h2>{layer.title}</h2><p>{layer.note}. {found_note(solution)}</p>",
        picture(scenario, reachable, layer).to_image("svg").decode(),
    ]
    if might_do_either(scenario):
        parts.insert(0, f"<h2>Against each sort of target</h2><p>{against_each(solution)}</p>")
    return "".join(parts)


def _two_bounds(solution: Solution) -> str:
    least, most = digits.at_least(solution.lower_bound), digits.at_most(solution.upper_bound)
    if solution.scenario._has_chance:
        return (
            "Followed through all that chance can do, and the safest choices of a target that "
            f"evades, this plan has a value η of at least {least}. Judged by where the target is "
            f"when it is missed, no plan gets more than {most}."
        )
    return (
        f"Against this plan, every path that the target can take has a value η of at least "
        f"{least}. Against these paths, no plan gets more than {most}."
    )


def to_html(solution: Solution) -> bytes:
    """Write the report."""
    scenario, solution = solution.scenario, _with_whole_sensors(solution)
    name = escape(scenario.name or "A search allocation game")
    layers, reachable = _filed_layers(solution), solution.game.graph.reachable
    search = json.dumps(_player.player_data(solution), separators=(",", ":"))
    cautions = [STOPPED.get(solution.status, ""), *map_cautions(scenario)]
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{name}</title><style>{_player.STYLE}{_STYLE}</style><h1>{name}</h1>",
        f"<p>{_about(scenario)}</p>",
        f'<p class="notes">{escape(scenario.notes or story_of(scenario))}</p>',
        f'<p class="lead">{headline(solution)}</p>',
        f"<p>{escape(proof_sentences(solution), False)}</p>",
        *(f'<p class="caution">{escape(caution, False)}</p>' for caution in cautions if caution),
        f"<p>{OF_THE_CEILING}</p>" * scenario._counts_sensors,
        f'<div id="player" data-search="{escape(search)}"></div>',
        _place(scenario),
    ]
    tables = {TABLE_TITLES[name]: table for name, table in shown_tables(solution).items()}
    for title, figure in figures(solution).items():
        if title == CHARTS["energy"] and scenario.evades == 0:
            continue
        layer = layers.get(title)
        note = layer.note if layer else _NOTES[title]
        parts += [
            f"<h2>{escape(layer.title if layer else title)}</h2>",
            f"<p>{escape(note)} {figure.note}</p>",
            figure.to_image("svg").decode(),
        ]
        if layer:
            on_map = is_sea(scenario)
            parts.append(signs_html(scenario, reachable, [layer], on_map=on_map, light=True))
        if title in tables and tables[title].size > LARGEST_TABLE:
            parts.append("<p>The table is too large for this report; the CSV download has it.</p>")
        elif title in tables:
            style = f"{{:{digits.decimals_for(tables[title].to_numpy().max())}}}".format
            table = tables[title].to_html(border=0, float_format=style)
            parts.append(f"<details><summary>As a table</summary>{table}</details>")
    parts += [
        _over_time(solution),
        "<h2>The likeliest paths</h2>",
        _likeliest(solution),
        "<h2>The proof</h2>",
        f"<p>{_two_bounds(solution)} Both are best replies, computed without the solver, so the "
        "game's value lies between them. The detection probability is 1 − exp(−η).</p>",
        summary_table(solution),
        "<p>The plan and the paths keep to the game's rules, but for these rounding errors:</p>",
        residuals(solution).to_html(index=False, border=0, float_format=digits.gap_text),
        "<h2>The scenario file</h2>",
        "<p>Save this as a .json file to solve it again with sagmodel.</p>",
        f"<pre>{escape(scenario_text(scenario))}</pre>",
        f"<p>The game is from: {CITATION}</p>",
        f"<script>{_SCRIPT}</script></html>",
    ]
    return "\n".join(parts).encode()
