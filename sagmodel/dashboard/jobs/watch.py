"""The work that a page waits for, kept going for as long as its browser stays connected.

The page's own timer cannot do that: in a hidden tab it may fire only once a minute, and the pool
cancels what nobody has asked about for a few seconds.
"""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.visit import Visit
from sagmodel.solution import Solution, Status
from sagmodel.workers.jobs import Job, T, Task, WorkerError

RENEW_SECONDS = 0.5


@dataclass
class Watch:
    """The unfinished work behind the page as last drawn.

    Attributes
    ----------
    question
        The game and the solver's settings. When they change, the work is given up.
    finished
        The jobs that ended since the run before. The cache may have dropped them by now.
    main, draft
        The current game's task, and the answer on its way that the page shows.
    shown, old
        The answer that the page shows, and while this question has none, that to the last one.
        The first is a weak reference, so that the cache alone decides what stays in memory.
    last_finished
        The last finished answer, for as long as the present one is not.
    has_same_settings
        Whether the old answer is a finished one, for the solver's present settings.
    feed
        Submits more work, such as a sweep's next games, and tells whether any is left.
    errors_shown
        The messages that the page has shown in this run, so that it shows none twice.
    """

    owner: str
    question: tuple[str, Hashable]
    finished: dict[Hashable, Job[Any]] = field(default_factory=dict)
    tasks: dict[Task[Any], Job[Any]] = field(default_factory=dict)
    main: Task[Solution] | None = None
    draft: Solution | None = None
    shown: Callable[[], Solution | None] = lambda: None
    old: Solution | None = None
    last_finished: Solution | None = None
    feed: Callable[[], object] | None = None
    has_same_settings: bool = False
    is_drawn: bool = False
    errors_shown: set[str] = field(default_factory=set)

    def submit(self, task: Task[T]) -> Job[T]:
        """Return a task's job."""
        return self.finished.get(task.key) or shared_pool().submit(task, self.owner)

    def renew(self) -> bool:
        """Ask again for all that is unfinished, and tell whether there is any."""
        unfinished = [task for task, job in self.tasks.items() if not job.finished.is_set()]
        with suppress(WorkerError):  # The queue is full, so the next round tries again.
            for task in unfinished:
                self.tasks[task] = self.submit(task)
            return bool(self.feed and self.feed()) or bool(unfinished)
        return True


class _Renewer:
    """A thread that renews the watches of all connected browsers."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._watches: dict[str, tuple[Watch, threading.Event]] = {}
        self._thread = threading.Thread(target=self._run, daemon=True)

    def add(self, watch: Watch, disconnected: threading.Event) -> None:
        """Renew a watch until it has no work left, or its browser has `disconnected`."""
        with self._lock:
            self._watches[watch.owner] = watch, disconnected
            if not self._thread.is_alive():
                self._thread.start()

    def remove(self, owner: str) -> None:
        """Stop renewing a visitor's watch."""
        with self._lock:
            self._watches.pop(owner, None)

    def _run(self) -> None:
        while True:
            time.sleep(RENEW_SECONDS)
            for owner in list(self._watches):
                with self._lock:
                    if owner in self._watches:
                        watch, disconnected = self._watches[owner]
                        if disconnected.is_set() or not watch.renew():
                            del self._watches[owner]


@st.cache_resource(scope="session", on_release=threading.Event.set, show_spinner=False)
def _disconnected() -> threading.Event:
    """Return an event that is set when this visitor's connection ends."""
    return threading.Event()


_RENEWER = _Renewer()


def begin_watch(visit: Visit) -> Watch:
    """Start a run with no work. If the question has changed, the old work is cancelled at once."""
    view, before = visit.view, st.session_state.get("watch")
    options = (
        view.method,
        view.gap,
        view.time_limit,
        view.even,
        view.vary,
        view.study,
        view.explore,
    )
    watch = Watch(visit.owner, (visit.scenario.digest(), options))
    if before:
        watch.old = old = before.shown() or before.old
        is_finished = old and old.status != Status.RUNNING
        watch.last_finished = old if is_finished else before.last_finished
        watch.has_same_settings = before.question[1] == options and not before.tasks
    _RENEWER.remove(visit.owner)
    if before and before.question != watch.question:
        shared_pool().release(visit.owner)
    elif before:
        watch.finished = {
            task.key: job
            for task, job in before.tasks.items()
            if job.finished.is_set() and not isinstance(job.outcome, WorkerError)
        }
    st.session_state["watch"] = watch
    return watch


def keep_going(watch: Watch) -> None:
    """Keep a page's work wanted until its next run."""
    if st.context.url:  # Without a browser, no connection would ever end.
        disconnected = _disconnected()
        current_watch()  # If it has ended already, Streamlit ends the run here.
        _RENEWER.add(watch, disconnected)


def current_watch() -> Watch:
    """Return the watch of the run in progress."""
    watch: Watch = st.session_state["watch"]
    return watch
