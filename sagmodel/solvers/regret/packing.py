"""The state graph rearranged for vector instructions.

States go into blocks of eight. The same move takes neighbouring energies of one cell to
neighbouring energies of another, so the arcs out of a block fall into a few bundles, each leading
to eight consecutive slots. Where a cell has few energies, a block holds neighbouring cells at one
energy instead. Any graph can be packed so; one without that pattern only fills fewer lanes.
"""

from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Integers
from sagmodel.game.states import StateGraph
from sagmodel.solvers.compiling import compiled
from sagmodel.solvers.lanes import WIDTH

WELL_FILLED = 0.55
"""If a packing fills this share of its lanes, the other one is not tried."""


class Packed(NamedTuple):
    """A state graph in blocks and bundles. An empty block separates each layer from the next.

    Attributes
    ----------
    across
        Whether a block's lanes are consecutive cells at one energy, not the energies of one cell.
    layers
        The blocks at time t are ``layers[t]:layers[t + 1] - 1``.
    site
        The site of each block's first lane, in a table whose rows are `padded`.
    first_bundle
        The bundles out of block b are ``first_bundle[b]:first_bundle[b + 1]``.
    target
        The slot that each bundle's first lane leads to.
    starts
        The slots of the states at time 1.
    """

    across: bool
    layers: Integers
    site: Integers
    first_bundle: Integers
    target: Integers
    starts: Integers


def padded(cells: int) -> int:
    """Return the length of a table's row, which is filled up to whole blocks."""
    return -(-cells // WIDTH) * WIDTH


def pack(graph: StateGraph) -> tuple[Packed, Integers]:
    """Pack a graph the tighter way; also return each arc's place, ``bundle * WIDTH + lane``."""
    if graph.energy is None:
        return _pack(graph, across=True)
    by_energy = _pack(graph, across=False)
    if graph.arcs > WELL_FILLED * WIDTH * len(by_energy[0].target):
        return by_energy
    return min(by_energy, _pack(graph, across=True), key=lambda packing: len(packing[0].target))


def _pack(graph: StateGraph, across: bool) -> tuple[Packed, Integers]:
    time, cell = np.divmod(graph.site, graph.cells)
    order = np.arange(graph.states)
    if across:
        energy = np.zeros_like(time) if graph.energy is None else graph.energy
        order = np.lexsort((energy, time))
        lane = cell[order] % WIDTH
        new_block = np.diff(graph.site[order] - lane, prepend=-1) != 0
        new_block |= np.diff(energy[order], prepend=-1) != 0
    else:
        new_site = np.diff(graph.site, prepend=-1) > 0
        lane = (order - np.flatnonzero(new_site)[np.cumsum(new_site) - 1]) % WIDTH
        new_block = lane == 0
    block = np.cumsum(new_block) + time
    slot = np.empty_like(block)
    slot[order] = block * WIDTH + lane
    site = np.zeros(block[-1] + 2, dtype=np.uint32)
    site[block] = (time * padded(graph.cells) + cell)[order] - lane * across
    first_bundle, target, place = _bundle(order, slot, graph.first_arc, graph.head, len(site))
    layers = np.append(block[graph.layers[:-1]], len(site))
    return Packed(across, layers, site, first_bundle, target, slot[: graph.starts].copy()), place


@compiled
def _bundle(
    order: Integers, slot: Integers, first_arc: Integers, head: Integers, blocks: int
) -> tuple[Integers, Integers, Integers]:
    first_bundle = np.zeros(blocks + 1, dtype=np.uint32)
    target = np.empty(len(head), dtype=np.uint32)
    place = np.empty(len(head), dtype=np.int32)
    latest = np.full(blocks * WIDTH, -1, dtype=np.int32)
    count = block = 0
    for state in order:
        while block < slot[state] // WIDTH:
            block += 1
            first_bundle[block] = count
        lane = slot[state] % WIDTH
        for arc in range(first_arc[state], first_arc[state + 1]):
            aim = slot[head[arc]] - lane
            if latest[aim] < first_bundle[block]:
                latest[aim], target[count] = count, aim
                count += 1
            place[arc] = latest[aim] * WIDTH + lane
    for later in range(block + 1, blocks + 1):
        first_bundle[later] = count
    return first_bundle, target[:count], place
