"""A student's answer in the making, kept as marks, which the editors see as a path or a plan."""

import zlib
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.classroom.marks import Marks, even_spread, from_path, from_table, path_of
from sagmodel.classroom.sides import SEARCHER, TARGET, Side
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.state.outbox import Command, Outbox, Receipt
from sagmodel.dashboard.widgets.editors.paths import EditablePath
from sagmodel.dashboard.widgets.editors.plans import EditablePlan
from sagmodel.solution import Solution

MOST_UNDONE = 20


@once_per_solution
def game_name(solution: Solution) -> str:
    """Return a short text by which a task's name tells its game."""
    return solution.scenario.digest()[:12]


@dataclass
class EditHistory:
    """What the server remembers of a student's edits, besides their result.

    Attributes
    ----------
    earlier, earlier_task
        The marks that Undo brings back, compressed, and the task that they belong to.
    """

    receipt: Receipt = field(default_factory=Receipt)
    earlier: deque[bytes] = field(default_factory=lambda: deque(maxlen=MOST_UNDONE))
    earlier_task: str = ""


@dataclass(frozen=True)
class DraftAnswer:
    """A student's work on one task: `read` gives their marks, and `store` replaces them."""

    task: str
    side: Side
    solution: Solution
    read: Callable[[], Marks]
    store: Callable[[Marks], object]
    history: EditHistory

    def as_path(self) -> EditablePath:
        """Return the marks as the path editor sees them."""
        return EditablePath(
            self.solution,
            lambda: path_of(self.read()),
            lambda cells: self.store(from_path(self.solution.game, cells)),
        )

    def as_plan(self) -> EditablePlan:
        """Return the marks as the plan editor sees them."""
        return _MarkedPlan(self)

    def apply(self, command: Command) -> None:
        """Carry out a move or a stroke. One that is for the other side does nothing."""
        (self.as_path() if self.side is TARGET else self.as_plan()).apply(command)

    def outbox(self, receiver: str, outlasts_tab: bool) -> Outbox:
        """Return the outbox for its controls. Call this before reading the marks that they show."""
        taken = self.history.receipt.last_taken()
        path = self.as_path().walk()[0] if self.side is TARGET else None
        horizon = self.solution.scenario.horizon
        return Outbox(receiver, self.task, taken, outlasts_tab, path, horizon)


class _MarkedPlan(EditablePlan):
    brush_hint = (
        "At each time, your sensors are shared among the cells that you paint. Paint a cell again "
        "to give it more."
    )

    def __init__(self, draft: DraftAnswer) -> None:
        self.solution, self._draft, self._history = draft.solution, draft, draft.history

    def amounts(self) -> Floats:
        return self._draft.read().astype(float)

    def dab(self) -> float:
        return 1.0

    def even_spread(self) -> Floats:
        return even_spread(self.solution.game).astype(float)

    def store(self, amounts: Floats) -> None:
        before, history = self._draft.read(), self._history
        self._draft.store(from_table(SEARCHER.blank(self.solution.game), amounts))
        if history.earlier_task != self._draft.task:
            history.earlier.clear()
        history.earlier_task = self._draft.task
        history.earlier.append(zlib.compress(before.tobytes()))

    def can_undo(self) -> bool:
        return self._history.earlier_task == self._draft.task and bool(self._history.earlier)

    def undo(self) -> None:
        earlier = np.frombuffer(zlib.decompress(self._history.earlier.pop()), np.uint8)
        self._draft.store(earlier.reshape(self._draft.read().shape))
