"""Keep a run's output that is not yet sent when a fragment's run begins.

Streamlit drops that fragment's elements from it, even if it is the output of a whole run. The
browser then takes the fragment for gone, and moves up what follows it. The fragment is drawn anew
at its old place, over an element that now stands there.
"""

import inspect

from streamlit.runtime.app_session import AppSession

from sagmodel.dashboard._streamlit.checks import expect_parameters, expect_uses, replace


def install() -> None:
    """Make the start of a fragment's run drop nothing from a session's queue."""
    clear = inspect.unwrap(AppSession._clear_queue)
    expect_parameters(clear, "self", "fragment_ids_this_run")
    expect_uses(AppSession._handle_scriptrunner_event_on_event_loop, "_clear_queue")

    def clear_for_whole_runs(
        self: AppSession, fragment_ids_this_run: list[str] | None = None
    ) -> None:
        # An empty list drops nothing, and still keeps the next run's elements behind these.
        clear(self, None if fragment_ids_this_run is None else [])

    replace(AppSession, "_clear_queue", clear_for_whole_runs)
