"""Which games an explorer holds, and how large its file will be."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from sagmodel.charts.arrangement import has_heatmaps
from sagmodel.charts.heatmaps import MOST_COLUMNS, MOST_ROWS, is_map
from sagmodel.errors import InfeasibleError, LimitError, ScenarioError, quoted
from sagmodel.explorer.positions import Position, solve_position
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import named_preset
from sagmodel.sweeps._definition import Point, Sweep

MOST_SLIDERS = 3

FIXED_BYTES, GAME_BYTES = 1_055_000, 4_400
"""The size of a file with no games, nearly all of it Vega; and of the smallest game."""

HEATMAP_BYTES, BOARD_BYTES = 10, 7
"""What each cell and time adds to a game, after compression: the middle of the presets' figures."""


@dataclass(frozen=True)
class Explorer:
    """The games of an explorer, which are those of a sweep that adjusts dependent fields.

    Attributes
    ----------
    title, notes
        What the page says of them all.
    even
        As in `solve`.
    """

    sweep: Sweep
    title: str
    notes: str
    even: bool | None

    @classmethod
    def checked(
        cls,
        scenario: Scenario,
        vary: Mapping[str, Iterable[Any]],
        even: bool | None = None,
        **options: Any,
    ) -> "Explorer":
        """Validate the fields and values, and refuse an explorer that would be too large."""
        if len(vary) > MOST_SLIDERS:
            raise ScenarioError(
                f"vary: an explorer has at most {MOST_SLIDERS} sliders, not {len(vary)}"
            )
        title, notes = scenario.name or "A search allocation game", scenario.notes
        if named_preset(scenario):  # Its words are true of one position only.
            title, notes = f"Variations on: {title}", ""
            scenario = scenario.replace(name="", notes="")
        sweep = Sweep.checked(scenario, vary, adjust=True, **options)
        axes = {
            name.removeprefix("space."): tuple(sorted(values, key=_size))
            for name, values in sweep.axes.items()
        }
        if len(axes) < len(sweep.axes):
            raise ScenarioError("vary: a field is given twice")
        explorer = cls(replace(sweep, axes=axes), title, notes, even)
        count = math.prod(map(len, axes.values()))
        subject = f"vary: the explorer has {count:,} games"
        enforce("explorer_games", count, subject, "Use fewer values.")
        explorer._refuse_unusable_values()
        check_size(explorer.expected_bytes())
        return explorer

    def _refuse_unusable_values(self) -> None:
        """Refuse a value that gives no valid game, wherever the other sliders stand."""
        points = self.sweep.points
        for axis, (name, values) in enumerate(self.sweep.axes.items()):
            for value in values:
                faults = (self._fault(point) for point in points if point[axis] == value)
                if (fault := next(faults)) and all(faults) and self._is_to_blame(name, fault):
                    raise ScenarioError(f"vary: {name} cannot be {quoted(value)}. {fault}")

    def _fault(self, point: Point) -> str:
        try:
            self.sweep.game_at(point)
        except (InfeasibleError, LimitError):
            pass  # The position will say so.
        except ScenarioError as error:
            return str(error)
        return ""

    def _is_to_blame(self, name: str, fault: str) -> bool:
        """Tell whether a fault is this slider's; one that names another is left to that."""
        field = fault.partition(":")[0].removeprefix("space.")
        field = re.sub(r"extra_sensors\[(\d+)\]", r"extra\1", field)
        return field == name or field not in self.sweep.axes

    @property
    def start(self) -> list[int]:
        """For each slider, the index of the value that is nearest to the scenario's own."""
        scenario, indices = self.sweep.scenario, []
        for name, values in self.sweep.axes.items():
            own = scenario.value_of(name)
            own = np.max(own) if isinstance(own, tuple) else own
            nearest = values[-1] if own is None else min(values, key=lambda v: abs(_size(v) - own))
            indices.append(values.index(nearest))
        return indices

    def extent(self, size: int) -> str:
        """Say how many games there are, and how large their file is."""
        count = len(self.sweep.points)
        return f"{count:,} {'game' if count == 1 else 'games'}, about {size_text(size)}"

    def expected_bytes(self) -> int:
        """Estimate the file's size, with no game solved."""
        return FIXED_BYTES + sum(map(self._expected_bytes_at, self.sweep.points))

    def _expected_bytes_at(self, point: Point) -> int:
        scenario = self.sweep.scenario
        sizes = {"horizon": scenario.horizon, "cells": scenario.cells} | dict(scenario.space)
        sizes |= {name: value or 0 for name, value in zip(self.sweep.axes, point, strict=True)}
        times = sizes["horizon"]
        cells = sizes["rows"] * sizes["columns"] if "rows" in sizes else sizes["cells"]
        size, more = 0.0, (2 + len(scenario.kinds)) / 3  # Each further kind adds a picture.
        if has_heatmaps(scenario):
            size += HEATMAP_BYTES * min(times, MOST_COLUMNS) * min(cells, MOST_ROWS)
        if is_map(scenario):
            size += BOARD_BYTES * times * cells
        return int(GAME_BYTES + more * size)

    def fingerprint(self) -> tuple[object, ...]:
        """Return a key that differs wherever a position would, its scenario's name included."""
        scenario = self.sweep.scenario
        return self.sweep.fingerprint(), scenario.name, scenario.notes, self.even

    def call(self, point: Point) -> Callable[..., Position]:
        """Return a picklable call that solves one position."""
        return partial(solve_position, self.sweep, point, self.even)


def _size(value: float | None) -> float:
    return math.inf if value is None else value


def size_text(size: int) -> str:
    """Write a file's size."""
    return f"{size / 1e6:,.1f} MB"


def check_size(size: int) -> None:
    """Refuse an explorer of so many bytes, if that is over the limit."""
    subject = f"vary: the explorer would take about {size_text(size)}"
    enforce("explorer_mb", size / 1e6, subject, "Use fewer values, or a smaller game.")
