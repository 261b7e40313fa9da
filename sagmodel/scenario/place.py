"""Where on the earth a map lies, and when its search takes place. Neither changes any value."""

import math
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator

from sagmodel.errors import ScenarioError, quoted
from sagmodel.scenario.fields import Record, finite
from sagmodel.scenario.spaces import Grid, Hex, Space

KM_PER_NAUTICAL_MILE = 1.852

FARTHEST_KM = 5000
"""No corner of a map is farther from its middle. There the projection stretches by a ninth."""

_EQUATOR_KM, _SQUARED_ECCENTRICITY = 6378.137, 0.00669438
"""Those of WGS84."""


def _between(least: float, most: float, unit: str) -> BeforeValidator:
    def check(value: Any) -> float:
        number = finite(value)
        if not least <= number <= most:
            raise ValueError(f"must be between {least:g} and {most:g} {unit}, not {number:g}")
        return number

    return BeforeValidator(check)


def _iso_time(value: Any) -> str:
    text = value.isoformat() if isinstance(value, datetime) else value
    try:
        datetime.fromisoformat(text)
    except (TypeError, ValueError):
        raise ValueError(
            f"must be a date and time such as 2030-05-01T06:00Z, not {quoted(value)}"
        ) from None
    return str(text)


class Place(Record):
    """The middle of a map, the distance between its cells' centres, and its clock.

    North is up, in the azimuthal equidistant projection about the middle. Time 1 begins at
    `start_time`, which is in UTC unless it names an offset.
    """

    latitude: Annotated[float, _between(-90, 90, "degrees")]
    longitude: Annotated[float, _between(-180, 360, "degrees")]
    cell_km: Annotated[float, _between(0.001, FARTHEST_KM, "km")]
    step_hours: Annotated[float, _between(0.0001, 10_000, "hours")] | None = None
    start_time: Annotated[str, BeforeValidator(_iso_time)] | None = None

    def check(self, space: Space, horizon: int) -> None:
        """Refuse a game that this place cannot hold."""
        if not isinstance(space, Grid | Hex):
            raise ScenarioError(
                f"place: A real place fits only a grid or a hex space, not a {space.kind}. Change "
                "the kind of space, or leave the place out."
            )
        across = self.cell_km * math.hypot(space.rows, space.columns)
        if across > 2 * FARTHEST_KM:
            raise ScenarioError(
                f"place.cell_km: the map would be {across:,.0f} km from corner to corner, and can "
                f"be {2 * FARTHEST_KM:,} at most. Use smaller cells, or fewer."
            )
        try:
            for moment in filter(None, [self.moment(1), self.moment(horizon + 1)]):
                moment.astimezone(UTC)
        except OverflowError:
            raise ScenarioError(
                "place.start_time: the search must lie within the years 1 to 9999"
            ) from None

    def moment(self, time: int) -> datetime | None:
        """Return when a time of the game begins, to the second, if the place has a clock."""
        if self.start_time is None or self.step_hours is None:
            return None
        start = datetime.fromisoformat(self.start_time)
        elapsed = timedelta(seconds=round(3600 * self.step_hours * (time - 1)))
        return start.replace(tzinfo=start.tzinfo or UTC, microsecond=0) + elapsed

    def clock(self, horizon: int) -> list[str]:
        """Write each time as a clock shows it, or else as the time that has passed, if any."""
        if self.step_hours is None:
            return []
        moments = [moment for time in range(horizon) if (moment := self.moment(time + 1))]
        if not moments:
            return [f"+{duration_text(time * self.step_hours)}" for time in range(horizon)]
        form = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
        if moments[0].date() != moments[-1].date():
            form = f"%d %b {form}"
        return [moment.strftime(form) for moment in moments]

    def shifted(self, east_km: float, north_km: float) -> "Place":
        """Move the middle a short way, on the sphere that fits the earth there."""
        if not (east_km or north_km):
            return self
        latitude = math.radians(self.latitude)
        flatness = 1 - _SQUARED_ECCENTRICITY * math.sin(latitude) ** 2
        east = east_km * flatness**0.5 / _EQUATOR_KM
        north = north_km * flatness**1.5 / (_EQUATOR_KM * (1 - _SQUARED_ECCENTRICITY))
        angle = math.hypot(east, north)
        east, north = (part * math.sin(angle) / angle for part in (east, north))
        outward = math.cos(angle) * math.cos(latitude) - north * math.sin(latitude)
        upward = math.cos(angle) * math.sin(latitude) + north * math.cos(latitude)
        longitude = self.longitude + math.degrees(math.atan2(east, outward))
        middle = {
            "latitude": round(math.degrees(math.atan2(upward, math.hypot(east, outward))), 6),
            "longitude": round((longitude + 180) % 360 - 180, 6),
        }
        return self.model_copy(update=middle)


def duration_text(hours: float) -> str:
    """Write a length of time in hours, minutes and, if it has any, seconds."""
    minutes, seconds = divmod(round(3600 * hours), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 h"
