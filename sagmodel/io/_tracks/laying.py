"""Lay a file's particles over a game's map and clock, and say what became of them."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.errors import ScenarioError, counted
from sagmodel.geo.lattice import Lattice, offsets_km
from sagmodel.io._tracks.following import Cells, Course, cells_of, course_of
from sagmodel.io._tracks.particles import Particles
from sagmodel.io._tracks.times import EARLIEST, EPOCH, LATEST, iso_text, time_text
from sagmodel.io.mapfiles import _extent
from sagmodel.io.mapfiles.contents import MapFileError
from sagmodel.io.mapfiles.overlay import Extent
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.scenario.place import duration_text


class Stage(NamedTuple):
    """All of a game that decides how tracks fall on it. One with no place has no `lattice`."""

    lattice: Lattice | None
    horizon: int
    obstacles: tuple[int, ...] = ()
    start_time: str | None = None
    step_hours: float | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Return a game's stage."""
        if (place := scenario.place) is None:
            return cls(None, scenario.horizon)
        clock = place.start_time, place.step_hours
        return cls(Lattice.of(scenario), scenario.horizon, scenario.obstacles, *clock)


@dataclass(frozen=True)
class LaidTracks:
    """A file's tracks as they fall on a stage.

    Attributes
    ----------
    cells
        A row for each track and a column for each time, with 0 for off the map.
    clock
        What the place lacks of its clock, and takes from the file.
    miss
        Why no track is ever on the map, if so.
    better_start
        When the file begins, if the search misses all of its times.
    crosses_edge
        Whether some track is beyond the map's edge during the search.
    """

    field: str
    extent: Extent
    cells: Integers
    weights: Floats | None
    clock: dict[str, Any]
    notes: tuple[str, ...]
    miss: str = ""
    better_start: str = ""
    crosses_edge: bool = False

    def changes(self, scenario: Scenario, keeps_start: bool = False) -> dict[str, Any]:
        """Return the fields by which a game's target follows the tracks."""
        if self.miss or scenario.place is None:
            raise ScenarioError(f"{self.field}: {self.miss}")
        drift: dict[str, Any] = {"tracks": self.cells.tolist()}
        if self.weights is not None:
            drift["weights"] = self.weights.tolist()
        may_evade = scenario.drift is not None and scenario.evades < 1
        changes: dict[str, Any] = {"drift": drift, "evades": scenario.evades if may_evade else 0}
        if self.clock:
            changes["place"] = scenario.place.model_dump(exclude_none=True) | self.clock
        if not (keeps_start or scenario.prior):
            changes["start_cells"] = Tracks(tracks=drift["tracks"]).first_cells()
        return changes


def lay(
    field: str,
    particles: Particles,
    has_dates: bool,
    stage: Stage,
    picked: Integers,
    weights: Floats | None,
) -> LaidTracks:
    """Follow the `picked` particles, whose points are in degrees, or as many as a game may have."""
    extent = _extent(particles.points[np.isin(particles.track, picked)])
    chosen, notes = _thinned(picked, stage.horizon)
    weights = None if weights is None else weights[chosen]
    laid = LaidTracks(field, extent, np.zeros((0, stage.horizon), dtype=int), weights, {}, ())
    if stage.lattice is None:
        return replace(laid, miss="the game has no place. Choose one first.")
    moments, clock, about_the_clock = _moments(particles, has_dates, stage)
    course = course_of(particles, chosen, moments)
    obstacles = np.isin(np.arange(stage.lattice.space.size) + 1, stage.obstacles)
    cells = cells_of(course, stage.lattice, obstacles)
    if not cells.numbers[slice(None) if weights is None else weights > 0].any():
        is_untimely = not course.is_there.any()
        away = np.hypot(*offsets_km(stage.lattice.middle, np.array([extent.middle[::-1]]))[0])
        first, last, start, end = (
            time_text(float(each), has_dates)
            for each in (particles.first, particles.last, moments[0], moments[-1])
        )
        advice = "Move the map." if cells.is_beyond.any() else "Check where the target can move."
        miss = (
            f"it has no track that is on the map during the search, from {start} to {end}. Its "
            f"tracks run from {first} to {last}, around {extent.middle}, {away:,.0f} km from the "
            f"map's middle. {'Change when the search begins or ends.' if is_untimely else advice}"
        )
        released = float(particles.seconds[np.isin(particles.track, chosen)].min())
        better = iso_text(released) if is_untimely and has_dates else ""
        return replace(laid, miss=miss, better_start=better, crosses_edge=not is_untimely)
    notes += [*_fates(course, cells), *about_the_clock, *_span(particles, has_dates, moments)]
    return replace(
        laid,
        cells=cells.numbers,
        clock=clock,
        notes=tuple(notes),
        crosses_edge=bool(cells.is_beyond.any()),
    )


def _thinned(picked: Integers, horizon: int) -> tuple[Integers, list[str]]:
    most = max(limit("track_points") // horizon, 1)
    if len(picked) <= most:
        return picked, []
    said = (
        f"The file has {len(picked):,} tracks, and a game of {horizon} times can hold {most:,}, "
        "so that many were taken, evenly through the file."
    )
    return picked[(2 * np.arange(most) + 1) * len(picked) // (2 * most)], [said]


def _moments(
    particles: Particles, has_dates: bool, stage: Stage
) -> tuple[Integers, dict[str, Any], list[str]]:
    """Return when each time begins, what the place's clock takes from the file, and remarks."""
    clock, notes = dict[str, Any](), []
    start, hours = particles.first if has_dates else 0, stage.step_hours
    if has_dates and stage.start_time:
        moment = datetime.fromisoformat(stage.start_time).replace(microsecond=0)
        start = round((moment.replace(tzinfo=moment.tzinfo or UTC) - EPOCH).total_seconds())
    elif has_dates:
        clock["start_time"] = iso_text(start)
        notes.append(f"Time 1 begins when the file does, at {time_text(start, True)}.")
    if hours is None:
        hours = clock["step_hours"] = particles.step / 3600
        notes.append(f"A step lasts {duration_text(hours)}, as in the file.")
    moments = start + np.round(3600 * hours * np.arange(stage.horizon)).astype(np.int64)
    if not EARLIEST <= moments[0] <= moments[-1] <= LATEST:
        raise MapFileError("the search would not lie within the years 1 to 9999. Check its clock.")
    return moments, clock, notes


def _fates(course: Course, cells: Cells) -> list[str]:
    def count(marks: Mask) -> int:
        return int(marks.any(axis=1).sum())

    fates = {
        "Never on the map during the search": cells.numbers.max(axis=1)[:, None] == 0,
        "Released after time 1, and off the map until then": course.is_early,
        "Stranded, and still to be found at the shore": course.is_stranded & (cells.numbers > 0),
        "Ended early by the model, and off the map from then on": course.has_ended,
        "Beyond the map's edge at some time": cells.is_beyond,
        "More than a cell from open water, and so off the map; smaller cells would mend that": (
            cells.is_inland
        ),
    }
    said = [f"{what}: {count(marks):,}." for what, marks in fates.items() if marks.any()]
    return [f"It gives {counted(len(cells.numbers), 'track')}.", *said]


def _span(particles: Particles, has_dates: bool, moments: Integers) -> list[str]:
    end = time_text(particles.last, has_dates)
    if moments[-1] > particles.last:
        return [
            f"The file ends at {end}, so from time {(moments <= particles.last).sum() + 1} on the "
            "target is off the map, and cannot be found."
        ]
    if particles.last - moments[-1] >= max(particles.step, np.diff(moments).max(initial=0)):
        last = time_text(float(moments[-1]), has_dates)
        return [f"The search's last time is {last}, and the file goes on to {end}."]
    return []
