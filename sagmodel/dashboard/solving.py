"""Ask the workers for results, and keep the page up to date while they come."""

import time
import weakref
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

import streamlit as st

from sagmodel.charts import curves
from sagmodel.dashboard import show
from sagmodel.dashboard.server import shared_pool
from sagmodel.dashboard.turns import end_turn, is_anyone_running
from sagmodel.dashboard.visit import current
from sagmodel.dashboard.watch import Watch, current_watch
from sagmodel.errors import ScenarioError
from sagmodel.game.certificate import relative_gap
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution.progress import share_closed
from sagmodel.solvers import is_small, solve
from sagmodel.solvers.rescaling import budget_factor, rescale
from sagmodel.workers.jobs import Job, T, Task, WorkerError

PATIENCE_SECONDS = 1.5
"""A page waits so long for a first answer, and then shows progress instead."""

BRIEF_SECONDS, STALE_SECONDS = 0.3, 0.7
"""It waits so long before it draws anything, and so much longer before it dims the last answer."""

GUESS_SECONDS = 3.0
"""The neighbours of a game that took longer are not solved on a guess."""

OLD = "This is the game before your change. The new one is being solved."

POLL_SECONDS = 0.4


class Pending(Exception):  # noqa: N818 - a signal, like StopIteration
    """The page cannot go on until an answer comes."""


def time_limit() -> float:
    """Return the visitor's time limit, within the host's."""
    return min(current().view.time_limit, limit("seconds"))


def solve_task(scenario: Scenario, **changes: Any) -> Task[Solution]:
    """Describe a solve with the visitor's settings. Names stay out of what visitors share."""
    return _task_for(current().view, time_limit(), scenario, **changes)


def _task_for(view: View, seconds: float, scenario: Scenario, **changes: Any) -> Task[Solution]:
    options: dict[str, Any] = {
        "method": view.method,
        "gap": view.gap,
        "time_limit": seconds,
        "even": view.even,
    } | changes
    function = partial(solve, scenario.model_copy(update={"name": "", "notes": ""}), **options)
    return Task(
        (scenario.digest(), *options.values()), function, seconds, stoppable=True, watched=True
    )


def solve_ahead(scenario: Scenario) -> None:
    """Start a solve that will be asked for soon. It yields to others."""
    with suppress(WorkerError):  # A full queue is reported when the result is needed.
        current_watch().submit(replace(solve_task(scenario), background=True))


def begin_solving() -> None:
    """Start on the current game, and wait a moment for it."""
    with suppress(WorkerError):
        wait_for([current_watch().submit(_main_task())], BRIEF_SECONDS, drafts=True)


def _main_task() -> Task[Solution]:
    """Describe the current game's solve, which the last answer may spare."""
    watch, task = current_watch(), solve_task(current().scenario)
    call, old = cast(partial[Solution], task.function), watch.old
    if old and watch.has_same_settings and budget_factor(old.scenario, *call.args):
        return replace(task, function=partial(rescale, old, *call.args, **call.keywords))
    return task


def wait_for(jobs: Sequence[Job[Any]], patience: float, drafts: bool = False) -> None:
    """Wait a while for some jobs to finish or, with `drafts`, to have a first answer."""
    news = [job.has_answer if drafts else job.finished for job in jobs]
    if all(event.is_set() for event in news):
        return
    deadline = time.monotonic() + patience
    end_turn()
    for event in news:
        while (left := deadline - time.monotonic()) > 0 and not event.wait(min(left, 0.1)):
            current()  # If a newer run waits, Streamlit ends this one here.


def solution(patience: float = PATIENCE_SECONDS) -> Solution:
    """Return the current game's solution, or the best so far; raise `Pending` if there is none."""
    task, watch = _main_task(), current_watch()
    job = watch.submit(task)
    wait_for([job], patience, drafts=True)
    answer = job.draft
    if job.finished.is_set():
        answer = job.result()
    else:
        watch.main, watch.draft, watch.tasks[task] = task, answer, job
    if answer is None:
        raise Pending
    watch.shown, watch.old = weakref.ref(answer), None
    return answer


def solution_or_old() -> tuple[Solution, bool]:
    """Return `solution`, or while there is none the last large game's; and tell if it is that.

    The page then dims it, and says so.
    """
    old = current_watch().old
    old = None if old is None or is_small(old.game) else old
    try:
        answer, is_old = solution(STALE_SECONDS if old else PATIENCE_SECONDS), False
    except Pending:
        if old is None:
            raise
        answer, is_old = old, True
    # This is drawn in any case, so that what follows keeps its place.
    st.html(f'<p class="age{" old" * is_old}" role="status">{OLD if is_old else ""}</p>')
    return answer, is_old


def solve_neighbours(field: str) -> None:
    """While the workers are idle, solve the games one step either way of a slider."""
    visit, watch = current(), current_watch()
    value, draft, shown = field and visit.value_of(field), visit.state.draft, watch.shown()
    if type(value) is not int or watch.tasks or not shown or shown.seconds > GUESS_SECONDS:
        return
    steps, describe = [1, -1], partial(_task_for, visit.view, time_limit())

    def feed() -> bool:
        while steps and shared_pool().is_idle() and not is_anyone_running():
            with suppress(ScenarioError):
                neighbour = draft.edit(**{field: value + steps.pop(0)})[0].scenario
                watch.submit(replace(describe(neighbour), background=True, is_guess=True))
        return bool(steps)

    watch.feed = feed


def outcomes(
    tasks: Sequence[Task[T]], patience: float = PATIENCE_SECONDS
) -> list[T | ScenarioError | None]:
    """Return each task's result or error, or None for now; the page runs again as more finish."""
    watch = current_watch()
    jobs = [watch.submit(task) for task in tasks]
    wait_for(jobs, patience)
    found: list[T | ScenarioError | None] = []
    for task, job in zip(tasks, jobs, strict=True):
        found.append(job.outcome)
        if found[-1] is None:
            watch.tasks[task] = job
    return found


def awaited(task: Task[T], meanwhile: str) -> T:
    """Return a task's result or raise its error. Until it has one, say so and raise `Pending`."""
    (outcome,) = outcomes([task])
    if isinstance(outcome, ScenarioError):
        raise type(outcome)(*outcome.args)
    if outcome is None:
        st.info(meanwhile)
        raise Pending
    return outcome


@st.fragment(run_every=POLL_SECONDS)
def follow(watch: Watch) -> None:
    """Show the main task's progress, and redraw the page when there is news."""
    is_poll, watch.is_drawn = watch.is_drawn, True
    main = watch.tasks[watch.main] if watch.main else None
    has_finished = any(job.finished.is_set() for job in watch.tasks.values())
    if is_poll and (has_finished or (main and main.draft is not watch.draft)):
        st.rerun()
    if main and not main.finished.is_set():
        _progress(main)


def _progress(job: Job[Solution]) -> None:
    if job.started is None:
        st.progress(0.0, "Waiting for a free solver…")
    elif not job.history:
        st.progress(
            min(job.seconds / max(job.task.seconds, 1), 1.0),
            f"Solving: {job.seconds:.0f} s of at most {job.task.seconds:g}",
        )
    else:
        _, lower, upper = job.history[-1]
        gap = relative_gap(lower, upper)
        text = (
            f"Tightening the bounds: η is {digits.between(lower, upper)}, gap "
            f"{digits.gap_text(gap)}, after {job.seconds:.0f} s"
        )
        st.progress(share_closed(gap, current().view.gap), text)
        show.figure(curves.closing_bounds(job.history), "Both bounds on η, closing in")
