"""What would make a search better, and how many sensors a wanted probability needs.

Each figure is the guarantee of a plan that was worked out in full, as the search's own is.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from sagmodel._search.planning import planned
from sagmodel.deployment._assumptions import sensors_in_words
from sagmodel.deployment._counting import fewest, until
from sagmodel.errors import ScenarioError
from sagmodel.game.certificate import detection_probability
from sagmodel.scenario._search import MOST_SENSORS, Search
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE, duration_text
from sagmodel.solution import digits

HALF_MORE = 1.5


def changes(search: Search) -> dict[str, Search]:
    """Return the searches that are each better in one way, by a name for that way."""
    more = math.ceil(HALF_MORE * search.sensors)
    wanted: dict[str, dict[str, float]] = {}
    if sooner := math.ceil(30 * search.delay_hours - 1e-9) / 60:
        delay = max(search.delay_hours - sooner, 0)
        wanted[f"Arrive after {duration_text(delay)}"] = {"delay_hours": delay}
    wanted[f"Bring {sensors_in_words(search, more)}"] = {"sensors": more}
    if search.per_hour and search.at_once < search.sensors:
        faster = 2 * search.per_hour
        wanted[f"Drop {faster:,} an hour"] = {"per_hour": faster}
    if search.range_km:
        longer = float(f"{HALF_MORE * search.range_km:.4g}")
        miles = longer / KM_PER_NAUTICAL_MILE
        wanted[f"A range of {longer:g} km ({miles:.3g} NM)"] = {"range_km": longer}
    if search.sweep_rate:
        wider = float(f"{HALF_MORE * search.sweep_rate:.4g}")
        wanted[f"Sweep {wider:g} km² an hour"] = {"sweep_rate": wider}
    found = {}
    for name, change in wanted.items():
        try:
            found[name] = search.replace(**change)
        except ScenarioError:  # It is past the field's limit.
            continue
    return found


def gain_text(exposure: float, present: float) -> str:
    """Write what another search guarantees, and by how much that beats the present one."""
    points = 100 * (detection_probability(exposure) - detection_probability(present))
    if points < 0.1:
        return "No gain to speak of"
    return f"{digits.percent_at_least(exposure)}, {math.floor(10 * points) / 10:.1f} points more"


def gain_of(search: Search, present: float) -> str:
    """Work out `gain_text` for another search."""
    return gain_text(planned(search).plan.exposure, present)


class Need(NamedTuple):
    """The sensors that are enough, or None if no number is; and that in words."""

    sensors: int | None
    sentence: str


def buoys_needed(
    search: Search, wanted: float, stop: Callable[[], bool] | None = None, seconds: float = math.inf
) -> Need:
    """Find how many sensors guarantee a probability, with all else as it is."""
    most, is_over = MOST_SENSORS, until(seconds, stop)
    if search.per_hour:
        on_scene = search.hours - search.delay_hours
        most = min(search.at_once + math.floor(search.per_hour * on_scene), most)
    count, exposure = fewest(
        lambda count: planned(search.replace(sensors=count), stop).plan.exposure,
        -math.log1p(-wanted),
        min(search.sensors, most),
        most,
        is_over,
    )
    these, gets = sensors_in_words(search, count), digits.percent_at_least(exposure)
    if detection_probability(exposure) >= wanted:
        return Need(count, f"For {100 * wanted:.12g}%, bring {these}: that guarantees {gets}.")
    if is_over():
        return Need(None, f"The time ran out. The best so far is {gets}, with {these}.")
    limit = f"At {search.per_hour:,} an hour there is time for" if search.per_hour else "We tried"
    return Need(
        None,
        f"No number will do for {100 * wanted:.12g}% in any plan that sagmodel finds. {limit} "
        f"{sensors_in_words(search, most)}, and the best guarantee is {gets}. Arriving sooner or "
        f"{'dropping faster' if search.per_hour else 'better sensors'} may help.",
    )
