"""One line on what the guarantee of a plan in whole sensors assumes."""

from sagmodel.errors import counted
from sagmodel.scenario import Scenario
from sagmodel.scenario._search import Search
from sagmodel.scenario.place import KM_PER_NAUTICAL_MILE

CHANGED = (
    "This game was changed after it was made for a real search, so the figure holds for the game "
    "as it is now, and may not hold at sea."
)

BY_LOT = (
    "The list is drawn by lot: the guarantee is over all such lists, and not for this one alone. "
    "Keep it secret, and draw a new one for each search."
)
NO_ROUTE = "Nothing checks that there is time to get from one drop to the next."


def sensors_in_words(search: Search, count: int) -> str:
    """Name some of a search's sensors."""
    return counted(count, "buoy" if search.range_km else "sensor")


def _knots(speed: float) -> str:
    return counted(float(f"{speed:.4g}"), "knot")


def assumed(scenario: Scenario, is_secret: bool) -> str:
    """Say what must be true of the target and the sensors."""
    search, secrecy = scenario.search, "the drops are drawn by lot and kept secret"
    if search is None:
        return (
            f"It assumes that {f'{secrecy}, and that ' * is_secret}each sensor sweeps its cell at "
            "random. Buoys that stay in one spot do worse."
        )
    if not scenario._is_true_to_search:
        return CHANGED
    target = [f"started within {search.error_km:g} km of the position"] * (search.error_km > 0)
    if search.evades > 0:
        target += [f"makes at most {_knots(search.knots)}"] + ["never learns the list"] * is_secret
    if search.evades < 1:
        target.append(
            f"{'may drift' if search.evades else 'drifts'} at {_knots(search.current_knots)} "
            f"towards {search.bearing:g}°, straying {search.spread_km:.4g} km in an hour"
        )
    sensor = (
        f"buoy is in the water by its time and detects whatever is within {search.range_km:.4g} km "
        f"({search.range_km / KM_PER_NAUTICAL_MILE:.3g} NM)"
        if search.range_km
        else f"sensor sweeps {search.sweep_rate:.4g} km² an hour at random within its cell"
    )
    said = " and ".join(filter(None, [", ".join(target[:-1]), target[-1]]))
    return f"It assumes that the target {said}, and that each {sensor}."
