"""Channels that are really open, but that the cells close because most of each is land.

The true water of each cell falls into regions. A channel is a chain of touching regions through
obstacles, between open cells that the map joins only by a long way round, or not at all. For a
target on land the same finds the isthmuses.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sagmodel._util.arrays import Integers, Mask
from sagmodel.errors import listed
from sagmodel.geo._regions import regions_of
from sagmodel.geo.coast import obstacles_of, terrain_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import MissingLibraryError
from sagmodel.scenario import Scenario

LEAST_SEA = 4
"""Fewer open cells together are a pond, to which no channel is worth opening."""

DETOUR_FACTOR, DETOUR_STEPS = 3, 6
"""A way round is long if it takes so many times the channel's steps, and so many more."""


class Channel(NamedTuple):
    """The obstacles to remove, counted from 1, and the position of the middle one."""

    cells: tuple[int, ...]
    position: Position


def closed_channels(scenario: Scenario) -> tuple[Channel, ...]:
    """Return the channels that a game's obstacles close, the shortest first."""
    lattice, terrain = Lattice.of(scenario), terrain_of(scenario)
    return _channels(lattice, terrain, scenario.obstacles, scenario.start_cells)


def opened(scenario: Scenario) -> list[int]:
    """Return a game's obstacles without those that close a channel."""
    cleared = {cell for channel in closed_channels(scenario) for cell in channel.cells}
    return [cell for cell in scenario.obstacles if cell not in cleared]


def channel_warning(scenario: Scenario) -> str:
    """Say which channels the cells close, if there are any and this machine can tell."""
    try:
        channels = closed_channels(scenario) if scenario.place else ()
    except MissingLibraryError:
        channels = ()
    if not channels:
        return ""
    noun = "channel" if terrain_of(scenario) == "sea" else "land bridge"
    what = f"{noun}s that are" if channels[1:] else f"a {noun} that is"
    return (
        f"The cells close {what} really open, near {listed(c.position for c in channels)}. A "
        "real target could go that way, so the real detection probability may be lower."
    )


@lru_cache(maxsize=16)
def _channels(
    lattice: Lattice, terrain: str, obstacles: tuple[int, ...], starts: tuple[int, ...]
) -> tuple[Channel, ...]:
    from scipy.sparse.csgraph import connected_components, dijkstra

    is_open = ~np.isin(np.arange(lattice.space.size) + 1, obstacles)
    natural = obstacles_of(lattice, terrain) & ~is_open
    if not (natural.any() and is_open.any()):
        return ()
    moves = lattice.space.timetable()(1)

    def open_moves() -> Any:
        ends = moves.where(is_open[moves.origin] & is_open[moves.destination])
        return _graph(len(is_open), ends.origin, ends.destination, np.ones(len(ends.origin)))

    graph, found = open_moves(), []
    sea = connected_components(graph, directed=False)[1]
    has_start = np.isin(sea, sea[np.array(starts) - 1])
    is_sea = is_open & ((np.bincount(sea)[sea] >= LEAST_SEA) | has_start)
    for chain in _chains(lattice, terrain, is_sea, natural, is_open):
        longest = DETOUR_FACTOR * len(chain) + DETOUR_STEPS
        if np.isinf(dijkstra(graph, indices=chain[0], limit=longest)[chain[-1]]):
            cells = [cell for cell in dict.fromkeys(chain) if not is_open[cell]]
            position = lattice.position_of(cells[len(cells) // 2])
            found.append(Channel(tuple(sorted(cell + 1 for cell in cells)), position))
            is_open[cells] = True
            graph = open_moves()
    return tuple(found)


def _chains(
    lattice: Lattice, terrain: str, is_sea: Mask, natural: Mask, is_open: Mask
) -> list[list[int]]:
    """List the shortest ways by water from one cell of a sea to another, through obstacles."""
    from scipy.sparse.csgraph import dijkstra

    regions = regions_of(lattice, terrain, natural | is_open)
    cell, largest, (one, other) = regions.cell, regions.largest(), regions.touching()
    sources = largest[is_sea[cell[largest]]]
    if not len(sources):
        return []
    # Of two ways that open as many cells, that with more water is the true channel.
    cost = np.where(natural[cell], 1.5 - regions.share, 0.01)
    graph = _graph(len(cell), one, other, cost[other])
    distance, before, source = dijkstra(
        graph, indices=sources, min_only=True, return_predecessors=True
    )

    def way_to(region: int) -> list[int]:
        way = [region]
        while before[way[-1]] >= 0:
            way.append(before[way[-1]])
        return list(cell[way[::-1]].tolist())

    length = distance[one] + distance[other]
    meetings = np.flatnonzero((source[one] < source[other]) & np.isfinite(length) & (length >= 0.4))
    order = meetings[np.argsort(length[meetings], kind="stable")]
    chains = (way_to(one[at]) + way_to(other[at])[::-1] for at in order)
    return [chain for chain in chains if natural[chain].any()]


def _graph(size: int, origin: Integers, destination: Integers, cost: Any) -> Any:
    from scipy import sparse

    return sparse.csr_array(
        (cost, (origin.astype(np.int32), destination.astype(np.int32))), (size, size)
    )
