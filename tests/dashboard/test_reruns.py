import asyncio
from types import SimpleNamespace

from streamlit.runtime.app_session import AppSessionState

from sagmodel.dashboard import reruns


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
            reruns._create_after_queued_output(session, request)
        await asyncio.sleep(0)

    monkeypatch.setattr(reruns, "_create_runner", create)
    asyncio.run(race())
    assert happened == ["output", "a new runner for the timer", "tap"]
