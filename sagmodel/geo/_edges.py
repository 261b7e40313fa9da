"""The edge of a real place's map, which is a wall in the game and none on the earth.

The target is followed on the map with one more ring of cells around it. If it can get into an open
cell of that ring, the edge holds it in. If it cannot, a larger map would give it no new path.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from sagmodel._util.arrays import Integers, Mask
from sagmodel.errors import LimitError, ScenarioError
from sagmodel.game.energy import after_move, refuelled
from sagmodel.geo.coast import obstacles_of, terrain_of
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import MissingLibraryError
from sagmodel.geo.moving import LEAST_EFFICIENCY
from sagmodel.geo.places import cell_numbers
from sagmodel.scenario import CELL_LISTS, Scenario
from sagmodel.scenario._chance import RandomWalk
from sagmodel.scenario.edits._chance_fields import renumbered_drift, renumbered_drops
from sagmodel.scenario.spaces import ROUNDING, Grid, Hex, Timetable

EDGE_WARNING = (
    "The map's edge holds the target in. A real one could leave the map, so the real chance of "
    "detection may be much lower than it is in this game."
)
TOO_LARGE = (
    "The map cannot be made large enough for this target. Use larger cells, a slower target or a "
    "shorter search."
)


@dataclass(frozen=True)
class _Bordered:
    """A game's map with further `rows` above and below it, and `columns` on either side.

    The middle stays, and with it each cell's position on the earth.
    """

    scenario: Scenario
    rows: int
    columns: int

    @classmethod
    def around(cls, scenario: Scenario, rows: int, columns: int) -> "_Bordered":
        """Add at least so many. Rows of hexagons come in pairs, as every second one is shifted."""
        return cls(scenario, rows + rows % 2 * (scenario.space.kind == "hex"), columns)

    @cached_property
    def lattice(self) -> Lattice:
        old = Lattice.of(self.scenario)
        return replace(old, rows=old.rows + 2 * self.rows, columns=old.columns + 2 * self.columns)

    @cached_property
    def space(self) -> Grid | Hex:
        """The cells, with the game's own reach and costs."""
        size = {"rows": self.lattice.rows, "columns": self.lattice.columns}
        return self.lattice.space.model_copy(update=dict(self.scenario.space) | size)

    @cached_property
    def old_cells(self) -> Integers:
        """The number here, from 0, of each of the game's own cells."""
        row, column = np.divmod(np.arange(self.scenario.cells), self.scenario.value_of("columns"))
        return np.asarray((row + self.rows) * self.lattice.columns + column + self.columns)

    def carried(self, values: Any, elsewhere: Any) -> Any:
        """Lay out values by the game's own cells, in the last axis, on the larger map."""
        larger = np.full((*np.shape(values)[:-1], self.space.size), elsewhere)
        larger[..., self.old_cells] = values
        return larger

    @cached_property
    def obstacles(self) -> Mask:
        """The game's own obstacles, and in the new cells those of the coast."""
        try:
            obstacles = obstacles_of(self.lattice, terrain_of(self.scenario))
        except MissingLibraryError:
            obstacles = np.zeros(self.space.size, dtype=bool)
        obstacles[self.old_cells] = self.scenario.mask(self.scenario.obstacles)
        return obstacles

    def timetable(self) -> Timetable:
        """Return the game's own rules of motion, on the larger map."""
        larger = {"space": self.space, "obstacles": tuple(cell_numbers(self.obstacles))}
        return self.scenario.model_copy(update=larger).timetable()

    def visited(self) -> Iterator[Mask]:
        """Mark, for each time from 2 on, the cells where the target could be and want to be.

        More energy never hurts, so it is enough to know the most with which it can be in each cell.
        """
        scenario, timetable = self.scenario, self.timetable()
        if _wanders(scenario):  # It goes wherever a move leads, whatever its energy and goals.
            free = {"energy": None, "goals": (), "shelters": (), "drift": None, "evades": 1.0}
            yield from replace(self, scenario=scenario.model_copy(update=free)).visited()
            return
        closed = self.carried(scenario.closed(), False)
        steps_to_goal, is_home = self._steps_to_goal(), self.carried(_homes(scenario), False)
        is_start = self.carried(scenario.mask(scenario.start_cells), False) & ~closed[0]
        energy = np.where(is_start, float(scenario.energy or 0), -np.inf)
        for time in range(1, scenario.horizon):
            own = np.arange(scenario.cells)
            energy[self.old_cells] = refuelled(scenario, own, energy[self.old_cells])
            energy[is_home] = -np.inf
            moves = timetable(time)
            left = after_move(energy[moves.origin], moves.cost * (scenario.energy is not None))
            energy = np.full(self.space.size, -np.inf)
            np.maximum.at(energy, moves.destination[left >= 0], left[left >= 0])
            energy[closed[time] | (time + steps_to_goal >= scenario.horizon)] = -np.inf
            yield energy >= 0

    def _steps_to_goal(self) -> Integers:
        """Return the least steps from each cell to a goal, were there no land in the way."""
        from scipy.spatial import KDTree

        if not self.scenario.goals:
            return np.zeros(self.space.size, dtype=int)
        centres = self.lattice.centres
        goals = centres[self.old_cells[np.array(self.scenario.goals) - 1]]
        # The longest move along each axis, and in all: each gives a bound.
        reach = max(self.space.reach, 1.0) + ROUNDING
        along_an_axis = KDTree(goals).query(centres, p=np.inf)[0] / np.floor(reach)
        straight = KDTree(goals).query(centres)[0] / reach
        return np.asarray(np.ceil(np.maximum(along_an_axis, straight) - 1e-6), dtype=int)

    def needed_border(self) -> tuple[int, int]:
        """Return how many of the new rows and columns on a side the target can get into."""
        is_visited = np.zeros(self.space.size, dtype=bool)
        for cells in self.visited():
            is_visited |= cells
        row, column = np.divmod(np.flatnonzero(is_visited), self.lattice.columns)
        from_top = np.minimum(row, self.lattice.rows - 1 - row)
        from_side = np.minimum(column, self.lattice.columns - 1 - column)
        return (
            int((self.rows - from_top).max(initial=0)),
            int((self.columns - from_side).max(initial=0)),
        )

    def game(self) -> Scenario:
        """Return the game on the larger map. New cells get each time's least efficiency."""
        size = {"rows": self.lattice.rows, "columns": self.lattice.columns}
        fields = self.scenario.to_dict(True)
        fields |= {"space": fields["space"] | size, "obstacles": cell_numbers(self.obstacles)}

        def renumbered(cells: list[int]) -> list[int]:
            return [int(self.old_cells[cell - 1]) + 1 for cell in cells]

        fields |= {name: renumbered(fields[name]) for name in CELL_LISTS}
        for closure in fields["closures"]:
            closure["cells"] = renumbered(closure["cells"])
        for kind in (fields, *fields["extra_sensors"]):
            kind["no_drop"] = renumbered(kind["no_drop"])
            if isinstance(kind["efficiency"], list):
                values = np.array(kind["efficiency"], dtype=float)
                least = values.min(axis=-1, keepdims=True)
                kind["efficiency"] = self.carried(values, least).tolist()
        number = dict(enumerate((self.old_cells + 1).tolist(), start=1))
        if fields.get("prior"):
            fields["prior"] = self.carried(fields["prior"], 0.0).tolist()
        if fields.get("drift"):
            fields["drift"] = renumbered_drift(fields["drift"], number, fields["horizon"])
        fields["dropped"] = renumbered_drops(fields.get("dropped", ()), number, fields["horizon"])
        return Scenario.from_dict(fields)

    def is_allowed(self) -> bool:
        """Tell whether the larger map, with a ring around it, is within the limits on size."""
        scenario, size = self.scenario, {"rows": self.lattice.rows, "columns": self.lattice.columns}
        kinds = [{"name": kind.name} for kind in scenario.extra_sensors]
        try:
            bare = Scenario(
                space=dict(scenario.space) | size,
                horizon=scenario.horizon,
                start_cells=[1],
                extra_sensors=kinds,
                place=scenario.place,
            )
            _Bordered.around(bare, 1, 1).space.timetable()
        except ScenarioError:
            return False
        return True


def _wanders(scenario: Scenario) -> bool:
    """Tell whether the target may walk at random. Any other drift is lost past the edge."""
    return (
        isinstance(scenario.drift, RandomWalk) and scenario.evades < 1 and scenario.drift.stay < 1
    )


def _homes(scenario: Scenario) -> Mask:
    """Mark the cells where the target can stay unseen to the end, and so has no reason to leave."""
    may_end = scenario.mask(scenario.goals) if scenario.goals else True
    return np.asarray(scenario.mask(scenario.safe_cells) & may_end & ~scenario.closed().any(axis=0))


@lru_cache(maxsize=32)
def is_held_in(scenario: Scenario) -> bool:
    """Tell whether the target of a game with a place could leave the map, were it let."""
    if scenario.place is None or not (scenario.evades > 0 or _wanders(scenario)):
        return False
    ringed = _Bordered.around(scenario, 1, 1)
    is_beyond = ringed.carried(np.zeros(scenario.cells, dtype=bool), True)
    try:
        return any((cells & is_beyond).any() for cells in ringed.visited())
    except LimitError:  # It has so many moves that it crosses the map in a few steps.
        return True


def edge_warning(scenario: Scenario) -> str:
    """Say so if the map's edge holds the target in."""
    return EDGE_WARNING if is_held_in(scenario) else ""


def enlarged(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Add cells around a place's map until its edge no longer holds the target in.

    The cells that it has stay as they are. Return the game, and remarks on the change.

    Raises
    ------
    LimitError
        If a map that is large enough would pass the limits on size.
    """
    Lattice.of(scenario)  # It refuses a game with no place.
    larger = scenario
    # Once is usually enough, but a cell that is about half land can differ between two maps.
    while is_held_in(larger):
        border = _largest_useful_border(larger).needed_border()
        bordered = _Bordered.around(larger, *(border if any(border) else (1, 1)))
        if not bordered.is_allowed():
            raise LimitError(f"place: {TOO_LARGE}")
        larger = bordered.game()
    if larger is scenario:
        return scenario, []
    lattice = Lattice.of(larger)
    remarks = [
        f"The map now has {lattice.rows} rows and {lattice.columns} columns, and its edge no "
        "longer holds the target in."
    ]
    if any(isinstance(kind.efficiency, tuple) for kind in scenario.kinds):
        remarks.append(LEAST_EFFICIENCY)
    if scenario.goals or scenario.shelters or any(kind.no_drop for kind in scenario.kinds):
        remarks.append("Goals, shelters and no-drop zones do not reach into the new cells.")
    return larger, remarks


def _largest_useful_border(scenario: Scenario) -> _Bordered:
    """Return a border as wide as the target can travel, or else a narrower one that is allowed."""
    width = int(min(scenario.value_of("reach") + ROUNDING, 100)) * (scenario.horizon - 1)
    while width > 1 and not _Bordered.around(scenario, width, width).is_allowed():
        width = width * 3 // 4
    if not (bordered := _Bordered.around(scenario, width, width)).is_allowed():
        raise LimitError(f"place: {TOO_LARGE}")
    return bordered
