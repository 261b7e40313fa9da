"""Put the visitor's game on the earth, from a typed position or around a file."""

from sagmodel.dashboard.state.settings import Layout
from sagmodel.dashboard.state.visit import Visit
from sagmodel.geo._relocating import with_settings_of
from sagmodel.geo.coast import terrain_of
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import (
    new_game,
)
from sagmodel.scenario.edits.draft import Draft

FIRST_HOURS_FOR_A_KM = 1 / 16
"""A new game's target makes 16 km/h, which is 8.6 knots."""


def layout_of(visit: Visit) -> Layout:
    """Return the game's layout or, until it has a place, the one that it will get."""
    if visit.scenario.place:
        return Layout(Lattice.of(visit.scenario), terrain_of(visit.scenario))
    return visit.settings.place.first_layout


def play_at(visit: Visit, lattice: Lattice, terrain: str) -> None:
    """Move the game's map. A game with no place gets one, and keeps its other settings."""
    if visit.scenario.place:
        visit.move_map(lattice, terrain)
        return
    hours = FIRST_HOURS_FOR_A_KM * lattice.cell_km
    game = new_game(lattice, visit.scenario.horizon, terrain, step_hours=hours)
    game = with_settings_of(visit.scenario, game)
    energy = " The target's energy is unlimited." * (game.energy != visit.scenario.energy)
    visit.settings.place.zoom.set("Region")
    visit.revise(
        Draft.of(game),
        [
            "The game has new cells, and the target starts in the open one nearest the middle. "
            f"The sensors and times are as you had them.{energy} Undo brings the old game back."
        ],
    )
