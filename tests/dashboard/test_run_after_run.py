"""A run that follows another at once draws the same page as it would after a pause."""

from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import RerunData
from streamlit.runtime.scriptrunner import ScriptRunnerEvent as Event
from streamlit.runtime.state import SafeSessionState, SessionState
from streamlit.testing.v1.local_script_runner import LocalScriptRunner

from sagmodel.dashboard._streamlit import bursts
from sagmodel.dashboard._streamlit.patches import install_patches

PAGE = """
import streamlit as st
with st.container():
    st.fragment(lambda: st.text("inside"))()
    st.text("after")
"""


def places(messages):
    return [list(message.metadata.delta_path) for message in messages]


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """Run the page, its fragment and the page again, each asked for just as the last one ends."""
    install_patches()
    monkeypatch.setattr(Runtime, "_instance", MagicMock())
    monkeypatch.setattr(PagesManager, "uses_pages_directory", False)
    (script := tmp_path / "page.py").write_text(PAGE)
    state = SafeSessionState(SessionState(), lambda: None)
    runner, drawn = LocalScriptRunner(str(script), state, PagesManager(str(script))), []

    def follow(_, event, forward_msg=None, **__):
        if event == Event.SCRIPT_STARTED:
            drawn.append([])
        elif forward_msg and forward_msg.HasField("delta"):
            drawn[-1].append(forward_msg)
        elif event == Event.SCRIPT_STOPPED_WITH_SUCCESS and len(drawn) == 1:
            runner.request_rerun(RerunData(fragment_id=drawn[0][1].delta.fragment_id))
        elif event == Event.FRAGMENT_STOPPED_WITH_SUCCESS:
            runner.request_rerun(RerunData())

    runner.on_event.connect(follow)
    runner.start()
    runner.join()
    return drawn


def test_a_whole_run_just_after_a_fragment_s_is_not_drawn_inside_its_container(runs):
    first, fragment, second = map(places, runs)
    assert fragment == [[0, 0, 0], [0, 0, 0, 0]]
    assert first == second == [[0, 0], *fragment, [0, 0, 1]]


def test_a_fragment_s_run_leaves_the_unsent_page_whole_and_a_whole_run_replaces_it(runs):
    page, fragment, _ = runs
    session = SimpleNamespace(_browser_queue=(queue := ForwardMsgQueue()))

    def sent_after_clearing(fragment_ids, later):
        for message in page:
            queue.enqueue(message)
        AppSession._clear_queue(session, fragment_ids)
        for message in later:
            queue.enqueue(message)
        return places(queue.flush())

    assert sent_after_clearing([fragment[0].delta.fragment_id], fragment) == places(page + fragment)
    assert sent_after_clearing(None, page) == places(page)


def test_no_other_thread_can_send_a_later_burst_first():
    """An ended runner's last event may cut the next runner's output in two."""
    was_locked = []

    class Session:
        def _call_soon_on_event_loop(self, _):
            was_locked.append(bursts._LOCK.locked())

    session = Session()
    for event in (Event.SCRIPT_STARTED, Event.SHUTDOWN):
        bursts._hold(session, None, event)
    assert was_locked == [True, True]
