"""Add up a raster's pixels under quadrilaterals, each pixel by the share of it that is covered."""

from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers

_PIXELS_AT_ONCE = 200_000
"""This bounds the memory that the sums take."""

_LEAST_SHARE = 1e-6
"""A smaller share of a pixel, or of a quadrilateral within one, is rounding in the projection."""


class _Windows(NamedTuple):
    """Boxes of pixels, each of which holds a quadrilateral or some of its rows."""

    owner: Integers
    left: Integers
    top: Integers
    width: Integers
    height: Integers

    @property
    def sizes(self) -> Integers:
        """The number of entries for each. A spare column takes what lies beyond the right side."""
        return (self.width + 1) * self.height


def _sums_under(values: Floats, corners: Floats) -> Floats:
    """Return the integral of the values, the area that has values, and the area on the raster.

    `corners` has four columns and rows for each quadrilateral. The three results are rows with an
    entry for each, and their areas are shares of its own.
    """
    areas = _areas(corners)
    windows, sums = _windows(corners, values.shape), np.zeros((3, len(corners)))
    batches = np.cumsum(windows.sizes) // _PIXELS_AT_ONCE
    for chosen in np.split(np.arange(len(batches)), np.flatnonzero(np.diff(batches)) + 1):
        some = _Windows(*(column[chosen] for column in windows))
        window, place = _ranges(some.sizes)
        shares, owner = _shares(corners, some), some.owner[window]
        row, column = np.divmod(place, some.width[window] + 1)
        counts = (shares > _LEAST_SHARE * np.minimum(areas, 1)[owner]) & (
            column < some.width[window]
        )
        shares, owner, window = shares[counts], owner[counts], window[counts]
        found = values[row[counts] + some.top[window], column[counts] + some.left[window]]
        with_data = np.where(np.isnan(found), 0, shares)
        for total, terms in zip(
            sums, (with_data * np.nan_to_num(found), with_data, shares), strict=True
        ):
            total += np.bincount(owner, terms, len(corners))
    return np.asarray(sums / np.where(areas > 0, areas, np.inf))


def _areas(corners: Floats) -> Floats:
    around = corners - corners[:, :1]
    following = np.roll(around, -1, axis=1)
    crossed = around[..., 0] * following[..., 1] - around[..., 1] * following[..., 0]
    return np.asarray(np.abs(crossed.sum(axis=1)) / 2)


def _ranges(counts: Integers) -> tuple[Integers, Integers]:
    """Count from 0 up to each of some counts. Return whose turn it is, and the numbers."""
    whose = np.repeat(np.arange(len(counts)), counts)
    return whose, np.arange(len(whose)) - (np.cumsum(counts) - counts)[whose]


def _windows(corners: Floats, shape: tuple[int, ...]) -> _Windows:
    """Box in the part of each quadrilateral that is on the raster, in bands if that is large."""
    left, top = np.floor(corners.min(axis=1)).clip(0, shape[::-1]).astype(int).T
    right, bottom = np.ceil(corners.max(axis=1)).clip(0, shape[::-1]).astype(int).T
    width = right - left
    band = np.maximum(_PIXELS_AT_ONCE // (width + 1), 1)
    owner, number = _ranges(np.where(width > 0, -((top - bottom) // band), 0))
    start = top[owner] + number * band[owner]
    height = np.minimum(band[owner], bottom[owner] - start)
    return _Windows(owner, left[owner], start, width[owner], height)


def _shares(corners: Floats, windows: _Windows) -> Floats:
    """Return the covered share of each pixel of each window, row after row.

    The sides are cut wherever they enter another pixel. Each piece changes the cover, from there
    to the right, by its height; so a running sum along the row gives every pixel's share.
    """
    own = corners[windows.owner] - np.column_stack([windows.left, windows.top])[:, None]
    starts, ends = own.reshape(-1, 2), np.roll(own, -1, axis=1).reshape(-1, 2)
    bounds = np.repeat(np.column_stack([windows.width, windows.height]), 4, axis=0)
    side, along = _cuts(starts, ends, bounds)
    x, y = (starts[side] + along[:, None] * (ends - starts)[side]).clip(0, bounds[side]).T
    is_piece, window = side[:-1] == side[1:], side[1:] // 4
    middle, rise = (x[:-1] + x[1:]) / 2, np.diff(y) * is_piece
    column = np.minimum(middle.astype(int), windows.width[window] - 1)
    row = np.minimum(((y[:-1] + y[1:]) / 2).astype(int), windows.height[window] - 1)
    first = np.cumsum(windows.sizes) - windows.sizes
    at, size = first[window] + row * (windows.width[window] + 1) + column, windows.sizes.sum()
    beyond = rise * (middle - column)
    changes = np.bincount(at, rise - beyond, size) + np.bincount(at + 1, beyond, size)
    return np.asarray(np.abs(np.cumsum(changes)))


def _cuts(starts: Floats, ends: Floats, bounds: Integers) -> tuple[Integers, Floats]:
    """List each side's ends and its crossings of the pixels' borders, from 0 to 1 along it."""
    sides: list[Integers] = [np.arange(len(starts))] * 2
    alongs = [np.zeros(len(starts)), np.ones(len(starts))]
    for start, end, bound in zip(starts.T, ends.T, bounds.T, strict=True):
        first = (np.floor(np.minimum(start, end)) + 1).clip(0, bound + 1)
        last = (np.ceil(np.maximum(start, end)) - 1).clip(-1, bound)
        side, number = _ranges(np.maximum(last - first + 1, 0).astype(int))
        sides.append(side)
        alongs.append((first[side] + number - start[side]) / (end - start)[side])
    side, along = np.concatenate(sides), np.concatenate(alongs)
    order = np.lexsort((along, side))
    return side[order], along[order]
