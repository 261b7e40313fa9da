"""Size limits. A host changes one with an environment variable, such as SAGMODEL_MAX_ARCS."""

import os

from sagmodel.errors import LimitError, ScenarioError

_LIMITS = {
    "cells": (10_000, "cells"),
    "horizon": (500, "time points"),
    "cell_times": (500_000, "cells × horizon × kinds of sensor"),
    "moves": (1_000_000, "moves between cells"),
    "kinds": (8, "kinds of sensor"),
    "footprint_pairs": (
        2_000_000,
        "pairs of cells that footprints join, shared evenly among the kinds that have one",
    ),
    "arcs": (20_000_000, "moves between the states that the target can reach"),
    "lp_entries": (
        5_000_000,
        "coefficients of a program for CBC, export or the interior-point method",
    ),
    "even_arcs": (30_000, "arcs, for the most even best play"),
    "paths": (50_000, "paths, for the path methods"),
    "listed_paths": (1_000_000, "the target's paths in best play, for `--paths`"),
    "file_bytes": (8_000_000, "a file's size, and a workbook's unpacked size"),
    "table_entries": (600_000, "entries in a table file, and departure times in a move table"),
    "nesting": (10, "depth of JSON"),
    "unpacked_bytes": (40_000_000, "a zipped map file's unpacked size"),
    "map_features": (10_000, "features in a map file"),
    "map_points": (1_000_000, "points in a map file"),
    "raster_pixels": (16_000_000, "pixels in a raster"),
    "drift_positions": (3_000_000, "particles × steps that a NetCDF file unpacks to"),
    "track_points": (500_000, "tracks × horizon in a game; a file with more is thinned"),
    "map_seconds": (30, "the time for reading a map file; its worker is killed 10 s later"),
    "link_bytes": (500_000, "a link's unpacked size"),
    "sweep_games": (100_000, "games in a sweep"),
    "page_sweep_games": (400, "games in a sweep in the dashboard"),
    "explorer_games": (1_000, "games in an explorer"),
    "explorer_mb": (50, "an explorer's size"),
    "classes": (20, "classes at once"),
    "classes_mb": (500, "their memory if all were full; one on the paper's game counts as 3 MB"),
    "players": (300, "players in a class"),
    "rounds": (20, "rounds in a class"),
    "class_minutes": (180, "how long a class lasts after its last round began"),
    "homework_links": (2_000, "links that are marked at once"),
    "homework_games": (20, "different games among them"),
    "seconds": (120, "a visitor's time limit"),
    "workers": (8, "worker processes; there is one more than cores, up to this"),
    "worker_mb": (
        3_000,
        "a worker's memory, with its helper's; the interior-point method plans for 60% at most",
    ),
    "cache_mb": (
        200,
        "the results that visitors share; a game of the paper's size counts as about 0.1 MB",
    ),
    "queue": (256, "unfinished jobs, of which sweeps may take half"),
}
"""Each limit's default, and what it limits, in the words of the manual."""

DEFAULTS = {name: default for name, (default, _) in _LIMITS.items()}

WORKER_BASE_MB = 270
"""What a worker takes once it has loaded every solver and drawn a report, before any large game."""


def limit(name: str) -> int:
    """Return the limit in force for one of the names in `DEFAULTS`."""
    return setting(f"SAGMODEL_MAX_{name.upper()}", DEFAULTS[name])


def setting(variable: str, default: int) -> int:
    """Read an environment variable that holds a whole number above 0."""
    text = os.environ.get(variable, str(default)).strip()
    if not (text.isdecimal() and int(text) > 0):
        raise ScenarioError(f"{variable}: must be a whole number above 0, not {text!r}")
    return int(text)


def enforce(name: str, amount: float, subject: str, advice: str) -> None:
    """Refuse an `amount` above the named limit, and say what to reduce."""
    if amount > limit(name):
        raise LimitError(f"{subject}, over the limit of {limit(name):,}. {advice}")
