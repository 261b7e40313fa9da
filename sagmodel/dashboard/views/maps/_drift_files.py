"""On the Map files tab: preview a drift model's tracks, and let the target follow them."""

from functools import partial

import numpy as np
import streamlit as st

from sagmodel.charts.layers import Layer
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.maps._loading import FIELD, map_around, read_in_worker, show_cells
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError, counted
from sagmodel.io._tracks import read_tracks
from sagmodel.io._tracks.laying import LaidTracks, Stage
from sagmodel.io.mapfiles.overlay import Extent
from sagmodel.scenario._messages import in_words

_READING_MB = 600


def laid_tracks(visit: Visit, data: bytes) -> LaidTracks:
    """Have a worker read the file, and lay it over the game's map and clock."""
    stage = Stage.of(visit.scenario)
    advice = "Run the model with fewer particles, or write fewer of its steps."
    return read_in_worker(visit, read_tracks, data, stage, advice=advice, megabytes=_READING_MB)


def draw_choices(visit: Visit, laid: LaidTracks) -> None:
    """Offer to use the tracks or, if they miss the search, to move the search to them."""
    around = partial(_map_around, visit, laid.extent)
    if not visit.scenario.place:
        st.info(plain(f"The tracks lie around {laid.extent.middle}. This game has no place yet."))
        button("Put a map around the file", around, type="primary")
    elif laid.miss:
        st.warning(plain(in_words(f"{FIELD}: {laid.miss}")), icon=":material/wrong_location:")
        if laid.better_start:
            begin = partial(_set_clock, visit, start_time=laid.better_start)
            button("Begin the search when the tracks do", begin, type="primary")
        button(
            "Put a map around the file",
            around,
            type="primary" if laid.crosses_edge else "secondary",
        )
    else:
        st.markdown(
            "The file has tracks from a drift model. The target can follow one of them, picked by "
            "chance."
        )
        apply = partial(_follow, visit, laid, Stage.of(visit.scenario))
        label = f"Use the {counted(len(laid.cells), 'track')}"
        button(label, apply, key="apply file", type="primary")
        if laid.crosses_edge:
            button("Put a map around the file", around)
        st.info("\n".join(f"- {plain(note)}" for note in laid.notes))


def draw_preview(visit: Visit, laid: LaidTracks) -> None:
    """Show the share of the tracks that visit each cell, and where they begin."""
    if laid.miss:
        return
    size, count = visit.scenario.cells + 1, len(laid.cells)
    weights = np.ones(count) if laid.weights is None else laid.weights
    track, cell = np.divmod(np.unique(np.arange(count)[:, None] * size + laid.cells), size)
    visited = np.bincount(cell, weights[track], size)[1:] / weights.sum()
    firsts = laid.cells[np.arange(count), (laid.cells > 0).argmax(axis=1)]
    layer = Layer(
        "The chance that the target passes through each cell",
        visited[None],
        "occupancy",
        visit.scenario.mask(np.unique(firsts[firsts > 0]).tolist())[None],
        marked="tracks begin",
        unit="percent",
    )
    show_cells(visit, layer, ())


def _map_around(visit: Visit, extent: Extent) -> None:
    """Move the map, but not the clock. A game with no place leaves its step to the file."""
    place = visit.scenario.place
    with visit.one_step():
        map_around(visit, extent)
        _set_clock(visit, step_hours=place and place.step_hours)
    visit.remarks = [said for said in visit.remarks if not said.startswith("A step now lasts")]


def _set_clock(visit: Visit, **clock: object) -> None:
    if place := visit.scenario.place:
        visit.change(place=place.model_dump() | clock)


def _follow(visit: Visit, laid: LaidTracks, stage: Stage) -> None:
    if Stage.of(visit.scenario) != stage:
        raise ScenarioError(f"{FIELD}: The game has just changed. Press the button again.")
    visit.change(**laid.changes(visit.scenario))
    visit.remarks.append("The target now drifts along the file's tracks.")
    if laid.clock:
        taken = {"start_time": "start time", "step_hours": "length of a step"}
        visit.remarks.append(
            f"The file gave the {' and the '.join(map(taken.__getitem__, laid.clock))}."
        )
    if visit.scenario.prior:
        visit.remarks.append(
            "Tracks have their own starts, so the probability map counts only if the target evades."
        )
