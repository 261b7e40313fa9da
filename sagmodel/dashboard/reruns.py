"""Mend a race in Streamlit, by which a busy server loses the whole output of a run.

A run's output waits in the event loop's queue. If a request is handled just after the run's thread
has ended, Streamlit starts a new runner at once, and ignores all that the old one had queued. A
page's timer then redraws only its own part, so the browser never sees what the visitor's last tap
did.
"""

from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import RerunData

_create_runner = AppSession._create_scriptrunner


def keep_finished_runs() -> None:
    """Make each new runner wait for one turn of the loop, if an old one's output may be queued."""
    AppSession._create_scriptrunner = _create_after_queued_output  # type: ignore[method-assign]


def _create_after_queued_output(self: AppSession, initial_rerun_data: RerunData) -> None:
    ended = self._scriptrunner

    def start() -> None:
        runner = self._scriptrunner
        if self._state == AppSessionState.SHUTDOWN_REQUESTED:
            return
        if runner is None or runner is ended:
            _create_runner(self, initial_rerun_data)
        elif not runner.request_rerun(initial_rerun_data):
            _create_after_queued_output(self, initial_rerun_data)

    if ended is None:
        start()
    else:
        self._event_loop.call_soon(start)
