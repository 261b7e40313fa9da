"""`plan_search`: try a few layouts, and keep the game whose whole sensors guarantee most."""

from collections.abc import Callable
from typing import NamedTuple

from sagmodel._search.building import game_of, lattice_of
from sagmodel._search.layouts import Layout, layouts
from sagmodel.deployment.model import Deployment
from sagmodel.deployment.planner import _quick_plan
from sagmodel.errors import LimitError
from sagmodel.geo._discs import can_cover_shores, usable_km
from sagmodel.geo._waters import waters_of
from sagmodel.geo.coordinates import Position
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._search import Search
from sagmodel.scenario.place import duration_text

MOST_TRIED, WORTH_TRYING = 3, 0.7
"""So many sizes of cell are tried, if they promise this share of what the best one does."""

SHORTENED_COUNTS, WITH_SPARE_SENSORS = 0.97, 0.85
"""A game that ends before the search does is taken only if it is better by such a factor. It must
be better still if it leaves sensors unused."""

STEP_COSTS = 2e-4
"""Each step counts against a game by this share, so that of two equal ones the smaller is taken."""


class Planned(NamedTuple):
    """A game, and its plan in whole sensors."""

    scenario: Scenario
    plan: Deployment


def plan_search(
    *,
    latitude: float,
    longitude: float,
    knots: float,
    delay_hours: float,
    hours: float,
    sensors: int,
    life_hours: float,
    range_km: float | None = None,
    sweep_rate: float | None = None,
    per_hour: int | None = None,
    at_once: int = 1,
    start_time: str | None = None,
    error_km: float = 0.0,
    evades: float = 1.0,
    current_knots: float = 0.0,
    bearing: float = 0.0,
    spread_km: float = 1.0,
) -> Scenario:
    """Make the game for a real search at sea. `deploy` then gives the list of drops.

    The cells, the step and the extent are chosen so that the guarantee holds in the plane.

    Parameters
    ----------
    latitude, longitude, start_time, error_km
        Where the target was last seen, in degrees; when, in ISO 8601; and to within how far.
    knots
        The target's top speed over the ground.
    delay_hours, hours
        How long after it was last seen we arrive, and the search ends.
    sensors, life_hours
        How many sensors there are, and how long each works.
    range_km, sweep_rate
        One of the two. A buoy detects whatever is within its range. A sensor that moves sweeps so
        many km² in an hour.
    per_hour, at_once
        How many can be dropped in an hour, and how many of those at the same moment. With no
        `per_hour`, all can be dropped on arrival.
    evades
        The probability that the target evades. Otherwise it drifts.
    current_knots, bearing, spread_km
        The drift's speed, where it goes in degrees from north, and its standard deviation along
        each axis after an hour.

    Returns
    -------
    Scenario
        An ordinary game. Its `search` holds these arguments, and its `notes` say what was chosen.

    Examples
    --------
    >>> import sagmodel
    >>> game = sagmodel.plan_search(
    ...     latitude=40, longitude=-40, knots=6, delay_hours=1.5, hours=4,
    ...     sensors=10, life_hours=2, range_km=5,
    ... )
    >>> plan = sagmodel.deploy(game)
    >>> plan.guarantee > 0.3, int(plan.drops(seed=1)["count"].sum())
    (True, 10)
    """
    return planned(Search.checked(**locals())).scenario


def planned(search: Search, stop: Callable[[], bool] | None = None) -> Planned:
    """Return the best game that is found for a search, with its plan."""
    tried: list[tuple[float, Layout, Planned]] = []
    for layout in _most_promising(search):
        if tried and stop and stop():
            break
        scenario = game_of(layout)
        plan = _quick_plan(scenario, stop)
        tried.append((_merit(layout, plan.exposure), layout, Planned(scenario, plan)))
    _, layout, best = max(tried, key=lambda each: each[0])
    return best._replace(scenario=best.scenario.replace(notes=_notes(layout, best.plan.exposure)))


def game_and_exposure(
    search: Search, stop: Callable[[], bool] | None = None
) -> tuple[Scenario, float]:
    """Return a search's game, and what its plan guarantees as −ln of the chance of a miss."""
    scenario, plan = planned(search, stop)
    return scenario, plan.exposure


def _merit(layout: Layout, exposure: float) -> float:
    """Return an exposure, less a little for what a planner would dislike in the layout."""
    exposure *= 1 - STEP_COSTS * layout.horizon
    if not layout.is_shortened:
        return exposure
    has_spare = layout.drops.sum() < layout.search.sensors
    return exposure * (WITH_SPARE_SENSORS if has_spare else SHORTENED_COUNTS)


def _most_promising(search: Search) -> list[Layout]:
    """Return the best layout for each of a few sizes of cell."""
    ranked = sorted(layouts(search), key=lambda each: -_merit(each, each.promise()))
    if not ranked:
        raise LimitError(
            "hours: No map holds this search: one can be 10,000 km from corner to corner, with "
            f"{limit('cells'):,} cells. Check the speeds, the times and the sensors' life."
        )
    if not _fits_shores(ranked[0]) and not _is_in_open_sea(ranked[0]):
        ranked = [layout for layout in ranked if _fits_shores(layout)] or ranked[:1]
    by_size: dict[float, Layout] = {}
    for layout in ranked:
        by_size.setdefault(layout.cell_km, layout)
    least = WORTH_TRYING * min(ranked[0].promise(), 2)  # The guess fails for a sure detection.
    return [layout for layout in by_size.values() if layout.promise() >= least][:MOST_TRIED]


def _fits_shores(layout: Layout) -> bool:
    range_km = layout.search.range_km
    return not range_km or can_cover_shores(
        lattice_of(layout), usable_km(range_km) / layout.cell_km
    )


def _is_in_open_sea(layout: Layout) -> bool:
    search = layout.search
    position = Position(search.latitude, search.longitude)
    return waters_of(lattice_of(layout), position, search.error_km).is_open_sea


def _notes(layout: Layout, exposure: float) -> str:
    """Say what was chosen, and what that leaves out."""
    search, step = layout.search, duration_text(layout.step)
    said = [
        f"The search is worked out on hexagons {layout.cell_km:g} km apart, in steps of {step}."
    ]
    if search.range_km and layout.rings is None:
        said.append(
            "The area is too large for cells that a buoy covers, so they are coarser, and each "
            "buoy goes to a random point near its cell. That errs on the safe side."
        )
    if not exposure:
        said.append(
            "Nothing can be proved: on such cells, the target can get to a place by the shore that "
            "no buoy is sure to cover. Arriving sooner or a longer range would allow finer ones."
        )
    if layout.is_shortened:
        counted_part = duration_text((layout.horizon - (search.range_km is not None)) * layout.step)
        said.append(
            f"Only the first {counted_part} count, which keeps the game small. The rest of the "
            "search can only add to the guarantee."
        )
    if (used := int(layout.drops.sum())) < search.sensors:
        said.append(f"In the time that counts, {used:,} of the {search.sensors:,} can be dropped.")
    return " ".join(said)
