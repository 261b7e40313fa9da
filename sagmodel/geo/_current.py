"""A current at a real place: between cells a step, and knots towards a bearing."""

import math
from typing import NamedTuple

from sagmodel.errors import ScenarioError
from sagmodel.scenario._chance import Current
from sagmodel.scenario.fields import amount, argument, finite
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, Place


class RealCurrent(NamedTuple):
    """A current in real units.

    Attributes
    ----------
    bearing
        Where it flows to, in degrees clockwise from north.
    spread_km
        The standard deviation along each axis after an hour. It grows as the root of the time.
    """

    knots: float
    bearing: float
    spread_km: float

    @classmethod
    def of(cls, current: Current, place: Place) -> "RealCurrent":
        """Convert a game's current, to four figures."""
        hours = _step_hours(place)
        knots = (
            math.hypot(current.east, current.north) * place.cell_km / KM_PER_NAUTICAL_MILE / hours
        )
        bearing = round(math.degrees(math.atan2(current.east, current.north)), 1) % 360
        spread = current.spread * place.cell_km / math.sqrt(hours)
        return cls(*(float(f"{number:.4g}") for number in (knots, bearing, spread)))

    def in_cells(self, place: Place) -> dict[str, float]:
        """Return the fields of the game's current."""
        hours, angle = _step_hours(place), math.radians(argument("bearing", finite, self.bearing))
        cells = (
            argument("current", amount, self.knots) * KM_PER_NAUTICAL_MILE * hours / place.cell_km
        )
        spread = argument("spread", amount, self.spread_km) * math.sqrt(hours) / place.cell_km
        parts = {
            "east": cells * math.sin(angle),
            "north": cells * math.cos(angle),
            "spread": spread,
        }
        return {name: round(part, 6) + 0.0 for name, part in parts.items()}


def _step_hours(place: Place) -> float:
    if not place.step_hours:
        raise ScenarioError("current: needs a step length. Set one under “Where is the search?”")
    return place.step_hours
