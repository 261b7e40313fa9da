"""Two sentences on what happens in a game, for one that has no notes of its own."""

from sagmodel.errors import counted
from sagmodel.scenario.model import Scenario
from sagmodel.scenario.spaces import Grid, Hex

_SHAPES = {"line": "row", "ring": "ring", "graph": "network"}


def story_of(scenario: Scenario) -> str:
    """Say where the target starts, and what the searcher drops."""
    return f"{_target(scenario)} {_searcher(scenario)}"


def _target(scenario: Scenario) -> str:
    space, starts = scenario.space, scenario.start_cells
    if isinstance(space, Grid | Hex):
        where = f"{'a cell' if starts[1:] else 'the cell'} marked S, on a map of "
        where += f"{space.rows} × {space.columns} cells"
    else:
        where = f"one of {len(starts)} cells" if starts[1:] else f"cell {starts[0]}"
        where += f" of a {_SHAPES[space.kind]} of {counted(scenario.cells, 'cell')}"
    goal = ", and must end at a goal" if scenario.goals else ""
    return f"The target starts in {where}{goal}."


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
