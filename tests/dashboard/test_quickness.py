"""What spares a visitor from waiting. How long things take is for the benchmarks."""

import os
import threading

import pytest

from sagmodel.dashboard._streamlit import run_queue
from sagmodel.dashboard.jobs import offloading, solving
from sagmodel.dashboard.server.startup import shared_pool
from tests.dashboard.driver import click, enter, game, metrics, rerun, visit, widget
from tests.support.ladder import ladder
from tests.support.processes import eventually


def test_a_new_budget_is_rescaled():
    app = enter(visit(energy="7"), "budget:number_input", 1.875)
    assert any("+rescaled" in caption.value for caption in app.caption)


@pytest.mark.parametrize(("name", "value"), [("durability", 5), ("energy", 4)])
def test_the_neighbours_of_a_small_game_are_prefetched(name, value):
    app = enter(visit(energy="5", cells="7"), "durability:slider", 4)
    feed = app.session_state["watch"].feed
    eventually(lambda: not feed() and shared_pool().is_idle())
    runs = shared_pool().runs
    assert getattr(game(enter(app, f"{name}:slider", value)), name) == value
    assert shared_pool().runs == runs


def run_without_an_answer(app, monkeypatch):
    """Run as if the solve had only just begun, however quick it is."""

    def pending(_):
        raise solving.Pending

    with monkeypatch.context() as patch:
        patch.setattr(solving, "solution", pending)
        return app.run()


def shows(app, text):
    return any(text in html.body for html in app.get("html"))


@pytest.mark.parametrize(
    ("page", "figure", "horizon"), [("Solve", "Value η", 33), ("Duality", "Lower bound", 32)]
)
def test_a_large_map_s_last_picture_stays_and_is_marked(monkeypatch, page, figure, horizon):
    app = visit(page, scenario=ladder("rough15"), gap="0.05")
    before = metrics(app)[figure]
    widget(app, "horizon:slider").set_value(horizon)
    assert shows(run_without_an_answer(app, monkeypatch), solving.OLD)
    assert metrics(app)[figure] == before
    eventually(lambda: metrics(rerun(app))[figure] != before)
    assert not shows(app, solving.OLD)


def test_an_old_answer_is_not_compared_as_the_new_game_s(monkeypatch):
    app = click(visit(scenario=ladder("rough15"), gap="0.05"), "Pin this game")
    widget(app, "horizon:slider").set_value(31)
    assert shows(run_without_an_answer(app, monkeypatch), solving.OLD)
    assert not shows(app, 'class="comparison"')
    eventually(lambda: shows(rerun(app), 'class="comparison"'))


def test_workers_make_the_best_replies_of_a_large_game(monkeypatch):
    here = metrics(visit("Duality", preset="strait", gap="0.01"))
    monkeypatch.setattr(offloading, "LIGHT_ARCS", 0)
    runs = shared_pool().runs
    assert metrics(visit("Duality", preset="strait", gap="0.01")) == here
    assert shared_pool().runs == runs + 3


def test_a_worker_reads_a_large_upload():
    assert offloading.read_aside("me", os.getpid, b"0") == os.getpid()
    assert offloading.read_aside("me", os.getpid, b"0" * 50_000) != os.getpid()


def empty_run():
    run_queue._wait_in_queue()
    run_queue.leave_queue()


@pytest.mark.parametrize(
    ("waiter", "time_slice"), [(empty_run, 1000), (run_queue.wait_for_earlier_runs, 0)]
)
def test_a_run_or_a_download_waits_for_the_run_before(monkeypatch, waiter, time_slice):
    run_queue.install()
    monkeypatch.setattr(run_queue, "TIME_SLICE_SECONDS", time_slice)
    monkeypatch.setattr(run_queue, "INPUT_SECONDS", 1000)
    run_queue._wait_in_queue()
    second = threading.Thread(target=waiter)
    second.start()
    second.join(0.2)
    assert second.is_alive()
    run_queue.leave_queue()
    second.join()
    assert run_queue.is_queue_empty()
