"""A map of a list of drops, as SVG: the coast, where the target can be, and each numbered disc."""

from collections import defaultdict
from html import escape

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Floats
from sagmodel.charts._palette import THEMES
from sagmodel.charts.places import _scale_bar, coast_lines
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario import Scenario
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE

WIDTH, HEIGHT, LEGEND = 600, 420, 26
"""In pixels. The legend lies beneath the map."""

MOST_NUMBERED = 150
"""More numbers would hide each other."""


def drop_map(scenario: Scenario, drops: pd.DataFrame, theme: str = "light") -> str:
    """Draw a list from `Deployment.drops`, numbered from 1 in its order."""
    lattice, colours, search = Lattice.of(scenario), THEMES[theme], scenario.search
    points = lattice.to_board(drops[["longitude", "latitude"]].to_numpy(dtype=float))
    starts = lattice.centres[np.array(scenario.start_cells) - 1]
    if search:
        starts = lattice.point_at(Position(search.latitude, search.longitude))[None]
    has_range = bool(search and search.range_km and scenario._is_true_to_search)
    radius = search.range_km / lattice.cell_km if search and search.range_km and has_range else 0.5
    arrival = _reach_on_arrival(scenario) / lattice.cell_km
    around = np.concatenate([points - radius, points + radius, starts - arrival, starts + arrival])
    middle, size = (around.min(axis=0) + around.max(axis=0)) / 2, np.ptp(around, axis=0)
    scale = 0.92 * float(min([WIDTH, HEIGHT] / np.maximum(size, 1)))

    def pixels(on_board: Floats) -> Floats:
        return np.asarray((on_board - middle) * scale + [WIDTH / 2, HEIGHT / 2])

    (left, top), (right, bottom) = pixels(np.reshape(lattice.frame, (2, 2)))
    outlines = coast_lines(lattice, int(scale * max(lattice.rows, lattice.columns)))
    disc = f'fill="{colours["sensors"]}" fill-opacity=".22" stroke="{colours["sensors"]}"'
    ring = f'fill="none" stroke="{colours["target"]}" stroke-dasharray="5 4" stroke-width="1.5"'
    signs = {
        "Last seen" if search else "Start": _cross(np.zeros(2), colours["target"]),
        f"A drop and its {'range' if has_range else 'cell'}": _circle(np.zeros(2), 7, disc),
    }
    if arrival:
        signs["How far it can be when we arrive"] = _circle(np.zeros(2), 7, ring)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT + LEGEND}" '
        f'role="img" aria-label="A map of the drops" font-family="sans-serif" font-size="13" '
        f'fill="{colours["ink"]}"><svg width="{WIDTH}" height="{HEIGHT}">',
        f'<rect width="100%" height="100%" fill="{colours["far" if outlines else "sea"]}"/>',
        # The coast is known only on the board.
        f'<svg x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" '
        f'height="{bottom - top:.1f}">',
        f'<rect width="100%" height="100%" fill="{colours["sea"]}"/>',
        _land([pixels(np.concatenate(lines)) - [left, top] for lines in outlines], colours),
        "</svg>",
        _circle(pixels(starts[0]), arrival * scale, ring) if arrival else "",
        *(_circle(point, max(radius * scale, 2), disc) for point in pixels(points)),
        *(_cross(point, colours["target"]) for point in pixels(starts)),
        _numbers(pixels(points), colours["paper"]),
        _scale(lattice.cell_km, scale, colours["ink"]),
        "</svg>",
        _legend(signs),
        "</svg>",
    ]
    return "".join(parts)


def _reach_on_arrival(scenario: Scenario) -> float:
    """Return how many kilometres an evader can be from where it was last seen, or 0."""
    if not ((search := scenario.search) and search.evades and scenario._is_true_to_search):
        return 0.0
    return search.error_km + search.knots * KM_PER_NAUTICAL_MILE * search.delay_hours


def _circle(centre: Floats, radius: float, style: str) -> str:
    return f'<circle cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" r="{radius:.1f}" {style}/>'


def _cross(at: Floats, colour: str) -> str:
    path = f"M{at[0] - 5:.1f} {at[1] - 5:.1f}l10 10m0-10l-10 10"
    return f'<path d="{path}" stroke="{colour}" stroke-width="2.5"/>'


def _land(outlines: list[Floats], colours: dict[str, str]) -> str:
    path = "".join(f"M{' '.join(f'{x:.1f},{y:.1f}' for x, y in line)}z" for line in outlines)
    style = f'fill="{colours["land"]}" stroke="{colours["coast"]}" stroke-width=".7"'
    return f'<path d="{path}" fill-rule="evenodd" {style}/>' if path else ""


def _numbers(points: Floats, halo: str) -> str:
    """Write each drop's number on it. Those that would overlap stand below each other."""
    at_spot: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, (x, y) in enumerate(points if len(points) <= MOST_NUMBERED else [], start=1):
        near = (spot for spot in at_spot if abs(spot[0] - x) < 16 and abs(spot[1] - y) < 9)
        at_spot[next(near, (round(x), round(y)))].append(number)
    texts = (
        f'<text x="{x}" y="{y + 4 + 11 * line - 5.5 * (len(numbers) - 1):g}">{number}</text>'
        for (x, y), numbers in at_spot.items()
        for line, number in enumerate(numbers)
    )
    style = f'stroke="{halo}" stroke-width="2.5" paint-order="stroke" stroke-linejoin="round"'
    return f'<g text-anchor="middle" font-size="12" font-weight="600" {style}>{"".join(texts)}</g>'


def _scale(cell_km: float, pixels_a_cell: float, ink: str) -> str:
    cells, words = _scale_bar(cell_km / pixels_a_cell, WIDTH)
    return (
        f'<path d="M10 {HEIGHT - 10}h{cells:.1f}" stroke="{ink}" stroke-width="3"/>'
        f'<text x="10" y="{HEIGHT - 17}">{words}</text>'
        f'<text x="{WIDTH - 10}" y="20" text-anchor="end">N ↑</text>'
    )


def _legend(signs: dict[str, str]) -> str:
    parts, x = [], 10
    for words, sign in signs.items():
        label = f'<text x="13" y="4.5">{escape(words)}</text>'
        parts.append(f'<g transform="translate({x} {HEIGHT + 15})">{sign}{label}</g>')
        x += 42 + round(6.4 * len(words))
    return "".join(parts)
