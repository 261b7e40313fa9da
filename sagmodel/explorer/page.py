"""An explorer's HTML file. It holds all that it needs, and may not ask any host for more."""

import json
from collections.abc import Mapping, Sequence
from functools import cache, partial
from html import escape
from typing import Any

import pandas as pd

from sagmodel._util.assets import assets
from sagmodel.analysis.paper import CITATION
from sagmodel.charts import _player, board, curves
from sagmodel.errors import ScenarioError
from sagmodel.explorer._definition import FIXED_BYTES, Explorer, check_size
from sagmodel.explorer.positions import Position
from sagmodel.io.files import file_stem
from sagmodel.scenario._labels import label_of
from sagmodel.scenario.kinds import KIND_FIELDS, split_field
from sagmodel.solution.summary import _about
from sagmodel.sweeps._definition import Point, value_label

# Vega compiles its expressions, which counts as eval.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data:"
)


def check_positions(positions: Sequence[Position]) -> int:
    """Refuse positions that make no file worth sending. Return the file's size, nearly."""
    if not any(position.bounds for position in positions):
        raise ScenarioError(f"vary: none of the games has a result. {positions[0].text}")
    size = FIXED_BYTES + sum(len(json.dumps(position.entry)) for position in positions)
    check_size(size)
    return size


def explorer_html(plan: Explorer, positions: Mapping[Point, Position]) -> bytes:
    """Write the file, from a position for each of the explorer's points."""
    ordered = [positions[point] for point in plan.sweep.points]
    check_positions(ordered)
    data = {
        "stem": file_stem(plan.sweep.scenario.name),
        "axes": [_axis(plan, name) for name in plan.sweep.axes],
        "start": plan.start,
        "layouts": {name: spec for each in ordered for name, spec in each.layouts.items()},
        "positions": [each.entry for each in ordered],
    }
    page = assets("explorer", "page.html").format(
        policy=_POLICY,
        title=escape(plan.title),
        notes=escape(plan.notes),
        about=_about(plan.sweep.scenario),
        style=board.STYLE + assets("charts", "player.css") + assets("explorer", "explorer.css"),
        sliders="".join(map(partial(_slider, plan), plan.sweep.axes, plan.start)),
        table=_table(plan, ordered),
        count=f"{len(ordered):,}",
        citation=escape(CITATION),
        # With no "<" in it, no text of a user's can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        vega=_vega(),
        licences=escape(assets("explorer", "licences.txt"), quote=False),
        script=board.SCRIPT + _player.SCRIPT + assets("explorer", "chart.js", "explorer.js"),
    )
    return page.encode()


@cache
def _vega() -> str:
    """Return Vega and Vega-Lite as one script, from the copies inside vl-convert.

    The script has no licence in it. ``licences.txt`` has those of all the packages that it holds.
    """
    import vl_convert

    return vl_convert.javascript_bundle()  # type: ignore[call-arg]


def _title(explorer: Explorer, name: str) -> str:
    """Name a slider's field, and its kind of sensor if the game has several."""
    scenario, (kind, own) = explorer.sweep.scenario, split_field(name)
    is_of_a_kind = scenario.extra_sensors and own in KIND_FIELDS
    return label_of(name).title + (f" ({scenario.kinds[kind].label})" if is_of_a_kind else "")


def _axis(explorer: Explorer, name: str) -> dict[str, Any]:
    values = explorer.sweep.axes[name]
    table = pd.DataFrame({"number": values, "now": False})
    curve = curves.sweep_curves(table, _title(explorer, name), "Detection, in %", "")
    return {
        "name": name,
        "title": _title(explorer, name),
        "values": values,
        "labels": list(map(value_label, values)),
        "curve": curve.spec,
    }


def _slider(explorer: Explorer, name: str, start: int) -> str:
    values, title, (_, symbol, hint) = (
        explorer.sweep.axes[name],
        escape(_title(explorer, name)),
        label_of(name),
    )
    letter, _, index = symbol.partition("_")
    return (
        f'<div class="slider"><label for="{name}">{title} <i>{letter}<sub>{index}</sub></i></label>'
        f'<b></b><input type="range" id="{name}" name="{name}" min="0" max="{len(values) - 1}" '
        f'value="{start}" autocomplete="off" aria-describedby="{name}-hint">'
        f'<small id="{name}-hint">{escape(hint)}</small></div>'
    )


def _table(explorer: Explorer, positions: list[Position]) -> str:
    """List every position's η. A mail program's preview runs no script, and shows only this."""
    headings = [*(escape(_title(explorer, name)) for name in explorer.sweep.axes), "Value η"]
    lines = ["<tr>" + "".join(f"<th>{heading}" for heading in headings)]
    for point, position in zip(explorer.sweep.points, positions, strict=True):
        texts = [*map(value_label, point), position.text]
        lines.append("<tr>" + "".join(f"<td>{escape(text)}" for text in texts))
    return f"<table>{''.join(lines)}</table>"
