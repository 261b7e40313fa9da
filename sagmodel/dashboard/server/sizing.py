"""Fit the server's workers, cache and limits into the memory that it has."""

import os

import psutil

from sagmodel._util.machine import core_count, memory_quota
from sagmodel.limits import DEFAULTS, WORKER_BASE_MB, limit, setting

MEMORY_VARIABLE = "SAGMODEL_MEMORY_MB"

ROOMY_MB = 4000
"""A whole machine with more keeps the default limits, since it can swap and is seldom full."""

SERVER_MB = 330
"""The process that draws the pages, with the libraries that all processes share."""

LEAST_ROOM_MB = 60
"""A worker gets at least so much for its game, beyond `WORKER_BASE_MB`."""

BYTES_EACH = {
    "arcs": 300,
    "lp_entries": 500,
    "even_arcs": 20_000,
    "cell_times": 2_000,
    "moves": 2_000,
    "footprint_pairs": 200,
    "table_entries": 600,
    "file_bytes": 60,
    "unpacked_bytes": 40,
    "map_points": 400,
    "raster_pixels": 40,
}
"""The peak memory for each unit of a limit, in a worker and in the server together."""


def limits_for(megabytes: int, most_workers: int) -> dict[str, int]:
    """Return the limits with which a server stays within some memory."""
    available = megabytes - SERVER_MB
    workers = max(1, min(most_workers, available // (WORKER_BASE_MB + LEAST_ROOM_MB)))
    room = max(LEAST_ROOM_MB, available // workers - WORKER_BASE_MB)
    fitted = {
        "workers": workers,
        "worker_mb": WORKER_BASE_MB + room,
        "cache_mb": max(1, megabytes // 25),
        "classes_mb": max(5, megabytes // 25),
        "explorer_mb": max(2, megabytes // 100),
    }
    fitted |= {name: room * 1_000_000 // size for name, size in BYTES_EACH.items()}
    return {name: min(value, DEFAULTS[name]) for name, value in fitted.items()}


def memory_to_fit() -> int | None:
    """Return the megabytes that the server must keep within, or None on a roomy machine."""
    quota, whole = memory_quota(), psutil.virtual_memory().total / 1e6
    if MEMORY_VARIABLE in os.environ or quota < whole or whole < ROOMY_MB:
        return setting(MEMORY_VARIABLE, int(min(quota, whole)))
    return None


def worker_count() -> int:
    """Return one more than the cores, so that a short job need not wait, within the limit."""
    return min(limit("workers"), core_count() + 1)


def fit_limits() -> None:
    """Lower the limits that the host has not set. The workers inherit them."""
    if megabytes := memory_to_fit():
        for name, value in limits_for(megabytes, worker_count()).items():
            if value < DEFAULTS[name]:
                os.environ.setdefault(f"SAGMODEL_MAX_{name.upper()}", str(value))


def has_room_to_compile_aside() -> bool:
    """Tell whether one more process fits in, to compile the large-game solver ahead of need."""
    megabytes = memory_to_fit()
    return not megabytes or megabytes >= SERVER_MB + (worker_count() + 1) * WORKER_BASE_MB
