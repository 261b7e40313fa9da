"""A drifting target's chance of a miss, and its gradient, in one pass back and one forward."""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._chance_graph import ChanceGraph

MOST_EXPOSURE = 30.0
"""More exposure in one step, above that time's least, counts as this much: nothing underflows."""

RESCALE_EVERY = 8
"""In so many steps, the chance of a miss falls by less than float64 can hold."""


class Drifter:
    """Works with chances of a miss, and not with their logarithms as the certificate does.

    That is several times faster, and as good unless detection is all but certain.
    """

    def __init__(self, graph: ChanceGraph) -> None:
        chain = graph.drifter()
        self._shape = graph.horizon, graph.cells + 1
        self._site = np.concatenate(
            [time * self._shape[1] + cells for time, cells in enumerate(chain.cells)]
        )
        self._start, self._back = chain.start / chain.start.sum(), chain.moves
        self._forth = [matrix.T.tocsr() for matrix in chain.moves]
        self._bounds = np.cumsum([0, *map(len, chain.cells)])
        self._missed, self._onward, self._arrived = np.ones((3, len(self._site)))
        self._layers = [
            [each[first:last] for each in (self._missed, self._onward, self._arrived)]
            for first, last in zip(self._bounds, self._bounds[1:], strict=False)
        ]

    def against(self, exposure: Floats) -> tuple[float, Floats]:
        """Return η, and where the target is if it is never found, by time and cell."""
        table = np.zeros(self._shape)
        table[:, :-1] = exposure
        own = table.ravel()[self._site]
        least = np.minimum.reduceat(own, self._bounds[:-1])
        own -= np.repeat(least, np.diff(self._bounds))
        np.exp(-np.minimum(own, MOST_EXPOSURE), out=self._missed)
        value, ahead = float(least.sum()), 1.0
        for time, (missed, onward, _) in reversed(list(enumerate(self._layers))):
            np.multiply(missed, ahead, out=onward)
            if time and time % RESCALE_EVERY == 0:
                value -= np.log(largest := onward.max())
                onward /= largest
            ahead = self._back[time - 1] @ onward if time else 1.0
        value -= np.log(self._start @ self._layers[0][1])
        here = self._start
        for time, (missed, _, arrived) in enumerate(self._layers):
            arrived[:] = here if time % RESCALE_EVERY else here / here.max()
            if time < len(self._forth):
                here = self._forth[time] @ (arrived * missed)
        unfound = np.bincount(self._site, self._arrived * self._onward, table.size)
        unfound = unfound.reshape(self._shape)
        return float(value), (unfound / unfound.sum(axis=1, keepdims=True))[:, :-1]
