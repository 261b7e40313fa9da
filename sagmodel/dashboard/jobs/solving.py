"""Ask the workers for results, and wait a while for them."""

import time
import weakref
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

import streamlit as st

from sagmodel.dashboard._streamlit.run_queue import leave_queue
from sagmodel.dashboard.jobs.watch import current_watch
from sagmodel.dashboard.state.visit import current
from sagmodel.deployment.planner import USUAL_SECONDS, _solve_with_whole_sensors
from sagmodel.errors import ScenarioError
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers import is_small, solve
from sagmodel.solvers.rescaling import budget_factor, rescale
from sagmodel.workers.jobs import Job, T, Task, WorkerError

PATIENCE_SECONDS = 1.5
"""A page waits so long for a first answer, and then shows progress instead."""

BRIEF_SECONDS, STALE_SECONDS = 0.3, 0.7
"""It waits so long before it draws anything, and so much longer before it dims the last answer."""

OLD = "This is the game before your change. The new one is being solved."
EARLIER = "This part is from before your change. It follows when the solve ends."


class Pending(Exception):  # noqa: N818 - a signal, like StopIteration
    """The page cannot go on until an answer comes."""


def time_limit() -> float:
    """Return the visitor's time limit, within the host's."""
    return min(current().view.time_limit, limit("seconds"))


def solve_task(scenario: Scenario, **changes: Any) -> Task[Solution]:
    """Describe a solve with the visitor's settings. Names stay out of what visitors share."""
    return task_for(current().view, time_limit(), scenario, **changes)


def task_for(view: View, seconds: float, scenario: Scenario, **changes: Any) -> Task[Solution]:
    """Describe a solve outside a page's run, where there is no current visitor."""
    options = view._solver_options(scenario, seconds) | changes
    unnamed = scenario.model_copy(update={"name": "", "notes": ""})
    function = partial(solve, unnamed, **options)
    if scenario._counts_sensors:
        function = partial(_solve_with_whole_sensors, unnamed, **options)
        seconds += USUAL_SECONDS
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
    is_divisible = call.func is solve
    if is_divisible and old and watch.has_same_settings and budget_factor(old.scenario, *call.args):
        return replace(task, function=partial(rescale, old, *call.args, **call.keywords))
    return task


def wait_for(jobs: Sequence[Job[Any]], patience: float, drafts: bool = False) -> None:
    """Wait a while for some jobs to finish or, with `drafts`, to have a first answer."""
    news = [job.has_answer if drafts else job.finished for job in jobs]
    if all(event.is_set() for event in news):
        return
    deadline = time.monotonic() + patience
    leave_queue()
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
        answer, watch.last_finished = job.result(), None
    else:
        watch.main, watch.draft, watch.tasks[task] = task, answer, job
    if answer is None:
        raise Pending
    watch.shown, watch.old = weakref.ref(answer), None
    return answer


def solution_or_old() -> tuple[Solution, bool]:
    """Return `solution`, or while there is none the last large game's; and tell if it is that.

    The rest of the container is then dimmed, and a label lies over its top.
    """
    old = current_watch().old
    old = None if old is None or is_small(old.game) else old
    try:
        answer, is_old = solution(STALE_SECONDS if old else PATIENCE_SECONDS), False
    except Pending:
        if old is None:
            raise
        answer, is_old = old, True
    _mark_as_old(OLD if is_old else "")
    return answer, is_old


def finished_or_earlier(answer: Solution, is_old: bool) -> Solution | None:
    """Return the answer if it is finished, or else the last one that was, marked as such."""
    is_running = answer.status == Status.RUNNING
    shown = current_watch().last_finished if is_running else answer
    _mark_as_old(EARLIER if is_running and shown and not is_old else "")
    return shown


def _mark_as_old(label: str) -> None:
    """Dim what follows. An empty label dims nothing, and keeps the elements in their places."""
    st.html(f'<p class="age{" old" * bool(label)}" role="status">{label}</p>')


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
