"""Tell a large class its results first, and draw their pictures afterwards, which costs more."""

from functools import partial
from weakref import WeakSet

from sagmodel.classroom.rounds import Classroom, Round
from sagmodel.dashboard.state import live

LARGE_CLASS, PICTURE_DELAY_SECONDS = 60, 3.0
"""In a larger class the pictures follow so much later, or when every phone has been told."""

_RUSHED: WeakSet[Classroom] = WeakSet()


def begin_rush(classroom: Classroom) -> None:
    """Hold back the pictures of a round that has just been revealed, if the class is large."""
    if len(classroom.players) > LARGE_CLASS:
        _RUSHED.add(classroom)
        live.change_later(PICTURE_DELAY_SECONDS, partial(_RUSHED.discard, classroom))


def is_in_a_rush(classroom: Classroom, now: Round) -> bool:
    """Tell whether a large class's phones are just being told their results."""
    return now.result is not None and classroom in _RUSHED
