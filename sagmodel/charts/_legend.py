"""Legends of swatches, as HTML that needs no style sheet and no script.

Their colours follow the page's ``color-scheme``, unless `light` fixes them for pictures on white.
"""

from collections.abc import Sequence
from html import escape

import numpy as np

from sagmodel._util.arrays import Mask
from sagmodel.charts._palette import THEMES, colour_at, ink_on
from sagmodel.charts._scales import FAINT, Scale
from sagmodel.charts.layers import BADGES, MARK, Layer, badges, is_sea
from sagmodel.geo.shorelines import CREDIT
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import Graph

_ROW = "display:flex;flex-wrap:wrap;align-items:center;gap:.15em 1em"
_TILE = (
    "display:inline-block;box-sizing:border-box;width:1.35em;height:1.35em;line-height:1.35em;"
    "margin-right:.35em;text-align:center;vertical-align:middle;border-radius:2px"
)


def heading_html(layer: Layer, scale: Scale) -> str:
    """Write what stands above a picture: its title, its colours, and what a number means."""
    return (
        f'<div><div style="{_ROW}">'
        f'<b style="font-weight:600">{escape(layer.title)}</b>'
        f"{colours_html(layer.ramp, scale)}</div>"
        f'<div style="font-size:.85em">{escape(layer.note)}</div></div>'
    )


def colours_html(ramp: str, scale: Scale) -> str:
    """Write a row of swatches, each with the value that its colour stands for."""
    swatches = []
    for shade, label in scale.swatches():
        fills = [colour_at(ramp, shade, theme) for theme in THEMES]
        style = _themed("background", fills) + _themed("color", _inks(fills))
        swatches.append(
            f'<span style="{style}min-width:1.5em;padding:0 .4em">{escape(label)}</span>'
        )
    row = "display:inline-flex;gap:1px;font-size:.8em;line-height:1.6;text-align:center"
    return f'<span style="{row};white-space:nowrap">{"".join(swatches)}</span>'


def _inks(fills: Sequence[str]) -> list[str]:
    """Return the colour of text on each of some fills."""
    return [ink_on(fill) for fill in fills]


def signs_html(
    scenario: Scenario,
    reachable: Mask,
    layers: Sequence[Layer],
    *,
    on_map: bool = True,
    closed: Mask | None = None,
    kind: int | None = None,
    more: Sequence[str] = (),
    light: bool = False,
) -> str:
    """Write the signs that some layers' pictures use, and no others.

    A heatmap, which is not `on_map`, names its marked cells in words and has no coast or arrows.
    `closed` replaces the scenario's closures, `kind` is the kind of sensor whose no-drop cells
    are marked, and `more` are further entries.
    """
    closed = scenario._barriers() if closed is None else closed
    entries = _letters(scenario, kind, light) if on_map else []
    if closed.any():
        lasting = closed.all(axis=0)
        names = {
            "land" if is_sea(scenario) else "closed": lasting.any(),
            "closed at that time": closed[:, ~lasting].any(),
        }
        meaning = ", or ".join(name for name, is_used in names.items() if is_used)
        entries.append(entry(meaning, "×", fill="land", light=light))
    if (~reachable & ~closed).any():
        entries.append(entry("out of the target's reach", "·", fill="far", light=light))
    if beyond := {layer.ramp for layer in layers if is_out_of_reach(reachable, layer)}:
        what = "sensors waiting" if beyond <= {"effort", "effective_effort"} else "a value"
        dashes = "border:1px dashed currentColor"
        entries.append(entry(f"{what} out of the target's reach", style=dashes, light=light))
    outlined = [layer for layer in layers if layer.marks is not None and layer.marks.any()]
    entries += map(outline_entry, dict.fromkeys(layer.marked for layer in outlined))
    moves = scenario.space.moves if on_map and isinstance(scenario.space, Graph) else ()
    if any(move.times for move in moves):
        entries.append(line_entry("a move at some times only", "2px dashed #858b96"))
    entries += more
    if on_map and scenario.place:
        entries += [line_entry("true coast; north is up", "1px solid"), f"<span>{CREDIT}</span>"]
    return f'<div style="{_ROW};font-size:.8em">{"".join(entries)}</div>'


def is_out_of_reach(reachable: Mask, layer: Layer) -> bool:
    """Tell whether a layer has more than a solver's noise where the target cannot be."""
    size = np.abs(layer.values)
    return bool(size[~reachable].max(initial=0) > FAINT * size.max())


def entry(
    meaning: str, sign: str = "", fill: str = "sea", style: str = "", light: bool = False
) -> str:
    """Write a tile, in the palette's colour `fill` and with a sign on it, and its meaning."""
    fills = [theme[fill] for theme in THEMES.values()]
    colours = _themed("background", fills, light) + _themed("color", _inks(fills), light)
    tile = f'<b aria-hidden="true" style="{colours}{_TILE};{style}">{sign}</b>'
    return f"<span>{tile}{escape(meaning, False)}</span>"


def outline_entry(meaning: str) -> str:
    """Explain the cells that are outlined."""
    return entry(meaning, style=f"background:none;border:2px solid {MARK}")


def line_entry(meaning: str, border: str) -> str:
    """Explain a line, which is drawn as a CSS border."""
    return entry(meaning, style=f"background:none;height:0;border-radius:0;border-top:{border}")


def _letters(scenario: Scenario, kind: int | None, light: bool) -> list[str]:
    used = "".join(badges(scenario, kind))
    of_some = " of some kind" * (kind is None and bool(scenario.extra_sensors))
    return [
        entry(meaning + of_some * (name == "no_drop"), letter, light=light)
        for name, (letter, meaning) in BADGES.items()
        if letter in used
    ]


def _themed(name: str, colours: Sequence[str], light: bool = False) -> str:
    """Declare a colour for each theme. A browser without ``light-dark`` keeps the first."""
    fixed = f"{name}:{colours[0]};"
    return fixed if light else f"{fixed}{name}:light-dark({colours[0]},{colours[1]});"
