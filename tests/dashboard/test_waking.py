"""A large class is woken in batches, and its pictures wait until every phone has its result."""

import asyncio
import threading
from types import SimpleNamespace

import pytest

from sagmodel.dashboard._streamlit import waking
from sagmodel.dashboard.state import live
from sagmodel.dashboard.views.join import rush


class Session:
    """Its output stays queued until the test sends it."""

    _scriptrunner = None

    def __init__(self):
        self.runs, self.is_sent = 0, True
        self._browser_queue = SimpleNamespace(is_empty=lambda: self.is_sent)

    def request_rerun(self, _):
        self.runs, self.is_sent = self.runs + 1, False


@pytest.fixture
def sessions(monkeypatch):
    found = {name: Session() for name in "abcde"}
    monkeypatch.setattr(waking, "_LISTENERS", dict.fromkeys(found, (bool, "request")))
    monkeypatch.setattr(waking, "_session", found.get)
    monkeypatch.setattr(waking, "_waking", None)
    monkeypatch.setattr(waking, "BATCH", 2)
    return found


def test_a_batch_waits_until_the_last_is_sent_and_nobody_waits_twice(sessions, monkeypatch):
    monkeypatch.setattr(waking, "BATCH_SECONDS", 1000)
    monkeypatch.setattr(waking, "CHECK_SECONDS", 0)

    async def runs_after_sending(names):
        for name in names:
            sessions[name].is_sent = True
        for _ in range(5):
            await asyncio.sleep(0)
        return [session.runs for session in sessions.values()]

    async def wake():
        waking._wake(list("abcd"))
        assert await runs_after_sending("") == [1, 1, 0, 0, 0]
        waking._wake(list("ade"))
        assert await runs_after_sending("a") == [1, 1, 0, 0, 0]
        assert await runs_after_sending("b") == [1, 1, 1, 1, 0]
        assert await runs_after_sending("cd") == [2, 1, 1, 1, 1]
        await runs_after_sending("ae")
        assert waking._waking.done()

    asyncio.run(wake())


def test_a_page_that_stays_busy_does_not_stop_the_others(sessions, monkeypatch):
    monkeypatch.setattr(waking, "BATCH_SECONDS", 0.01)

    async def wake():
        waking._wake(list(sessions))
        await waking._waking

    asyncio.run(wake())
    assert [session.runs for session in sessions.values()] == [1] * 5


class Class:
    def __init__(self, size):
        self.players = [None] * size


def test_only_a_large_class_s_pictures_wait_until_all_are_woken(monkeypatch):
    small, large = Class(rush.LARGE_CLASS), Class(rush.LARGE_CLASS + 1)
    revealed, open_round = SimpleNamespace(result="judged"), SimpleNamespace(result=None)
    was_asked, is_done, was_woken = threading.Event(), threading.Event(), threading.Event()
    wave = SimpleNamespace(done=lambda: was_asked.set() or is_done.is_set())
    monkeypatch.setattr(waking, "_waking", wave)
    monkeypatch.setattr(live, "wake_outdated", was_woken.set)
    monkeypatch.setattr(rush, "PICTURE_DELAY_SECONDS", 0)
    rush.begin_rush(small)
    rush.begin_rush(large)
    assert was_asked.wait(60)
    assert rush.is_in_a_rush(large, revealed)
    assert not (rush.is_in_a_rush(small, revealed) or rush.is_in_a_rush(large, open_round))
    is_done.set()
    assert was_woken.wait(60)
    assert not rush.is_in_a_rush(large, revealed)
