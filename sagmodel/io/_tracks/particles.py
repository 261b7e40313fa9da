"""What a file of tracks holds, whatever its format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import MapFileError


class State(IntEnum):
    """What a particle is doing at one of a file's times."""

    UNKNOWN = 0
    WAITING = 1
    MOVING = 2
    STRANDED = 3
    ENDED = 4


_MEANINGS = {
    State.WAITING: r"not ?(yet )?(released|seeded)|unreleased",
    State.MOVING: r"active|in ?water|afloat|refloated|floating|drifting|adrift|moving|alive",
    State.STRANDED: r"stranded|beached|(seeded )?on ?(land|tideflat)|ashore|(a|)ground(ed)?",
}


def states_of(meanings: Iterable[str]) -> list[State] | None:
    """Read a model's words for its states, or return None if they are about something else.

    Models have many words for an end, such as ``evaporated`` and ``outside``, so any other is one.
    """
    words = [re.sub(r"[\s_-]+", " ", meaning.lower()).strip() for meaning in meanings]
    states = [
        next((s for s, known in _MEANINGS.items() if re.fullmatch(known, word)), State.ENDED)
        if word
        else State.UNKNOWN
        for word in words
    ]
    return states if {State.MOVING, State.STRANDED} & set(states) else None


@dataclass
class Records:
    """A file's entries, in any order. Each is one particle at one time.

    Attributes
    ----------
    track
        Each entry's index in `names`.
    seconds
        Since 1970 in UTC if the file `has_dates`, and otherwise since the game's time 1 began.
    points
        x and y in the file's own coordinates, or NaN.
    steps
        The times at which the model wrote its output, if they are the same for all particles.
    says_degrees
        Whether the coordinates are called latitude and longitude, and not just x and y.
    """

    names: list[str]
    track: Integers
    seconds: Floats
    points: Floats
    states: Integers
    has_dates: bool
    steps: Floats | None = None
    weights: Floats | None = None
    notes: list[str] = field(default_factory=list)
    says_degrees: bool = True


@dataclass(frozen=True)
class Particles:
    """The known positions of `count` particles, by particle and then by time.

    Attributes
    ----------
    fates
        Each particle's state after its last position.
    first, last, step
        The file's times, in seconds.
    """

    count: int
    track: Integers
    seconds: Integers
    points: Floats
    is_stranded: Integers
    fates: Integers
    first: int
    last: int
    step: int


def particles_of(records: Records) -> Particles:
    """Sort the entries, and keep those from each particle's release to its end."""
    dated = np.flatnonzero(np.isfinite(records.seconds) & (records.states != State.WAITING))
    order = dated[np.lexsort((records.seconds[dated], records.track[dated]))]
    track, seconds = records.track[order], records.seconds[order].round().astype(np.int64)
    points, states, count = records.points[order], records.states[order], len(records.names)
    ends = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(ends, track[states == State.ENDED], seconds[states == State.ENDED])
    is_alive, has_position = seconds <= ends[track], np.isfinite(points).all(axis=1)
    known = np.flatnonzero(is_alive & (has_position | (states != State.UNKNOWN)))
    lasts = known[np.diff(track[known], append=-1) != 0]
    fates = np.full(count, State.UNKNOWN, dtype=np.int8)
    fates[track[lasts]] = states[lasts]
    if not len(kept := np.flatnonzero(is_alive & has_position)):
        raise MapFileError("it holds no position of any particle. Check the model's run.")
    is_twice = (np.diff(track[kept]) == 0) & (np.diff(seconds[kept]) == 0)
    if (differs := is_twice & np.diff(points[kept], axis=0).any(axis=1)).any():
        raise MapFileError(
            f"its track {quoted(records.names[track[kept[differs.argmax()]]])} has two positions "
            "at one time. Give each track an id of its own, and each position its full time."
        )
    kept = kept[np.r_[True, ~is_twice]]
    if records.steps is None:
        times, gaps = seconds, np.diff(seconds[kept])[np.diff(track[kept]) == 0]
    else:
        times = np.unique(records.steps[np.isfinite(records.steps)].round().astype(np.int64))
        gaps = np.diff(times)
    if not len(gaps):
        raise MapFileError(
            "it has only one time for each particle, so it holds no tracks. Export every step of "
            "the model's run."
        )
    step = int(np.sort(gaps)[len(gaps) // 2])
    is_stranded = (states[kept] == State.STRANDED).astype(np.int8)
    span = int(times.min()), int(times.max()), step
    return Particles(count, track[kept], seconds[kept], points[kept], is_stranded, fates, *span)
