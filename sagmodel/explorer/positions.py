"""One position of an explorer's sliders: its game solved, and all that the page shows of it."""

import base64
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from sagmodel.charts._legend import heading_html, signs_html
from sagmodel.charts._player import player_data
from sagmodel.charts._scales import scales_of
from sagmodel.charts.arrangement import fit_abreast, has_heatmaps
from sagmodel.charts.board import board_data
from sagmodel.charts.heatmaps import heatmap, is_map, left_out
from sagmodel.charts.layers import shown_layers
from sagmodel.deployment.planner import _with_whole_sensors
from sagmodel.errors import InfeasibleError, ScenarioError
from sagmodel.geo._cautions import map_cautions
from sagmodel.io.scenarios import scenario_text
from sagmodel.scenario._messages import in_words
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import proof_sentences
from sagmodel.solution.summary import _CEILING, _WHOLE, STOPPED, _led_summary, headline
from sagmodel.solvers import solve
from sagmodel.sweeps._definition import Point, Sweep

KEPT_FIGURES = 5
"""A heatmap's numbers keep so many figures, which is more than it prints."""

_PLAYED_PATHS = 60
"""The player gets fewer paths than on the dashboard, since the file holds many games."""


@dataclass(frozen=True)
class Position:
    """A game's result, or the reason why it has none.

    Attributes
    ----------
    status
        A solve's status, or ``infeasible``, ``refused`` or ``failed``.
    text
        η as it is written, or the reason.
    words
        The headline, the figures, and any warning and remarks.
    packed
        The pictures and the scenario file, as compressed JSON in base64.
    layouts
        The heatmaps' Vega-Lite specifications, by the names that `packed` uses for them.
    """

    status: str
    text: str
    words: dict[str, Any]
    packed: str
    bounds: tuple[float, float] | None = None
    layouts: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def entry(self) -> dict[str, Any]:
        """The parts that the page's script reads."""
        return {name: getattr(self, name) for name in ("text", "words", "packed", "bounds")}


def solve_position(
    sweep: Sweep, point: Point, even: bool | None, stop: Callable[[], bool] | None = None
) -> Position:
    """Solve one combination of a sweep's values."""
    file, remarks = "", list[str]()
    try:
        scenario, remarks = sweep.adjusted_at(point)
        file = scenario_text(scenario)
        solution = solve(scenario, sweep.method, sweep.gap, sweep.time_limit, even=even, stop=stop)
    except ScenarioError as error:
        status = "infeasible" if isinstance(error, InfeasibleError) else "refused"
        return _without_result(status, error, file, remarks)
    bounds = solution.lower_bound, solution.upper_bound
    pictures, layouts = _pictures(solution)
    words = _words(solution) | {"remarks": " ".join(remarks)}
    packed = _pack(pictures | {"scenario": file})
    return Position(solution.status, digits.with_decimals(*bounds), words, packed, bounds, layouts)


def failed_position(error: ScenarioError) -> Position:
    """Return the position of a game that the workers could not finish."""
    return _without_result("failed", error, "", [])


def _without_result(status: str, error: ScenarioError, file: str, remarks: list[str]) -> Position:
    lead = (
        "The target has no path that it may take."
        if status == "infeasible"
        else "There is no result."
    )
    words = {"headline": lead, "warning": in_words(error), "remarks": " ".join(remarks)}
    return Position(status, str(error), words, _pack({"scenario": file}))


def _words(solution: Solution) -> dict[str, Any]:
    solution = _with_whole_sensors(solution)
    figures = _led_summary(solution)
    figures["Value η"] = digits.with_decimals(solution.lower_bound, solution.upper_bound)
    warnings = map_cautions(solution.scenario)
    if stopped := STOPPED.get(solution.status):
        warnings.insert(0, f"{stopped} A better plan may exist, but the figures hold.")
    return {
        "headline": headline(solution),
        "proof": proof_sentences(solution),
        "figures": {
            name: figures[name]
            for name in (
                _WHOLE,
                _CEILING,
                "Detection probability",
                "Value η",
                "Lower bound",
                "Upper bound",
            )
            if name in figures
        },
        "warning": " ".join(warnings),
    }


def _pictures(solution: Solution) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """Return the data of the Solve page's pictures, and the layouts of its heatmaps."""
    scenario, reachable = solution.scenario, solution.game.graph.reachable
    layers = shown_layers(solution)
    heatmaps, layouts = [], {}
    scaled = zip(layers, scales_of(scenario, layers), strict=True)
    for layer, scale in scaled if has_heatmaps(scenario) else []:
        figure = heatmap(scenario, reachable, layer, scale=scale)
        # Compiling a layout is slow, so games that differ in height share one.
        layout = {key: value for key, value in figure.spec.items() if key != "height"}
        name = f"{layer.ramp} {zlib.crc32(json.dumps(layout).encode())}"
        layouts[name] = layout
        columns = {
            column: [_shortened(value) for value in values]
            for column, values in pa.table(figure.data).to_pydict().items()
        }
        heatmaps.append(
            {
                "title": layer.title,
                "heading": heading_html(layer, scale),
                "layout": name,
                "height": figure.spec["height"],
                "columns": columns,
            }
        )
    signs = signs_html(scenario, reachable, layers, on_map=False, more=[left_out(scenario)])
    board = board_data(scenario, reachable, layers) if is_map(scenario) else None
    search = player_data(solution, _PLAYED_PATHS)
    pictures = {
        # What the player shares with the board, such as the coast, is written once.
        "search": {key: part for key, part in search.items() if (board or {}).get(key, ()) != part},
        "board": board,
        "heatmaps": heatmaps,
        "abreast": fit_abreast(scenario, layers),
        "signs": signs if heatmaps else "",
    }
    return pictures, layouts


def _shortened(value: Any) -> Any:
    return float(f"{value:.{KEPT_FIGURES}g}") if isinstance(value, float) else value


def _pack(shown: dict[str, Any]) -> str:
    text = json.dumps(shown, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()
