"""Mend a race in Streamlit, by which a busy server loses the whole output of a run.

A run's output waits in the event loop's queue. If a request is handled just after the run's thread
has ended, Streamlit starts a new runner at once, and ignores all that the old one had queued. A
page's timer then redraws only its own part, so the browser never sees what the visitor's last tap
did.
"""

from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import RerunData, ScriptRunner

from sagmodel.dashboard._streamlit.checks import (
    expect_attributes,
    expect_parameters,
    expect_uses,
    replace,
)

_create_runner = AppSession._create_scriptrunner


def install() -> None:
    """Make each new runner wait for one pass of the loop, if an old one's output may be queued."""
    expect_parameters(AppSession._create_scriptrunner, "self", "initial_rerun_data")
    expect_uses(AppSession.request_rerun, "_create_scriptrunner")
    expect_uses(AppSession.__init__, "_event_loop", "_scriptrunner", "_state")
    expect_parameters(ScriptRunner.request_rerun, "self", "rerun_data")
    expect_attributes(AppSessionState, "SHUTDOWN_REQUESTED")
    replace(AppSession, "_create_scriptrunner", _create_after_queued_output)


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
