"""Whether a goal can be reached at all, with no regard to time or energy."""

from collections.abc import Iterable

from sagmodel._util.arrays import Mask
from sagmodel.scenario import Scenario


def can_reach_goal(scenario: Scenario, is_open: Mask) -> bool:
    """Tell whether moves through the open cells lead from a start to a goal, at any cost."""
    onward: list[set[int]] = [set() for _ in range(scenario.cells)]
    for origin, destination in _every_move(scenario):
        if is_open[destination]:
            onward[origin].add(destination)
    frontier = {cell - 1 for cell in scenario.start_cells if is_open[cell - 1]}
    reached = set(frontier)
    while frontier:
        frontier = set().union(*(onward[cell] for cell in frontier)) - reached
        reached |= frontier
    return any(goal - 1 in reached for goal in scenario.goals)


def _every_move(scenario: Scenario) -> Iterable[tuple[int, int]]:
    """Yield the two cells, from 0, of each move that is ever open."""
    timetable, last = scenario.timetable(), None
    for moves in map(timetable, range(1, scenario.horizon + 1)):
        if moves is not last:
            yield from zip(moves.origin.tolist(), moves.destination.tolist(), strict=True)
        last = moves
