"""A real search in a planner's words. A game that was made from one keeps it."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ValidationError, model_validator

from sagmodel.errors import ScenarioError
from sagmodel.scenario._chance import Probability
from sagmodel.scenario.fields import Record, Text, explain, whole
from sagmodel.scenario.place import _between, _iso_time, duration_text

MOST_SENSORS = 10_000
A_MINUTE = 1 / 60


def _count(value: Any) -> int:
    if (count := whole(value, 1)) > MOST_SENSORS:
        raise ValueError(f"must be at most {MOST_SENSORS:,}, not {count:,}")
    return count


_Count = Annotated[int, BeforeValidator(_count)]
_Knots = Annotated[float, _between(0, 1000, "knots")]
_Kilometres = Annotated[float, _between(0, 1000, "km")]
_Hours = Annotated[float, _between(0.01, 2400, "hours")]


class Search(Record):
    """What a planner knows. `sagmodel.plan_search` says what each field means.

    Attributes
    ----------
    fingerprint
        That of the game as it was made, by which a later change to it can be told.
    """

    latitude: Annotated[float, _between(-90, 90, "degrees")]
    longitude: Annotated[float, _between(-180, 360, "degrees")]
    start_time: Annotated[str, BeforeValidator(_iso_time)] | None = None
    error_km: _Kilometres = 0.0
    knots: _Knots
    delay_hours: Annotated[float, _between(0, 2400, "hours")]
    hours: _Hours
    sensors: _Count
    per_hour: _Count | None = None
    at_once: _Count = 1
    life_hours: _Hours
    range_km: Annotated[float, _between(0.05, 500, "km")] | None = None
    sweep_rate: Annotated[float, _between(0.001, 1_000_000, "km² an hour")] | None = None
    evades: Probability = 1.0
    current_knots: _Knots = 0.0
    bearing: Annotated[float, _between(0, 360, "degrees")] = 0.0
    spread_km: _Kilometres = 1.0
    fingerprint: Text = ""

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        """Return a search, or raise `ScenarioError` with the field and the cause."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise explain(error) from None

    def replace(self, **changes: Any) -> Self:
        """Return another search, from which no game has been made yet."""
        return self.checked(**self.model_dump() | {"fingerprint": ""} | changes)

    @model_validator(mode="after")
    def _check_fields_against_each_other(self) -> Self:
        if (self.range_km is None) == (self.sweep_rate is None):
            raise ScenarioError(
                "range_km: Give either a range, for buoys that stay where they are dropped, or a "
                "sweep rate, for sensors that move."
            )
        if self.hours < self.delay_hours + 2 * A_MINUTE:
            raise ScenarioError(
                f"hours: The search would end {duration_text(self.hours)} after the target was "
                f"last seen, and we arrive only after {duration_text(self.delay_hours)}. Both "
                "times count from when it was last seen, so let the search end later."
            )
        return self
