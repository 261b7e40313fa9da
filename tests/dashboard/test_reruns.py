import asyncio
from functools import partial
from io import BytesIO
from types import SimpleNamespace

import pytest
from streamlit.runtime.app_session import AppSessionState

from sagmodel.dashboard._streamlit import rerun_race
from sagmodel.dashboard.state.binding import Panel


def test_requests_wait_for_an_ended_runs_output_and_keep_their_order(monkeypatch):
    happened = []

    def create(session, request):
        happened.append(f"a new runner for the {request}")
        session._scriptrunner = SimpleNamespace(
            request_rerun=lambda more: not happened.append(more)
        )

    async def race():
        loop = asyncio.get_running_loop()
        running = AppSessionState.APP_IS_RUNNING
        session = SimpleNamespace(_scriptrunner=object(), _state=running, _event_loop=loop)
        loop.call_soon(happened.append, "output")
        for request in ("timer", "tap"):
            rerun_race._create_after_queued_output(session, request)
        await asyncio.sleep(0)

    monkeypatch.setattr(rerun_race, "_create_runner", create)
    asyncio.run(race())
    assert happened == ["output", "a new runner for the timer", "tap"]


@pytest.mark.parametrize(
    ("reported", "options", "is_replaced"),
    [
        (3, {"is_right": bool}, True),
        ({"strokes": []}, {"subject": str}, True),
        (True, {}, False),
        (BytesIO(), {"is_right": bool}, False),
    ],
    ids=["a slider", "a brushed board", "a folding section", "an uploader with a file"],
)
def test_after_back_a_widget_that_may_hold_a_lost_edit_is_replaced_once(
    reported, options, is_replaced
):
    panel = Panel()
    claim = partial(panel.claim, "widget", reported, print, **options)
    before = claim().key
    panel.doubt_all()
    after = claim().key
    assert (after != before) == is_replaced
    assert claim().key == after
