"""What the visitor's last change did, from the two latest results that Solve has shown."""

from collections import deque

from sagmodel.analysis._effect import Outcome, effect_of_change
from sagmodel.dashboard.state.visit import per_visitor
from sagmodel.solution import Solution, Status

WAITING = "What your change does will show here when the game is solved."


def last_change(solution: Solution) -> str:
    """Note a result that is being shown, and compare it with that of the game before."""
    shown: deque[Outcome] = per_visitor("shown results", lambda: deque(maxlen=2))
    now = Outcome.of(solution)
    is_same_game = bool(shown) and shown[-1].scenario.digest() == now.scenario.digest()
    if solution.status == Status.RUNNING and not is_same_game:
        return WAITING if shown and effect_of_change(shown[-1], now) else ""
    if is_same_game:
        shown.pop()
    shown.append(now)
    return effect_of_change(shown[0], now)
