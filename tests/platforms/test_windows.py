"""Windows' documented behaviour, emulated."""

import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

from sagmodel import ScenarioError, solve, write_scenario
from sagmodel.dashboard.server import launch
from sagmodel.workers import pool as pool_module
from sagmodel.workers.jobs import Task, WorkerError
from sagmodel.workers.pool import Pool
from sagmodel.workers.process import out_of_ctrl_c
from tests.support.cases import VALUES, case
from tests.support.processes import at_python_start, eventually
from tests.workers import tasks

LOADER = """
import os, stat, sys

class Loader:
    def find_spec(self, name, *_):
        if name in {"numpy", "scipy", "mip"} and stat.S_ISFIFO(os.fstat(0).st_mode):
            os._exit(1)

sys.meta_path.insert(0, Loader())
"""
"""Fortran's runtime inspects standard input as it loads, and hangs behind a pending read."""


def test_workers_load_their_libraries_with_no_read_pending_on_standard_input(tmp_path, monkeypatch):
    at_python_start(LOADER, tmp_path, monkeypatch)
    with Pool(1, shared=False) as pool:
        solution = pool.submit(Task(1, partial(solve, case("ring"), "markov-target"))).result()
    assert solution.value == pytest.approx(VALUES["ring"])


@pytest.fixture
def pool_behind_a_stub(tmp_path, monkeypatch):
    """A venv's python.exe runs the real Python as its child, and only waits."""
    if sys.platform != "win32":
        stub = tmp_path / "python"
        stub.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
        stub.chmod(0o755)
        at_python_start(f"import sys; sys.executable = {str(stub)!r}", tmp_path, monkeypatch)
        monkeypatch.setattr(sys, "executable", str(stub))
    monkeypatch.setattr(pool_module, "LEASE_SECONDS", 1000)
    monkeypatch.setattr(pool_module, "HUNG_SECONDS", 2)
    with Pool(1) as pool:
        yield pool


def test_a_busy_helper_behind_two_stubs_is_not_taken_for_hung(pool_behind_a_stub):
    job = pool_behind_a_stub.submit(Task(1, partial(tasks.delegate, partial(tasks.spin_for, 4))))
    assert job.result() == "stopped"
    assert job.failures == 0


def test_its_memory_counts(pool_behind_a_stub, monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_WORKER_MB", "600")
    with pytest.raises(WorkerError, match="out of memory"):
        pool_behind_a_stub.submit(Task(1, partial(tasks.delegate, tasks.hog))).result()


def test_it_ends_with_its_worker(pool_behind_a_stub):
    pool_behind_a_stub.submit(Task(1, partial(tasks.delegate, tasks.spin)))
    worker = psutil.Process(next(iter(eventually(pool_behind_a_stub.busy))))
    eventually(lambda: len(worker.children(recursive=True)) >= 3)
    family = worker.children(recursive=True)
    pool_behind_a_stub.close()
    eventually(lambda: not any(map(tasks.is_running, family)))


def test_workers_get_a_process_group_that_ctrl_c_does_not_reach(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert out_of_ctrl_c() == {"creationflags": 0x200}


def test_the_launcher_sits_out_ctrl_c_until_the_server_has_stopped(monkeypatch):
    def server(*_, **__):
        signal.raise_signal(signal.SIGINT)
        return 7

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "call", server)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert launch.launch(None, share=False) == 7
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_file_that_is_open_elsewhere_cannot_be_replaced(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(ScenarioError, match="If another program has the file open, close it"):
        write_scenario(case("ring"), tmp_path / "game.json")
    assert os.listdir(tmp_path) == []
