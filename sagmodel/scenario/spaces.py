"""The five kinds of space: their cells K, moves N(i,t) and costs μ(i,j)."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import Field

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.errors import quoted, unknown
from sagmodel.limits import enforce
from sagmodel.scenario import _cell_layout
from sagmodel.scenario.fields import LARGEST, Amount, Counting, NumberSet, Record, Switch, Whole

ROUNDING = 1e-9
"""Allowed in both reach and cost, so that a diagonal costs 2 and not 3."""


@dataclass(frozen=True)
class Moves:
    """The moves open at one time, sorted by origin and then destination. Cells count from 0."""

    origin: Integers
    destination: Integers
    cost: Floats

    def where(self, keep: Mask | Integers) -> "Moves":
        """Select some of the moves."""
        return Moves(self.origin[keep], self.destination[keep], self.cost[keep])

    def cost_between(self, origin: Integers, destination: Integers) -> Floats:
        """Look up μ(i,j) for moves that are known to be open."""
        keys = (self.origin.astype(np.int64) << 32) + self.destination
        return self.cost[np.searchsorted(keys, (origin.astype(np.int64) << 32) + destination)]


Timetable = Callable[[int], Moves]
"""Gives the moves that are open at a departure time, counted from 1."""


Pairs = tuple[Integers, Integers, Floats]
"""For each of some pairs of cells: the one, the other, both from 0, and their distance."""

SOURCES_AT_ONCE = 200
"""A graph's distances are found from so many cells at a time, so that a refusal comes early."""


class _Measured(Record):
    """A space whose moves and costs follow from a distance."""

    reach: Amount = 1.0
    cost_exponent: Amount = 2.0

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""

    @abstractmethod
    def distance(self, row: Integers, down: Integers, right: Integers) -> Floats:
        """Measure a step `down` and `right` from a cell in `row`."""

    @property
    def size(self) -> int:
        """The number of cells, K."""
        return self.shape[0] * self.shape[1]

    def positions(self) -> Floats:
        """Return x and y for each cell, with neighbours one unit apart and y pointing down."""
        return _cell_layout.squares(*self.shape)

    def timetable(self) -> Timetable:
        """Return the moves, which are the same at all times."""

        def check(count: int) -> None:
            subject = f"space: the game gives the target {count:,} moves between cells"
            enforce("moves", count, subject, "Reduce the reach or the number of cells.")

        origin, destination, distance = self.pairs_within(self.reach, check)
        with np.errstate(over="ignore"):
            cost = np.ceil(np.minimum(distance**self.cost_exponent, 10 * LARGEST) - ROUNDING)
        moves = Moves(origin, destination, np.where(distance > 0, cost, 0.0))
        return lambda time: moves

    def pairs_within(self, radius: float, check: Callable[[int], None]) -> Pairs:
        """List the pairs of cells up to some distance. `check` first gets a bound on the count."""
        rows, columns = self.shape
        down, right = np.mgrid[1 - rows : rows, 1 - columns : columns].reshape(2, -1)
        parities = np.arange(2)[:, None]
        near = (self.distance(parities, down, right) <= radius + ROUNDING).reshape(-1, len(down))
        down, right = down[near.any(axis=0)], right[near.any(axis=0)]
        check(int(((rows - abs(down)) * (columns - abs(right))).sum()))
        row, column = np.divmod(np.arange(self.size), columns)
        to_row, to_column = row[:, None] + down, column[:, None] + right
        origin, step = np.nonzero(
            (to_row >= 0) & (to_row < rows) & (to_column >= 0) & (to_column < columns)
        )
        distance = self.distance(row[origin], down[step], right[step])
        destination, keep = (
            origin + down[step] * columns + right[step],
            distance <= radius + ROUNDING,
        )
        return origin[keep], destination[keep], distance[keep]


class _Chain(_Measured):
    cells: Counting

    @property
    def shape(self) -> tuple[int, int]:
        return 1, self.cells


class _Sheet(_Measured):
    rows: Counting
    columns: Counting

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns


class Line(_Chain):
    """Cells in a row, as in the paper's examples."""

    kind: Literal["line"] = "line"

    def distance(self, row: Integers, down: Integers, right: Integers) -> Floats:
        return np.asarray(np.abs(right), dtype=float)


class Ring(_Chain):
    """Cells in a circle; distance is the shorter way round."""

    kind: Literal["ring"] = "ring"

    def distance(self, row: Integers, down: Integers, right: Integers) -> Floats:
        return np.asarray(np.minimum(np.abs(right), self.cells - np.abs(right)), dtype=float)

    def positions(self) -> Floats:
        return _cell_layout.circle(self.cells)


class Grid(_Sheet):
    """Squares, numbered row by row from the top left; distance is Euclidean."""

    kind: Literal["grid"] = "grid"

    def distance(self, row: Integers, down: Integers, right: Integers) -> Floats:
        return np.asarray(np.hypot(down, right))


class Hex(_Sheet):
    """Hexagons, with every second row half a cell to the right; distance counts steps."""

    kind: Literal["hex"] = "hex"

    def distance(self, row: Integers, down: Integers, right: Integers) -> Floats:
        slant = right - ((row + down) // 2 - row // 2)
        return np.asarray((np.abs(slant) + np.abs(down) + np.abs(slant + down)) / 2)

    def positions(self) -> Floats:
        return _cell_layout.hexagons(*self.shape)


class Move(Record):
    """A one-way move of a graph, open at the departure `times` (default: all)."""

    origin: Counting = Field(alias="from")
    destination: Counting = Field(alias="to")
    cost: Whole
    times: NumberSet | None = None


class Graph(Record):
    """Cells joined by listed moves. Of two like moves that are open, the cheaper counts."""

    kind: Literal["graph"] = "graph"
    cells: Counting
    moves: tuple[Move, ...] = ()
    free_stay: Switch = True

    @property
    def size(self) -> int:
        """The number of cells, K."""
        return self.cells

    def timetable(self) -> Timetable:
        """Return the moves by departure time."""
        rows = [(m.origin - 1, m.destination - 1, float(m.cost), m.times) for m in self.moves]
        rows.sort(key=lambda row: row[:3])
        if self.free_stay:  # After the listed moves, so that a listed stay wins while it is open.
            rows += [(cell, cell, 0.0, None) for cell in range(self.cells)]
            rows.sort(key=lambda row: row[:2])
        table = np.array([row[:3] for row in rows]).reshape(-1, 3)
        every = Moves(table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2])
        always = np.array([row[3] is None for row in rows], dtype=bool)
        timed: dict[int, list[int]] = {}
        for index, row in enumerate(rows):
            for time in row[3] or ():
                timed.setdefault(time, []).append(index)

        def among(extra: list[int]) -> Moves:
            is_open = always.copy()
            is_open[extra] = True
            moves = every.where(is_open)
            return moves.where(
                np.diff(moves.origin * self.cells + moves.destination, prepend=-1) > 0
            )

        usual = among([])
        return lambda time: among(timed[time]) if time in timed else usual

    def pairs_within(self, radius: float, check: Callable[[int], None]) -> Pairs:
        """List the pairs of cells up to some number of moves, in any direction and at any time."""
        from scipy import sparse
        from scipy.sparse.csgraph import dijkstra

        ends = np.array([(m.origin - 1, m.destination - 1) for m in self.moves], dtype=np.int32)
        links = sparse.csr_array((np.ones(len(ends)), ends.reshape(-1, 2).T), (self.cells,) * 2)
        links, parts, count = links + links.T, [], 0
        for first in range(0, self.cells, SOURCES_AT_ONCE):
            sources = np.arange(first, min(first + SOURCES_AT_ONCE, self.cells))
            hops = dijkstra(links, indices=sources, unweighted=True, limit=radius + ROUNDING)
            source, other = np.nonzero(np.isfinite(hops))
            check(count := count + len(source))
            parts.append((sources[source], other, hops[source, other]))
        origin, destination, distance = map(np.concatenate, zip(*parts, strict=True))
        return origin, destination, distance

    def positions(self) -> Floats:
        """Lay the cells out so that distances on the page follow the number of moves."""
        links = ((move.origin - 1, move.destination - 1) for move in self.moves)
        return _cell_layout.network(self.cells, links)


Space = Line | Ring | Grid | Hex | Graph
KINDS: dict[str, type[Space]] = {
    "line": Line,
    "ring": Ring,
    "grid": Grid,
    "hex": Hex,
    "graph": Graph,
}


def read_space(data: Any) -> Space:
    """Validate the ``space`` field as the kind that it names."""
    if isinstance(data, Space):
        return data
    if not isinstance(data, Mapping):
        raise ValueError(f"must be an object with a kind, not {quoted(data)}")
    if "kind" not in data:
        raise ValueError(f"needs a kind, one of {', '.join(KINDS)}")
    if not isinstance(data["kind"], str) or data["kind"] not in KINDS:
        raise ValueError(unknown("kind", data["kind"], KINDS))
    for name in data:
        others = [kind for kind, space in KINDS.items() if name in space.field_names()]
        if others and data["kind"] not in others:
            raise ValueError(
                f"unknown field '{name}' for a {data['kind']}; only a {' or '.join(others)} has "
                "it. Change the kind of space, or leave that field out."
            )
    return KINDS[data["kind"]].model_validate(data)
