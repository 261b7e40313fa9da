"""What all files on the Map files tab share: reading one, showing its cells, and going to it."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps.placing import layout_of, play_at
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.text import plain
from sagmodel.geo.coast import obstacles_of
from sagmodel.geo.moving import lattice_around
from sagmodel.io.mapfiles.overlay import Extent
from sagmodel.limits import limit
from sagmodel.workers.jobs import Task, WorkerError

T = TypeVar("T")

FIELD = "map file"


def read_in_worker(
    visit: Visit, read: Callable[..., T], data: bytes, where: Hashable, advice: str, megabytes: int
) -> T:
    """Have a worker `read` the loaded file as the visitor has chosen, and lay it `where`."""
    file, seconds = visit.settings.maps.file, limit("map_seconds")
    how = where, file.projection.value, file.swaps_axes.value
    key = FIELD, read.__name__, file.digest, *how
    task = Task(key, partial(read, FIELD, data, *how), seconds, megabytes=megabytes)
    try:
        return solving.awaited(task, "Reading the file…")
    except WorkerError as error:
        if "busy" in str(error):
            raise
        raise WorkerError(
            f"{FIELD}: it could not be read within {seconds} s and this server's memory. {advice}"
        ) from None


def map_around(visit: Visit, extent: Extent) -> None:
    """Put the game on a map that holds what a file shows."""
    lattice, terrain = layout_of(visit)
    lattice = lattice_around(*extent, like=lattice)
    if obstacles_of(lattice, terrain).mean() > 0.9:
        terrain = "land" if terrain == "sea" else "sea"
        visit.remarks.append(
            f"The target moves on {terrain} here; the Real place tab changes that."
        )
    play_at(visit, lattice, terrain)


def show_cells(visit: Visit, layer: Layer, notes: Sequence[str], **look: Any) -> None:
    """Draw what a file gives the cells, and the remarks on it."""
    scenario = visit.scenario
    closed = scenario.mask(scenario.obstacles)[None]
    board("file preview", scenario, ~closed, [layer], closed=closed, **look)
    if notes:
        st.info(plain(" ".join(notes)))
