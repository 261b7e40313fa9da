"""Drop a request to redraw a part of the page that the visitor has just left.

A page's timer can fire while the next page is being run. Streamlit queues that request, and then
tells the browser that a run of the old page has begun. The browser clears the new page, and nothing
is drawn in its place.
"""

import inspect

from streamlit.runtime.scriptrunner import ScriptRunner, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import (
    RerunData,
    ScriptRequest,
    ScriptRequests,
    ScriptRequestType,
)
from streamlit.runtime.scriptrunner_utils.script_run_context import ScriptRunContext

from sagmodel.dashboard._streamlit.checks import (
    expect_attributes,
    expect_parameters,
    expect_uses,
    replace,
)


def install() -> None:
    """Make every runner pass over such requests. On arrival, the page may not have changed yet."""
    next_request = inspect.unwrap(ScriptRequests.on_scriptrunner_ready)
    expect_parameters(next_request, "self")
    expect_uses(ScriptRunner._run_script_thread, "on_scriptrunner_ready")
    expect_attributes(RerunData(), "fragment_id_queue", "page_script_hash")
    expect_attributes(ScriptRunContext, "page_script_hash")
    expect_attributes(ScriptRequest, "rerun_data")
    expect_attributes(ScriptRequestType, "RERUN")

    def next_timely_request(self: ScriptRequests) -> ScriptRequest:
        request: ScriptRequest = next_request(self)
        while request.type == ScriptRequestType.RERUN and _is_late(request.rerun_data):
            request = next_request(self)
        return request

    replace(ScriptRequests, "on_scriptrunner_ready", next_timely_request)


def _is_late(request: RerunData) -> bool:
    if not (request.fragment_id_queue and request.page_script_hash):
        return False
    context = get_script_run_ctx()
    return context is not None and request.page_script_hash != context.page_script_hash
