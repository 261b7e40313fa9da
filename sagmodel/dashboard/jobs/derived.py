"""What pages derive from a solution, made once for all who look at it."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from sagmodel.solution import Solution

T = TypeVar("T")

_MADE: WeakKeyDictionary[Solution, tuple[threading.RLock, dict[object, Any]]] = WeakKeyDictionary()


def once_per_solution(make: Callable[[Solution], T]) -> Callable[[Solution], T]:
    """Keep a function's result for as long as its solution lives; it must not refer to that.

    A class opens one link at one moment, and a pass over a large game takes hundreds of megabytes.
    So the visitors of one solution go one at a time, and all but the first find the work done.
    """

    @wraps(make)
    def shared(solution: Solution) -> T:
        lock, made = _MADE.setdefault(solution, (threading.RLock(), {}))
        with lock:
            if make not in made:
                made[make] = make(solution)
        result: T = made[make]
        return result

    return shared
