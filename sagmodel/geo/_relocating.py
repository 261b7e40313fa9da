"""What a game takes along when it gets a place, or when its place is corrected."""

from typing import Any

from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import nearest_open
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Current, RandomWalk, Tracks
from sagmodel.scenario.edits.draft import flat_fields
from sagmodel.scenario.kinds import KIND_FIELDS
from sagmodel.scenario.presets import DEFAULT, preset

TARGET_FIELDS = ("energy", "reach", "cost_exponent")
"""The paper's values for these suit a line of cells, so only other values are taken along."""


def with_settings_of(old: Scenario, new: Scenario) -> Scenario:
    """Give a new game all the old one's settings that do not name cells."""
    fields, papers = flat_fields(old), flat_fields(preset(DEFAULT))

    def sensor(kind: dict[str, Any]) -> dict[str, Any]:
        by_cell = {"no_drop", *(["efficiency"] if isinstance(kind["efficiency"], list) else [])}
        return {name: kind[name] for name in KIND_FIELDS if name not in by_cell}

    target = {
        name: fields[name]
        for name in TARGET_FIELDS
        if fields.get(name, papers[name]) != papers[name]
    }
    further = [{"name": kind["name"]} | sensor(kind) for kind in fields["extra_sensors"]]
    if isinstance(old.drift, RandomWalk | Current):
        target |= {"drift": old.drift, "evades": old.evades}
    return new.replace(
        horizon=old.horizon, refuel=old.refuel, extra_sensors=further, **sensor(fields), **target
    )


def middle_start(scenario: Scenario) -> tuple[int]:
    """Return the start cells of a target that sets out from the middle of a place's map."""
    lattice, obstacles = Lattice.of(scenario), scenario.mask(scenario.obstacles)
    return (nearest_open(lattice, obstacles, lattice.centres.max(axis=0) / 2),)


def with_start_following(old: Scenario, new: Scenario) -> tuple[Scenario, list[str]]:
    """Move a start in the middle along with the map's middle. Say so if another start stays."""
    if Lattice.of(old).middle == Lattice.of(new).middle or new.start_cells == middle_start(new):
        return new, []
    if old.prior or (isinstance(old.drift, Tracks) and old.evades == 0):
        return new, ["The target's likely starts stay where they are on the earth."]
    if old.start_cells == middle_start(old):
        said = "The target's start moved with the map, to the open cell nearest the middle."
        return new.replace(start_cells=middle_start(new)), [said]
    return new, [
        "The target's start was not in the middle, so it stays where it is on the earth. "
        "“Start in the middle” on the Real place tab moves it."
    ]
