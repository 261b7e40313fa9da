"""Size limits. A host changes one with an environment variable, such as SAGMODEL_MAX_ARCS."""

import os

from sagmodel.errors import LimitError, ScenarioError

DEFAULTS = {
    "cells": 10_000,
    "horizon": 500,
    "cell_times": 500_000,
    "moves": 1_000_000,
    "track_points": 500_000,
    "kinds": 8,
    "footprint_pairs": 2_000_000,
    "arcs": 20_000_000,
    "lp_entries": 5_000_000,
    "even_arcs": 30_000,
    "paths": 50_000,
    "listed_paths": 1_000_000,
    "file_bytes": 8_000_000,
    "table_entries": 600_000,
    "nesting": 10,
    "unpacked_bytes": 40_000_000,
    "map_features": 10_000,
    "map_points": 1_000_000,
    "raster_pixels": 16_000_000,
    "drift_positions": 3_000_000,
    "map_seconds": 30,
    "link_bytes": 500_000,
    "sweep_games": 100_000,
    "page_sweep_games": 400,
    "explorer_games": 1_000,
    "explorer_mb": 50,
    "classes": 20,
    "classes_mb": 500,
    "players": 300,
    "rounds": 20,
    "class_minutes": 180,
    "homework_links": 2_000,
    "homework_games": 20,
    "seconds": 120,
    "workers": 8,
    "worker_mb": 3_000,
    "cache_mb": 200,
    "queue": 256,
}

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
