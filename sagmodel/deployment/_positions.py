"""Sensors at a real place go where they can work, and are credited with what they do from there."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask, ratio
from sagmodel.game import Game, Sensor
from sagmodel.geo._discs import Discs, discs_of, has_discs
from sagmodel.geo._drop_points import drop_points
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.libraries import MissingLibraryError
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import ROUNDING

POINTS_IN_A_CELL = 16
"""A line of sight is checked for obstacles at so many points for each cell of its length."""


def points_for_drops(scenario: Scenario) -> Floats:
    """Return each cell's point on the board, or its centre if this machine has no coastline."""
    try:
        return drop_points(scenario)
    except MissingLibraryError:
        return Lattice.of(scenario).centres


def discs_for_drops(scenario: Scenario) -> Discs | None:
    """Return where the first kind of sensor goes, if the game was made for a real search."""
    try:
        return discs_of(scenario) if has_discs(scenario) else None
    except MissingLibraryError:
        return None


def position_remark(scenario: Scenario, is_used: Mask) -> str:
    """Say so if the drops in some of the used cells are not at their centres, or went unchecked."""
    if discs_for_drops(scenario):
        return ""
    try:
        points = drop_points(scenario)
    except MissingLibraryError:
        return "No coastline is installed, so check that each position is one where a sensor works."
    if (points == Lattice.of(scenario).centres)[is_used].all():
        return ""
    return (
        "Where a cell's centre is on the wrong side of the shore, or close to it, the list gives "
        "another point in that cell. The guarantee is for the positions in the list."
    )


def at_real_positions(scenario: Scenario, game: Game) -> Game:
    """Return the game with no drops where no sensor works, and footprints from the true points.

    It is the same object if that changes nothing. No sensor gains, so the given game's upper bound
    holds for this one.
    """
    if scenario.place is None:
        return game
    if discs := discs_for_drops(scenario):
        first, *others = game.sensors
        others = _on_the_water(scenario, game)[1:] if others else []
        return game.with_sensors([_within_range(first, discs, scenario.evades < 1), *others])
    sensors = _on_the_water(scenario, game)
    is_same = all(new is old for new, old in zip(sensors, game.sensors, strict=True))
    return game if is_same else game.with_sensors(sensors)


def _within_range(sensor: Sensor, discs: Discs, keeps_life: bool) -> Sensor:
    """Credit a real search's sensor with the cells that it covers whole, and its own by chance.

    A buoy that was put down by lot, and has missed a target, may miss it again for certain. So its
    chance counts once: shared among its looks if it `keeps_life`, and else at its first.
    """
    chances, cells = discs.chances(), len(discs.is_open)
    pairs = (sparse.eye_array(cells) if sensor.footprint is None else sensor.footprint).tocoo()
    with np.errstate(divide="ignore"):
        own = ratio(-np.log1p(-chances), np.full(cells, sensor.efficiency.max()), otherwise=1.0)
    own /= max(sensor.lasting.sum(axis=1).max(), 1) if keeps_life else 1
    is_own, is_covered = pairs.row == pairs.col, discs.covers(pairs.row, pairs.col)
    weights = np.where(is_own, np.minimum(pairs.data, own[pairs.row]), pairs.data * is_covered)
    footprint = sparse.csr_array((weights, (pairs.row, pairs.col)), pairs.shape)
    footprint.eliminate_zeros()
    looks_once = ((chances > 0) & (chances < 1)).any() and not keeps_life
    return replace(
        sensor,
        footprint=footprint,
        lasting=np.diag(np.diag(sensor.lasting)) if looks_once else sensor.lasting,
        may_drop=(chances > 0) & (True if sensor.may_drop is None else sensor.may_drop),
    )


def _on_the_water(scenario: Scenario, game: Game) -> list[Sensor]:
    """Return the kinds of sensor as they work from `drop_points`."""
    points, sensors = points_for_drops(scenario), list(game.sensors)
    is_dry = np.isnan(points[:, 0])
    is_moved = (points != Lattice.of(scenario).centres).any(axis=1) & ~is_dry
    for number, (kind, sensor) in enumerate(zip(scenario.kinds, game.sensors, strict=True)):
        if is_dry.any():
            may_drop = ~is_dry if sensor.may_drop is None else sensor.may_drop & ~is_dry
            sensors[number] = replace(sensors[number], may_drop=may_drop)
        if is_moved.any() and sensor.footprint is not None:
            footprint = _moved_footprint(scenario, kind.footprint, sensor.footprint, is_moved)
            sensors[number] = replace(sensors[number], footprint=footprint)
    return sensors


def _moved_footprint(
    scenario: Scenario, weights: tuple[float, ...], footprint: sparse.csr_array, is_moved: Mask
) -> sparse.csr_array:
    """Lower the weight in each cell that a moved sensor is farther from, or cannot see."""
    lattice, points, pairs = Lattice.of(scenario), drop_points(scenario), footprint.tocoo()
    at = np.flatnonzero(is_moved[pairs.row] & (pairs.row != pairs.col))
    origin, other = pairs.row[at], pairs.col[at]
    (row, column), (to_row, to_column) = (np.divmod(c, lattice.columns) for c in (origin, other))
    distance = lattice.space.distance(row, to_row - row, to_column - column)
    sight = lattice.centres[other] - points[origin]
    length = np.linalg.norm(sight, axis=1)
    # On hexagons the distance counts steps, so it grows by what the straight line has grown.
    growth = length - np.linalg.norm(lattice.centres[other] - lattice.centres[origin], axis=1)
    moved_distance = distance + growth
    padded = np.array([*weights, 0.0])
    ring = np.minimum(np.ceil(moved_distance - ROUNDING).astype(int), len(weights))
    is_obstacle = np.append(scenario.mask(scenario.obstacles), False)
    is_hidden = np.zeros(len(at), dtype=bool)
    for share in np.linspace(0, 1, int(POINTS_IN_A_CELL * length.max(initial=0)) + 2):
        is_hidden |= is_obstacle[lattice.cells_at(points[origin] + share * sight)]
    data = pairs.data.copy()
    data[at] = np.minimum(data[at], padded[ring]) * ~is_hidden
    return sparse.csr_array(
        (data[data > 0], (pairs.row[data > 0], pairs.col[data > 0])), pairs.shape
    )
