"""Follow particles through a game's times, and over its cells."""

from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.geo.lattice import Lattice
from sagmodel.io._tracks.particles import Particles, State

_BESIDE = 1.5
"""Cells are beside each other if their centres are within so many spacings."""


class Course(NamedTuple):
    """Some particles at a game's times. Each array has a row for each, and a column for each time.

    Attributes
    ----------
    degrees
        The positions, which count only where a particle `is_there`.
    is_early, has_ended
        Whether it is still to be released, and whether it has ended before the file does.
    """

    degrees: Floats
    is_there: Mask
    is_early: Mask
    is_stranded: Mask
    has_ended: Mask


def course_of(particles: Particles, chosen: Integers, moments: Integers) -> Course:
    """Interpolate between the file's steps, the short way across 180°."""
    track, seconds, last = particles.track, particles.seconds, len(particles.track) - 1
    starts = np.searchsorted(track, chosen)[:, None]
    stops = np.searchsorted(track, chosen, side="right")[:, None]
    # One sorted key orders the entries by particle and then by time.
    span = particles.last - particles.first + 3
    keys = track.astype(np.int64) * span + (seconds - particles.first + 1)
    wanted = chosen[:, None] * span + (moments - particles.first + 1).clip(0, span - 1)
    passed = np.searchsorted(keys, wanted, side="right")
    before, after = (passed - 1).clip(0, last), np.minimum(passed, stops - 1).clip(0, last)
    share = (moments - seconds[before]) / np.maximum(seconds[after] - seconds[before], 1)
    step = (particles.points[after] - particles.points[before] + 180) % 360 - 180
    degrees = particles.points[before] + share.clip(0, 1)[..., None] * step
    is_early, fates = passed == starts, particles.fates[chosen][:, None]
    is_at_last = (passed == stops) & ~is_early
    stays = is_at_last & (fates == State.STRANDED)
    is_over = is_at_last & ~stays & ((moments > seconds[before]) | (fates == State.ENDED))
    is_ashore = (particles.is_stranded[before] & particles.is_stranded[after]).astype(bool)
    is_in_file = moments <= particles.last
    is_there = ~is_early & ~is_over & is_in_file
    return Course(degrees, is_there, is_early, (stays | is_ashore) & is_there, is_over & is_in_file)


class Cells(NamedTuple):
    """A course's cells, from 1, with 0 for off the map.

    Attributes
    ----------
    is_beyond
        Where a particle is past the map's edge.
    is_inland
        Where it is in an obstacle that has no open cell beside it.
    """

    numbers: Integers
    is_beyond: Mask
    is_inland: Mask


def cells_of(course: Course, lattice: Lattice, obstacles: Mask) -> Cells:
    """Find the cells. Whatever is in an obstacle at the shore goes to the nearest open cell."""
    from scipy.spatial import KDTree

    points = lattice.to_board(course.degrees[course.is_there])
    found = lattice.cells_at(points)
    is_beyond, is_inland = np.zeros((2, *course.is_there.shape), dtype=bool)
    is_beyond[course.is_there] = found < 0
    is_blocked, open_cells = (found >= 0) & obstacles[found], np.flatnonzero(~obstacles)
    if is_blocked.any() and len(open_cells):
        tree = KDTree(lattice.centres[open_cells])
        is_deep = is_blocked & (tree.query(lattice.centres)[0] > _BESIDE)[found]
        is_inland[course.is_there] = is_deep
        found[is_blocked] = open_cells[tree.query(points[is_blocked])[1]]
        found[is_deep] = -1
    else:
        found[is_blocked] = -1
    numbers = np.zeros(course.is_there.shape, dtype=np.int32)
    numbers[course.is_there] = found + 1
    return Cells(numbers, is_beyond, is_inland)
