"""How a solution's KML file stays within the number of features that Google Earth edits.

A file has a folder for each layer and time, and in it a placemark for each cell. If that is too
many, the cells of one shade become one placemark. That is enough for any map over 555 times. A
longer game also has runs of times merged.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Floats, Integers

MOST_FEATURES = 10_000
"""Google Earth on the web edits no more. Placemarks, folders and the document all count here."""


@dataclass(frozen=True)
class Merging:
    """What a file merges.

    Attributes
    ----------
    layers
        The names of the layers in which the cells of one shade share a placemark.
    times
        How many times in a row share a folder, which shows their mean.
    """

    layers: tuple[str, ...] = ()
    times: int = 1

    def explanation(self) -> str:
        """Tell the file's reader what was merged and left out, if anything was merged."""
        if not self.layers:
            return ""
        runs = f" Each folder shows the mean of up to {self.times} times in a row."
        return (
            f"Google Earth on the web edits at most {MOST_FEATURES:,} features. So in the "
            f"{' and the '.join(self.layers)}, the cells that have the same shade at the same time "
            "are merged into one shape, which gives their least, largest and total value."
            f"{runs if self.times > 1 else ''} Only values under a millionth of the largest are "
            "left out. The GeoJSON file has the value of every cell at every time."
        )


def shades_of(values: Floats, count: int) -> Integers:
    """Give each value one of `count` shades, from 0. The largest value has the last."""
    return np.asarray((count - 1) * values / values.max() + 0.5, dtype=int)


def least_merging(layers: Mapping[str, Floats], shades: int) -> Merging:
    """Merge as little as will do. The effort's cells stay apart longest, as they are the plan.

    Both layers are tables by time and cell, with 0 wherever nothing is drawn.
    """
    room = MOST_FEATURES - 1 - len(layers)  # The document, and each layer's own folder.
    for merged in [(), ("occupancy",), ("effort",), ("effort", "occupancy")]:
        if sum(_features(layers[name], shades, name in merged) for name in layers) <= room:
            return Merging(merged)
    folders_in_a_layer = room // (len(layers) * (1 + shades))
    return Merging(tuple(layers), math.ceil(len(layers["effort"]) / folders_in_a_layer))


def _features(table: Floats, shades: int, is_merged: bool) -> int:
    """Count a layer's folders of times, and their placemarks."""
    drawn = [values[values > 0] for values in table if values.any()]
    if is_merged:
        return sum(1 + len(np.unique(shades_of(values, shades))) for values in drawn)
    return sum(1 + len(values) for values in drawn)
