"""The regions of a map: within each cell, the connected pieces of what the target moves on."""

from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.geo.coast import picture_of
from sagmodel.geo.lattice import Lattice


class Regions(NamedTuple):
    """Regions, counted from 0, on the picture of a map's coast.

    Attributes
    ----------
    of_pixel
        The region of each pixel, or −1.
    cell, share
        Each region's cell, and how much of that it fills.
    """

    of_pixel: Integers
    cell: Integers
    share: Floats

    def largest(self) -> Integers:
        """Return the largest region of each cell that has any."""
        by_size = np.lexsort((-self.share, self.cell))
        return np.asarray(by_size[np.diff(self.cell[by_size], prepend=-1) > 0])

    def touching(self) -> tuple[Integers, Integers]:
        """Return the pairs of regions that touch, both ways."""
        pairs = []
        for view in (self.of_pixel, self.of_pixel.T):
            touch = (view[1:] != view[:-1]) & (view[1:] >= 0) & (view[:-1] >= 0)
            pairs += [[view[1:][touch], view[:-1][touch]], [view[:-1][touch], view[1:][touch]]]
        one, other = np.unique(np.hstack(pairs), axis=1)
        return one, other


def regions_of(lattice: Lattice, terrain: str, wanted: Mask) -> Regions:
    """Find the regions in some cells: of water, or for a target on land, of land."""
    from scipy import ndimage

    is_land, cell = picture_of(lattice)
    is_wet = (is_land == (terrain == "land")) & (cell >= 0) & wanted[cell]
    # Between each two pixels stands another, which joins them only within one cell.
    spaced = np.zeros([2 * length - 1 for length in cell.shape], dtype=bool)
    spaced[::2, ::2] = is_wet
    spaced[1::2, ::2], spaced[::2, 1::2] = cell[1:] == cell[:-1], cell[:, 1:] == cell[:, :-1]
    spaced[1::2, ::2] &= is_wet[1:]
    spaced[::2, 1::2] &= is_wet[:, 1:]
    labels, count = ndimage.label(spaced)
    region = labels[::2, ::2] - 1
    owner = np.zeros(count, dtype=int)
    owner[region[is_wet]] = cell[is_wet]
    return Regions(region, owner, np.bincount(region[is_wet]) / np.count_nonzero(cell == 0))
