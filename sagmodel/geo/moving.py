"""Move or resize the map of a game with a place. What is marked stays where it is on the earth."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.errors import counted
from sagmodel.geo.coast import obstacles_of, terrain_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import (
    USUAL_REACH,
    cell_numbers,
    layout_fields,
    natural_obstacles,
    nearest_open,
)
from sagmodel.scenario import CELL_LISTS, Scenario
from sagmodel.scenario._chance import Current, MarkovChain, Tracks
from sagmodel.scenario.edits._chance_fields import (
    USUAL_WALK,
    renumbered_drops,
    scaled_current,
)
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.edits.fitting import renumbering
from sagmodel.scenario.kinds import kind_field
from sagmodel.scenario.place import FARTHEST_KM
from sagmodel.scenario.spaces import Grid, Hex

ROUND_SIZES_KM = [
    float(f"{figures}e{power}")
    for power in range(-2, 3)
    for figures in (1, 1.2, 1.6, 2, 2.4, 3.2, 4, 6, 8)
]

LEAST_EFFICIENCY = "New cells get the least efficiency of the old ones, to be on the safe side."

NOTICEABLE_LOSS = 0.005

NUDGE = 1e-6
"""A point on a border between cells is moved so far, so that rounding does not pick the side."""

FILLED = 0.85
"""What a map is put around fills this share of its width or height."""


def with_new_land(before: Draft, after: Draft) -> tuple[Draft, list[str]]:
    """Fill the cells that a map never had before: with the coast, and the least efficiency."""
    scenario = after.scenario
    is_new = np.ones(scenario.cells, dtype=bool)
    for entry in before.entries["obstacles"]:
        if isinstance(entry.frame.space, Grid | Hex):
            is_new &= ~scenario.mask(renumbering(entry.frame.space, scenario.space).values())
    if not is_new.any():
        return after, []
    natural = obstacles_of(Lattice.of(scenario), terrain_of(before.scenario))
    obstacles = cell_numbers(scenario.mask(scenario.obstacles) | (is_new & natural))
    efficiencies = {
        kind_field(number, "efficiency"): np.where(
            is_new, np.min(old.efficiency), new.efficiency
        ).tolist()
        for number, (old, new) in enumerate(zip(before.scenario.kinds, scenario.kinds, strict=True))
        if isinstance(new.efficiency, tuple)
    }
    return after.edit(obstacles=obstacles, **efficiencies)[0], [
        LEAST_EFFICIENCY
    ] if efficiencies else []


def lattice_around(middle: Position, width_km: float, height_km: float, like: Lattice) -> Lattice:
    """Return a lattice with as many cells as another, which holds a rectangle with a margin."""
    across, down = like.centres.max(axis=0) * FILLED + 0.5
    needed = max(width_km / across, height_km / down)
    largest = 2 * FARTHEST_KM / np.hypot(like.rows, like.columns)
    fitting = [km for km in ROUND_SIZES_KM if km < largest]
    is_a_point = needed < 0.001
    cell_km = like.cell_km if is_a_point else next((k for k in fitting if k >= needed), fitting[-1])
    return replace(like, middle=middle, cell_km=cell_km)


@dataclass(frozen=True)
class _Carrier:
    """Carries cells from one lattice to another by their positions.

    Attributes
    ----------
    source
        The old cell under each new centre, or −1.
    points
        The old centres on the new board.
    """

    new: Lattice
    source: Integers
    points: Floats

    def covered(self, cells: Iterable[int]) -> Mask:
        """Mark the new cells whose centres lie in some old ones, counted from 1."""
        return np.isin(self.source + 1, list(cells))

    def cells(self, cells: Iterable[int]) -> list[int]:
        """Return the new cells in the place of some old ones."""
        under = self.new.cells_at(self.points[np.array(list(cells), dtype=int) - 1]) + 1
        if len(under) == 1 and under[0]:  # One cell stands for a point, and stays one.
            return [int(under[0])]
        return sorted({*cell_numbers(self.covered(cells)), *under[under > 0].tolist()})

    def open_cells(self, cells: Iterable[int], obstacles: Mask) -> list[int]:
        """Return those that are open. If all have run aground, return the nearest open one."""
        new = self.cells(cells)
        afloat = [cell for cell in new if not obstacles[cell - 1]]
        if new and not afloat:
            return [nearest_open(self.new, obstacles, self.new.centres[new[0] - 1])]
        return afloat

    def numbers(self) -> dict[int, int]:
        """Map each old cell whose centre is on the new map to the cell there, both from 1."""
        under = (self.new.cells_at(self.points) + 1).tolist()
        return {old: new for old, new in enumerate(under, start=1) if new}

    def scattered(self, cells: Integers, obstacles: Mask) -> Integers:
        """Move each of some old cells, from 1, to a random open one inside it; 0 stays 0.

        At the old centres, tracks would be far easier to find on a finer map than they really are.
        """
        owner = np.where(obstacles, -1, self.source) + 1
        by_owner, count = (
            np.argsort(owner, kind="stable"),
            np.bincount(owner, minlength=len(self.points) + 1),
        )
        choice = (np.random.default_rng(0).random(cells.shape) * count[cells]).astype(int)
        inside = (
            by_owner[np.minimum((np.cumsum(count) - count)[cells] + choice, len(owner) - 1)] + 1
        )
        under = np.append(0, self.new.cells_at(self.points) + 1)
        return np.asarray(np.where((cells > 0) & (count[cells] > 0), inside, under[cells]))

    def weights(self, weights: Floats) -> Floats:
        """Share each old cell's weight among the new centres in it, or else the cell there."""
        is_covered, under = self.source >= 0, self.new.cells_at(self.points)
        inside = np.bincount(self.source[is_covered], minlength=len(weights))
        shared = np.where(is_covered, (weights / np.maximum(inside, 1))[self.source], 0)
        is_small = (inside == 0) & (under >= 0)
        return np.asarray(shared + np.bincount(under[is_small], weights[is_small], len(shared)))

    def efficiency(self, values: Any) -> Any:
        """Return an efficiency for the new cells. Those beyond the old map get the least."""
        if not isinstance(values, list):
            return values
        if (self.source < 0).all():
            return 1
        return np.where(
            self.source < 0, np.min(values), np.array(values)[..., self.source]
        ).tolist()


def _carry_chance(
    old: Scenario, fields: dict[str, Any], carry: _Carrier, obstacles: Mask
) -> list[str]:
    """Put the prior, the drift and the earlier drops on the new lattice, and remark on any loss."""
    number, remarks = carry.numbers(), []
    if old.prior:
        prior = carry.weights(np.array(old.prior)) * ~obstacles
        fields["prior"] = [float(f"{weight:.4g}") for weight in prior] if prior.any() else None
        fields["start_cells"] = cell_numbers(prior > 0) or fields["start_cells"]
        if (lost := 1 - prior.sum() / sum(old.prior)) > NOTICEABLE_LOSS:
            remarks.append(f"Of the probability map, {lost:.0%} fell off the map or onto land.")
    if isinstance(old.drift, Current):
        fields["drift"] = scaled_current(old.drift, carry.new.cell_km / Lattice.of(old).cell_km)
    elif isinstance(old.drift, Tracks):
        fields["drift"]["tracks"] = carry.scattered(np.array(old.drift.tracks), obstacles).tolist()
        remarks.append(
            "The tracks were only known to within the old cells, so they are scattered over those. "
            "Load their file again to get them as they are."
        )
    elif isinstance(old.drift, MarkovChain):
        fields["drift"] = USUAL_WALK
        remarks.append("The drift's moves were for the old cells, so the target wanders instead.")
    fields["dropped"] = renumbered_drops(fields.get("dropped", ()), number, old.horizon)
    if lost_drops := len(old.dropped) - len(fields["dropped"]):
        remarks.append(f"Off the map, and so removed: {counted(lost_drops, 'earlier drop')}.")
    return remarks


def moved(scenario: Scenario, new: Lattice, terrain: str) -> tuple[Scenario, list[str]]:
    """Put a game on another lattice. What is marked keeps its position on the earth."""
    old, old_terrain, fields = Lattice.of(scenario), terrain_of(scenario), scenario.to_dict(True)
    if (old, old_terrain) == (new, terrain):
        return scenario, []
    if fields["space"]["reach"] == USUAL_REACH[old.kind]:
        fields["space"]["reach"] = USUAL_REACH[new.kind]
    layout = layout_fields(new, fields["space"], fields["place"])
    Scenario(**layout, horizon=scenario.horizon, start_cells=[1])  # It refuses a bad size.
    source = old.cells_at(old.to_board(new.to_degrees(new.centres)) + NUDGE)
    carry = _Carrier(new, source, new.to_board(old.to_degrees(old.centres)) + NUDGE)
    added = cell_numbers(scenario.mask(scenario.obstacles) & ~obstacles_of(old, old_terrain))
    obstacles = natural_obstacles(new, terrain) | carry.covered(added)
    fields |= layout | {"obstacles": cell_numbers(obstacles)}
    fields |= {name: carry.open_cells(fields[name], obstacles) for name in CELL_LISTS}
    for closure in fields["closures"]:
        closure["cells"] = carry.cells(closure["cells"])
    fields["closures"] = [closure for closure in fields["closures"] if closure["cells"]]
    has_gaps = False
    for kind in (fields, *fields["extra_sensors"]):
        has_gaps |= isinstance(kind["efficiency"], list) and bool((source < 0).any())
        kind["no_drop"] = carry.cells(kind["no_drop"])
        kind["efficiency"] = carry.efficiency(kind["efficiency"])
    names = (*CELL_LISTS[1:], "no_drop", "closures")
    remarks = [
        f"The {'no-drop cells' if name == 'no_drop' else name} fell off the map."
        for name in names
        if getattr(scenario, name) and not fields[name]
    ]
    if has_gaps:
        is_far = (source < 0).all()
        remarks.append("The efficiency is 1 again, everywhere." if is_far else LEAST_EFFICIENCY)
    remarks += _carry_chance(scenario, fields, carry, obstacles)
    if not fields["start_cells"]:
        fields["start_cells"] = [nearest_open(new, obstacles, new.centres.max(axis=0) / 2)]
        remarks.append("The target now starts in the open cell nearest the middle.")
    return Scenario.from_dict(fields), remarks
