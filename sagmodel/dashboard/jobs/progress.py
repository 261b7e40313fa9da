"""Show the progress of a page's work, and redraw the page when there is news."""

import streamlit as st

from sagmodel.charts import curves
from sagmodel.dashboard.jobs.watch import Watch
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets import components, show
from sagmodel.game.certificate import relative_gap
from sagmodel.solution import Solution, digits
from sagmodel.solution.progress import share_closed
from sagmodel.workers.jobs import Job

POLL_SECONDS = 0.4


@st.fragment(run_every=POLL_SECONDS)
def show_progress(watch: Watch) -> None:
    """Show the main task's progress, and redraw the page when there is news."""
    is_poll, watch.is_drawn = watch.is_drawn, True
    main = watch.tasks[watch.main] if watch.main else None
    has_finished = any(job.finished.is_set() for job in watch.tasks.values())
    if is_poll and (has_finished or (main and main.draft is not watch.draft)):
        st.rerun()
    if main and not main.finished.is_set():
        components.style("progress.css")
        _draw_bar(main)


def _draw_bar(job: Job[Solution]) -> None:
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
            f"Proving the answer: detection {digits.percent_between(lower, upper)}, gap "
            f"{digits.gap_text(gap)}, after {job.seconds:.0f} s"
        )
        st.progress(share_closed(gap, current().view.gap), text)
        if len(job.history) > 1:
            show.figure(
                curves.closing_bounds(job.history), "Both bounds on the value η, closing in"
            )
