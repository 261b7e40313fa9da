"""Find the particles in a drift model's NetCDF output, as OpenDrift, GNOME or CF lay them out."""

import re

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.errors import listed, quoted
from sagmodel.io._tracks.netcdf import Variable, variables_in
from sagmodel.io._tracks.particles import Records, State, states_of
from sagmodel.io._tracks.times import EARLIEST, LATEST, seconds_at, unit_seconds
from sagmodel.io.mapfiles.contents import MapFileError

_NAMES = {
    "longitude": ("lon", "longitude", "long", "x"),
    "latitude": ("lat", "latitude", "y"),
    "time": ("time",),
    "status": ("status", "status_codes", "flag"),
    "id": ("id", "particle_id", "pid", "trajectory", "traj"),
    "count": ("particle_count",),
}
_GNOME_STATES = "0:not_released 2:in_water 3:on_land 32:on_tideflat"
_CALENDARS = {"", "standard", "gregorian", "proleptic_gregorian"}
_GREGORIAN_START = -12_219_292_800
"""15 October 1582. The standard calendar is Julian before that."""


def read_model_output(data: bytes) -> Records:
    """Read an array of particles by times, or a list of entries in one of the ragged forms."""
    with variables_in(data) as variables:
        x, y, time = (_required(variables, what) for what in ("longitude", "latitude", "time"))
        if (x.shape, x.dimensions) != (y.shape, y.dimensions) or len(x.shape) not in {1, 2}:
            raise _no_tracks()
        points = np.column_stack([x.values().ravel(), y.values().ravel()])
        times, has_dates = _seconds(time)
        layout = _rectangular if len(x.shape) == 2 else _ragged
        names, track, seconds = layout(variables, x, time, times)
        notes = list[str]()
        is_shared = times.shape != x.shape
        if times.size > 1 and is_shared and (np.diff(times) < 0).all():
            notes.append("The model ran backwards in time, so its strandings are not used.")
            states: Integers = np.zeros(len(track), dtype=np.int8)
        else:
            states = _states(_find(variables, "status"), x, notes)
    steps = times if is_shared else None
    if "unspecified time zone" in time.text("comment"):
        notes.append("It names no time zone, so its times were read as UTC.")
    in_degrees = x.name.lower() != "x" or "degree" in x.text("units")
    return Records(names, track, seconds, points, states, has_dates, steps, None, notes, in_degrees)


def _no_tracks() -> MapFileError:
    return MapFileError(
        "its positions are not those of particles over time. If it holds a grid, such as the "
        "currents, choose the drift model's output instead."
    )


def _find(variables: list[Variable], what: str) -> Variable | None:
    named = [each for name in _NAMES[what] for each in variables if each.name.lower() == name]
    standard = [each for each in variables if each.text("standard_name") == what]
    # Only the bare x and y give way to a variable that says what it is.
    return next(iter(sorted(named + standard, key=lambda each: len(each.name) == 1)), None)


def _required(variables: list[Variable], what: str) -> Variable:
    if (found := _find(variables, what)) is None:
        has = listed(quoted(each.name) for each in variables) or "none"
        raise MapFileError(
            f"it has no variable for the {what}; its variables are {has}. Choose a drift model's "
            "output of particles."
        )
    return found


def _seconds(time: Variable) -> tuple[Floats, bool]:
    """Return the times, and whether they are dates."""
    units, calendar = time.text("units") or time.text("unit"), time.text("calendar").lower()
    unit, since, start = (part.strip() for part in units.lower().partition(" since "))
    size, origin = unit_seconds(unit), seconds_at(start) if since else 0.0
    if size is None or origin is None or re.match(r"\d\d?[-/.]\d+[-/.]\d\d+\b", start):
        raise MapFileError(
            f"its times have the units {quoted(units)}, which cannot be understood. Give them "
            "units such as 'seconds since 2030-05-01 06:00'."
        )
    if calendar not in _CALENDARS:
        raise MapFileError(
            f"its calendar, {quoted(calendar)}, is not the real one. Export it with the standard "
            "calendar."
        )
    if origin < _GREGORIAN_START and calendar != "proleptic_gregorian":
        raise MapFileError("its times count from a Julian date. Count them from one after 1582.")
    seconds = time.values() * size + origin
    if ((seconds < EARLIEST) | (seconds > LATEST)).any():
        raise MapFileError("its times are not within the years 1 to 9999. Check their units.")
    return seconds, bool(since)


def _rectangular(
    variables: list[Variable], x: Variable, time: Variable, times: Floats
) -> tuple[list[str], Integers, Floats]:
    """Return the names, and each entry's track and time. The times may run along either axis."""
    if times.shape == x.shape:
        axis = 0 if x.dimensions[:1] in {("time",), ("obs",)} else 1
    else:
        axes = [axis for axis in (1, 0) if times.shape == (x.shape[axis],)]
        if len(x.dimensions) == 2 and time.dimensions:
            axes = [axis for axis in axes if x.dimensions[axis] == time.dimensions[0]]
        if not axes:
            raise _no_tracks()
        axis, times = axes[0], np.expand_dims(times, 1 - axes[0])
    if not (count := x.shape[1 - axis] if all(x.shape) else 0):
        return [], np.zeros(0, dtype=int), np.zeros(0)
    track = np.broadcast_to(np.expand_dims(np.arange(count, dtype=np.int32), axis), x.shape)
    return _names(variables, count), track.ravel(), np.broadcast_to(times, x.shape).ravel()


def _ragged(
    variables: list[Variable], x: Variable, time: Variable, times: Floats
) -> tuple[list[str], Integers, Floats]:
    """Do the same for entries that are grouped by time, as GNOME's are, or by track, or not."""
    ids, size = _find(variables, "id"), x.shape[0]
    ids = next((each for each in variables if each.text("instance_dimension")), ids)
    ids = ids if ids and ids.shape == x.shape else None
    if (counts := _find(variables, "count")) and counts.shape == times.shape:
        if ids is None:
            raise MapFileError(
                "its particles have no ids, so they cannot be followed from one time to the next. "
                "Have the model write them."
            )
        times = np.repeat(times, _counts(counts, size))
    elif times.shape != x.shape or (time.dimensions or x.dimensions) != x.dimensions:
        raise _no_tracks()
    elif rows := next((each for each in variables if each.text("sample_dimension")), None):
        sizes = _counts(rows, size)
        return _names(variables, len(sizes)), np.repeat(np.arange(len(sizes)), sizes), times
    if ids is None:
        return ["1"], np.zeros(size, dtype=int), times
    numbers = ids.values()
    known, track = np.unique(numbers[np.isfinite(numbers)], return_inverse=True)
    if len(track) < size:
        raise MapFileError("some of its positions have no particle's id. Get a new copy of it.")
    return [f"{number:.15g}" for number in known], track, times


def _counts(variable: Variable, size: int) -> Integers:
    counts = np.nan_to_num(variable.values())
    if (counts < 0).any() or counts.sum() != size:
        raise MapFileError(
            f"its {quoted(variable.name)} adds up to {counts.sum():,.0f}, but it has {size:,} "
            "positions. Let the model finish its run."
        )
    return counts.astype(int)


def _names(variables: list[Variable], count: int) -> list[str]:
    """Name the tracks by the file's numbers for them, or else from 1."""
    ids = _find(variables, "id")
    try:
        numbers = ids.values() if ids and ids.shape == (count,) else np.arange(count) + 1
    except MapFileError:  # They are text.
        numbers = np.arange(count) + 1
    return [f"{number:.15g}" for number in numbers.tolist()]


def _states(status: Variable | None, x: Variable, notes: list[str]) -> Integers:
    """Read each entry's state by the meanings that the file gives to its codes."""
    if status is None or status.shape != x.shape:
        return np.zeros(np.prod(x.shape), dtype=np.int8)
    text = status.text("flag_meanings") or _GNOME_STATES * (status.name == "status_codes")
    if pairs := re.findall(r"(\d{1,9}) ?: ?(\w+)", text):
        codes, words = [float(code) for code, _ in pairs], [word for _, word in pairs]
    else:
        words = re.findall(r"[^\s,]+", text)
        written = [float(code) for code in re.findall(r"-?\d{1,9}", status.text("flag_values"))]
        codes = status.numbers("flag_values") or written or list(map(float, range(len(words))))
    if (meant := states_of(words)) is None:
        notes.append(f"It does not say what its {quoted(status.name)} means, so that is not used.")
        return np.zeros(np.prod(x.shape), dtype=np.int8)
    values = status.values().ravel()
    states = np.where(values > 0, State.ENDED, State.UNKNOWN).astype(np.int8)
    for code, state in zip(codes[:256], meant, strict=False):
        states[values == code] = state
    return states
