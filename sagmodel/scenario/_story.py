"""Two sentences on what happens in a game, for one that has no notes of its own."""

import math

from sagmodel.errors import counted
from sagmodel.scenario._chance import Current, RandomWalk, Tracks
from sagmodel.scenario.model import Scenario
from sagmodel.scenario.spaces import Grid, Hex

_SHAPES = {"line": "row", "ring": "ring", "graph": "network"}
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


def story_of(scenario: Scenario) -> str:
    """Say where the target starts, and what the searcher drops."""
    in_place = float(f"{sum(drop.amount for drop in scenario.dropped):.3g}")
    earlier = f" Earlier drops come to {counted(in_place, 'sensor')}." if scenario.dropped else ""
    return f"{_target(scenario)} {_searcher(scenario)}{earlier}"


def _target(scenario: Scenario) -> str:
    space, starts = scenario.space, scenario.start_cells
    if isinstance(space, Grid | Hex):
        where = f"{'a cell' if starts[1:] else 'the cell'} marked S, on a map of "
        where += f"{space.rows} × {space.columns} cells"
    else:
        where = f"one of {len(starts)} cells" if starts[1:] else f"cell {starts[0]}"
        where += f" of a {_SHAPES[space.kind]} of {counted(scenario.cells, 'cell')}"
    if scenario.prior and starts[1:]:
        where = f"one of {len(starts):,} cells, as the probability map says"
    goal = ", and must end at a goal" if scenario.goals and scenario.evades == 1 else ""
    if scenario.evades == 0 and isinstance(scenario.drift, Tracks):
        return f"The target {drift_words(scenario)}."
    started = f"The target starts in {where}{goal}."
    if scenario.evades == 1:
        return started
    how = "It may evade; if not, it" if scenario.evades else "It does not evade, but"
    return f"{started} {how} {drift_words(scenario)}."


def drift_words(scenario: Scenario) -> str:
    """Say how the target drifts, as a predicate."""
    match scenario.drift:
        case RandomWalk(stay=stay):
            return f"wanders at random, and stays put {100 * stay:.6g}% of the time"
        case Tracks(tracks=tracks):
            return f"follows one of {counted(len(tracks), 'track')}"
        case Current() as current:
            return f"is carried {_direction(scenario, current)}"
    return "drifts by the listed moves"


def _direction(scenario: Scenario, current: Current) -> str:
    is_map = isinstance(scenario.space, Grid | Hex)
    if not (current.east or (current.north and is_map)):
        return "to and fro, with no steady current"
    if not is_map:
        return f"towards the {'higher' if current.east > 0 else 'lower'} cells by a current"
    eighths = round(4 * math.atan2(current.east, current.north) / math.pi) % 8
    return f"{_COMPASS[eighths]} by a current"


def _searcher(scenario: Scenario) -> str:
    drops = f"From time {scenario.first_search} to {scenario.horizon} the searcher drops"
    if scenario.extra_sensors:
        return f"{drops} {len(scenario.kinds)} kinds of sensor."
    if isinstance(scenario.budget, tuple) or scenario.total_budget is not None:
        amount = "sensors"
    else:
        amount = f"up to {counted(scenario.budget, 'sensor')} at each time"
    if scenario.durability == 0:
        return f"{drops} {amount}, and each works only when it is dropped."
    return f"{drops} {amount}, and each works for {counted(scenario.durability, 'more step')}."
