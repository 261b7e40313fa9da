"""The most that one more sensor can add to detection, as the target's best play proves.

Against that play, the searcher's best reply is concave in each budget. So with one more sensor, η
is at most the present upper bound plus that budget's price.
"""

from typing import NamedTuple

from sagmodel.analysis._percentages import LEAST_POINTS, points_at_most, points_gained
from sagmodel.analysis.planning import marginal_prices
from sagmodel.solution import Solution, digits


class Gain(NamedTuple):
    """One more sensor of a `kind`, from 0, at a `time`; or with no time, in the total budget."""

    kind: int
    time: int | None
    price: float
    points: float

    @property
    def is_nothing(self) -> bool:
        """Whether no gain is possible. With an open gap, even a price of 0 does not prove that."""
        return self.price == 0 and self.points < LEAST_POINTS


def gains(solution: Solution) -> list[Gain]:
    """Bound the gain for every budget. A price that leaves η the same to five figures is 0."""
    lower, upper, found = solution.lower_bound, solution.upper_bound, []
    for number, kind in enumerate(solution.scenario.kinds):
        by_time, of_total = marginal_prices(solution, number)
        prices: dict[int | None, float] = dict(zip(by_time.index, by_time, strict=True))
        if kind.total_budget is not None:
            prices[None] = of_total
        for time, price in prices.items():
            counted = 0.0 if digits._reaches(upper, upper + price) else price
            found.append(Gain(number, time, counted, points_gained(lower, upper + price)))
    return found


def gain_sentence(solution: Solution, gain: Gain) -> str:
    """Say what one more sensor can add at most."""
    scenario = solution.scenario
    if gain.is_nothing:
        return "As the game stands, one more sensor would not raise detection."
    which = f" ({scenario.kind_labels[gain.kind]})" if scenario.extra_sensors else ""
    when = "in the total budget" if gain.time is None else f"at time {gain.time}"
    if gain.time is not None and scenario.kinds[gain.kind].total_budget is not None:
        when += ", within the same total,"
    most = points_at_most(gain.points)
    return f"One more sensor{which} {when} would raise detection by up to {most} points."
