"""Ask the workers for results, and keep the page up to date while they come."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from sagmodel.charts import curves
from sagmodel.dashboard import show
from sagmodel.dashboard.server import shared_pool
from sagmodel.dashboard.visit import current
from sagmodel.dashboard.watch import Watch, current_watch
from sagmodel.errors import ScenarioError
from sagmodel.game.certificate import relative_gap
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution.progress import share_closed
from sagmodel.solvers import solve
from sagmodel.workers.jobs import Job, T, Task, WorkerError

PATIENCE_SECONDS = 1.5
"""A page waits so long for a first answer, and then shows progress instead."""

POLL_SECONDS = 0.4

DRAWING_MB = 230
"""The room for making a download. Charts are drawn by a JavaScript engine."""


class Pending(Exception):  # noqa: N818 - a signal, like StopIteration
    """The page cannot go on until an answer comes."""


def time_limit() -> float:
    """Return the visitor's time limit, within the host's."""
    return min(current().view.time_limit, limit("seconds"))


def solve_task(scenario: Scenario, **changes: Any) -> Task[Solution]:
    """Describe a solve with the visitor's settings. Names stay out of what visitors share."""
    view, seconds = current().view, time_limit()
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


def solve_ahead(scenario: Scenario, patience: float = 0.0) -> None:
    """Start a solve that will be asked for soon. Unless it is waited for, it yields to others."""
    task = replace(solve_task(scenario), background=not patience)
    with suppress(WorkerError):  # A full queue is reported when the result is needed.
        wait_for([current_watch().submit(task)], patience)


def wait_for(jobs: Sequence[Job[Any]], patience: float, drafts: bool = False) -> None:
    """Wait a while for some jobs to finish or, with `drafts`, to have a first answer."""
    deadline = time.monotonic() + patience
    for job in jobs:
        while (
            time.monotonic() < deadline
            and not (drafts and job.draft)
            and not job.finished.wait(0.02)
        ):
            current()  # Streamlit stops a run that a newer one replaces when it touches its state.


def solution() -> Solution:
    """Return the current game's solution, or the best so far; raise `Pending` if there is none."""
    task, watch = solve_task(current().scenario), current_watch()
    job = watch.submit(task)
    wait_for([job], PATIENCE_SECONDS, drafts=True)
    draft = job.draft
    if job.finished.is_set():
        return job.result()
    watch.main, watch.draft, watch.tasks[task] = task, draft, job
    if draft is None:
        raise Pending
    return draft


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


def on_demand(function: Callable[..., bytes], *arguments: object) -> Callable[[], bytes]:
    """Return a call for a download button, which has a worker make the file when it is clicked."""
    owner = f"{current().owner} download"

    def make() -> bytes:
        task = Task(object(), partial(function, *arguments), limit("seconds"), megabytes=DRAWING_MB)
        job = shared_pool().submit(task, owner)
        while not job.finished.wait(1):
            job = shared_pool().submit(task, owner)
        return job.result()

    return make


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
        left, right = st.columns(2, vertical_alignment="center")
        left.progress(share_closed(gap, current().view.gap), text)
        with right:
            show.figure(curves.closing_bounds(job.history), "Both bounds on η, closing in")
