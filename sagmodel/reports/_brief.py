"""A brief to print: the guarantee, the map, and the times and positions of one list of drops.

It has no script, no link and no seed.
"""

import math
from html import escape

import numpy as np
import pandas as pd

from sagmodel.charts._drop_map import drop_map
from sagmodel.deployment._assumptions import BY_LOT, NO_ROUTE
from sagmodel.deployment.model import Deployment, _list_name
from sagmodel.geo._cautions import map_cautions
from sagmodel.geo.coordinates import Position, _split_angle, wrapped
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import Scenario
from sagmodel.scenario.place import duration_text
from sagmodel.solution._proof import ceiling_sentence

ROWS_IN_A_COLUMN, MOST_COLUMNS = 12, 3
"""The list is cut into columns of at least so many rows. About a hundred drops fit on the page."""

_STYLE = """
@page { margin: 11mm; }
body { font: 10pt/1.3 system-ui, sans-serif; color: #1a1d24; background: white;
       max-width: 188mm; margin: 0 auto; }
@media screen { body { padding: 1rem; } }
h1 { font-size: 14pt; margin: 0; overflow-wrap: anywhere; }
p { margin: .25em 0; overflow-wrap: anywhere; }
.lead { font-size: 12pt; font-weight: 600; }
.caution { border-left: 3px solid #b97d00; padding-left: .5em; }
body > svg { display: block; width: 100%; max-height: var(--map-height); margin: .4em 0; }
.list { display: flex; flex-wrap: wrap; gap: 0 1.2em; align-items: start; }
table { flex: 1; border-collapse: collapse; font-size: 8pt; line-height: 1.15;
        font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: 1px .5em 1px 0; text-align: left; border-bottom: 1px solid #ccd; }
footer { margin-top: .5em; font-size: 8pt; }
"""


def degrees_and_minutes(latitude: float, longitude: float) -> str:
    """Write a position with all its digits, as a navigator does."""

    def angle(degrees: float, width: int, sides: str) -> str:
        whole, minutes = _split_angle(degrees)
        return f"{whole:0{width}}°{minutes}′{sides[degrees < 0]}"

    return f"{angle(latitude, 2, 'NS')} {angle(wrapped(longitude), 3, 'EW')}"


def drop_table(scenario: Scenario, drops: pd.DataFrame) -> pd.DataFrame:
    """Word a list from `Deployment.drops`. Its numbers are those of the map and the map files."""
    place = scenario.place
    assert place
    times = place.clock(scenario.horizon) or [str(time + 1) for time in range(scenario.horizon)]
    start = place.moment(1)
    table = {
        "No.": np.arange(1, len(drops) + 1),
        f"By ({start:%Z})" if start else "By": [times[time - 1] for time in drops["time"]],
        "Position": list(map(degrees_and_minutes, drops["latitude"], drops["longitude"])),
    }
    if (drops["count"] > 1).any():
        table["How many"] = drops["count"].tolist()
    if scenario.extra_sensors:
        table["Kind"] = drops["sensor"].tolist()
    return pd.DataFrame(table)


def _situation(scenario: Scenario) -> str:
    """Say where and when the target was last seen, and what the times count from."""
    start = scenario.place and scenario.place.moment(1)
    when = f" at {start:%H:%M %Z} on {start.day} {start:%B %Y}" if start else ""
    if not ((search := scenario.search) and scenario._is_true_to_search):
        return f"Time 1 begins{when}." if start else ""
    return (
        f"Last seen at {Position(search.latitude, search.longitude)}{when}. We arrive "
        f"{duration_text(search.delay_hours)} after that, and the search ends "
        f"{duration_text(search.hours)} after it. A sensor works for "
        f"{duration_text(search.life_hours)}.{'' if start else ' Times count from the sighting.'}"
    )


def brief_html(plan: Deployment, seed: int) -> bytes:
    """Write the brief for one draw."""
    scenario, drops = plan.scenario, plan.drops(seed)
    table, name = drop_table(scenario, drops), escape(scenario.name or "A search")
    columns = min(max(len(table) // ROWS_IN_A_COLUMN, 1 + (len(table) > 8)), MOST_COLUMNS)
    rows = max(math.ceil(len(table) / columns), 1)
    lists = (
        table[at : at + rows].to_html(index=False, border=0) for at in range(0, len(table), rows)
    )
    cautions = [
        f"{BY_LOT * plan._is_secret} {NO_ROUTE}".strip(),
        *plan.notes,
        *map_cautions(scenario),
    ]
    closing = [ceiling_sentence(plan.divisible[1]), scenario.notes[:600], "Datum: WGS 84.", CREDIT]
    map_mm = min(max(172 - 4 * rows - 9 * len(cautions), 50), 135)
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; """
        """style-src 'unsafe-inline'">""",
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{name}</title><style>:root {{ --map-height: {map_mm}mm; }}{_STYLE}</style>",
        f'<h1>{name} · {_list_name(drops)}</h1><p class="lead">{escape(plan.headline())}</p>',
        f"<p>{escape(plan._assumed())}</p><p>{escape(_situation(scenario))}</p>",
        *(f'<p class="caution">{escape(caution)}</p>' for caution in cautions),
        drop_map(scenario, drops),
        f'<div class="list">{"".join(lists)}</div>',
        f"<footer>{escape(' '.join(filter(None, closing)))}</footer></html>",
    ]
    return "\n".join(parts).encode()
