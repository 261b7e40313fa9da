import os
import weakref
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
import pytest

from sagmodel import InfeasibleError, solve
from sagmodel.workers import jobs
from sagmodel.workers import pool as pool_module
from sagmodel.workers.jobs import Job, Task, WorkerError, next_job
from sagmodel.workers.pool import Pool
from tests.support.cases import VALUES, case
from tests.support.ladder import ladder
from tests.support.processes import eventually
from tests.workers import tasks

RING = Task("ring", partial(solve, case("ring")))


@pytest.fixture(autouse=True)
def _patience(monkeypatch):
    monkeypatch.setattr(pool_module, "LEASE_SECONDS", 1000)
    monkeypatch.setattr(pool_module, "HUNG_SECONDS", 2)


@pytest.fixture
def pool():
    with Pool(2) as pool:
        yield pool


def finish(job):
    eventually(job.finished.is_set)
    return job.result()


def worker_of(pool, job):
    return psutil.Process(
        eventually(lambda: next((pid for pid, j in pool.busy().items() if j is job), 0))
    )


def test_identical_tasks_run_once_in_another_process(pool):
    results = [finish(job) for job in [pool.submit(RING, visitor) for visitor in range(30)]]
    assert finish(pool.submit(RING)) is results[0]
    assert results[0].value == pytest.approx(VALUES["ring"])
    assert pool.runs == 1
    assert finish(pool.submit(Task("pid", os.getpid))) != os.getpid()


def test_a_refusal_keeps_its_kind(pool):
    with pytest.raises(InfeasibleError, match="cannot reach goal"):
        finish(pool.submit(Task(1, partial(solve, case("goal").replace(energy=0)))))


@pytest.mark.parametrize("harm", ["kill", "suspend"])
def test_a_killed_or_frozen_worker_is_replaced_and_nobody_notices(pool, tmp_path, harm):
    victim, other = (
        pool.submit(Task(n, partial(tasks.once_open, tmp_path / "go")), n) for n in (1, 2)
    )
    process, bystander = worker_of(pool, victim), worker_of(pool, other)
    getattr(process, harm)()
    eventually(lambda: not process.is_running())
    (tmp_path / "go").touch()
    assert finish(victim) != process.pid
    assert finish(other) == bystander.pid


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (tasks.die, "stopped unexpectedly, twice"),
        (tasks.hang, "stopped responding"),
        (partial(tasks.delegate, tasks.hang), "stopped responding"),
        (tasks.hog, "out of memory"),
        (partial(tasks.delegate, tasks.hog), "out of memory"),
        (partial(bytes, 10**15), "out of memory"),
        (partial(int, "x"), "failed on this game"),
    ],
)
def test_a_task_that_always_fails_gets_a_message(pool, monkeypatch, function, message):
    monkeypatch.setenv("SAGMODEL_MAX_WORKER_MB", "600")
    with pytest.raises(WorkerError, match=message):
        finish(pool.submit(Task(1, function)))
    assert finish(pool.submit(RING)).value == pytest.approx(VALUES["ring"])


def test_a_worker_that_waits_for_a_busy_child_is_not_hung(pool):
    job = pool.submit(Task(1, partial(tasks.delegate, partial(tasks.spin_for, 3))))
    assert finish(job) == "stopped"
    assert job.failures == 0


def test_a_worker_that_hangs_as_it_starts_is_replaced(tmp_path):
    with Pool(1, prepare=partial(tasks.hang_once, tmp_path / "tried")) as lone:
        assert finish(lone.submit(RING)).value == pytest.approx(VALUES["ring"])


def test_work_begun_ahead_stops_yielding_once_somebody_waits_for_it(pool):
    worker_of(pool, pool.submit(Task("sweep", tasks.spin, background=True)))
    ahead = pool.submit(replace(RING, background=True))
    finish(pool.submit(Task("pid", os.getpid)))
    assert not ahead.finished.is_set()
    assert pool.submit(RING) is ahead
    assert finish(ahead).value == pytest.approx(VALUES["ring"])


def test_a_task_past_its_time_limit_is_killed(pool, monkeypatch):
    monkeypatch.setattr(pool_module, "OVERRUN_SECONDS", 0)
    with pytest.raises(WorkerError, match="past its time limit"):
        finish(pool.submit(Task(1, tasks.spin, seconds=0.5)))


@pytest.mark.parametrize("stoppable", [True, False])
def test_work_goes_on_while_anyone_wants_it_and_no_longer(pool, stoppable):
    task = Task(1, tasks.spin, stoppable=stoppable)
    job = pool.submit(task, "a")
    pool.submit(task, "b")
    worker_of(pool, job)
    pool.release("a")
    finish(pool.submit(RING))
    assert job in pool.busy().values()
    pool.release("b")
    eventually(lambda: not pool.busy())
    assert not job.finished.is_set()


def test_work_is_cancelled_when_its_owner_goes_silent(pool, monkeypatch):
    job = pool.submit(Task(1, tasks.spin, stoppable=True))
    worker_of(pool, job)
    monkeypatch.setattr(pool_module, "LEASE_SECONDS", 0.2)
    eventually(lambda: not pool.busy())
    assert not job.finished.is_set()


def test_endless_jobs_cannot_starve_a_short_one(pool, monkeypatch):
    monkeypatch.setattr(jobs, "SLICE_SECONDS", 1.5)
    endless = [pool.submit(Task(n, tasks.spin, stoppable=True), n) for n in range(3)]
    assert finish(pool.submit(RING, "student")).value == pytest.approx(VALUES["ring"])
    assert not any(job.finished.is_set() for job in endless)


def test_a_worker_without_room_for_a_task_is_replaced_first(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_WORKER_MB", "500")
    with Pool(1) as lone:
        first, second, third, fourth, fifth = (
            finish(lone.submit(Task(need, os.getpid, megabytes=need))) for need in (1, 2, 499, 3, 4)
        )
    assert first == second != third != fourth == fifth


def test_a_lone_worker_gets_through_a_sweep_of_long_games(monkeypatch):
    monkeypatch.setattr(jobs, "SLICE_SECONDS", 0.1)
    with Pool(1) as lone:
        games = [Task(n, partial(tasks.spin_for, 1.5), background=True) for n in range(2)]
        assert [finish(job) for job in list(map(lone.submit, games))] == ["stopped"] * 2
        assert lone.runs == 2


def test_a_sweep_yields_to_single_tasks_and_owners_take_turns():
    first, second, other = (
        Job(Task(n, print, background=True), owner) for n, owner in enumerate("aab")
    )
    single = Job(Task(3, print), "c")
    assert next_job([second, other, single], [first], 3) is single
    assert next_job([second, other], [first], 3) is other
    assert next_job([second], [first, other], 3) is None


def test_the_queue_and_the_cache_are_bounded(pool, monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_CACHE_MB", "1")
    made = [Task(n, partial(bytes, 200_000)) for n in range(5)]
    for task in [*made, made[-1], made[0]]:
        finish(pool.submit(task))
    assert pool.runs == 6
    monkeypatch.setenv("SAGMODEL_MAX_QUEUE", "1")
    pool.submit(Task("a", tasks.spin))
    with pytest.raises(WorkerError, match="busy"):
        pool.submit(Task("b", tasks.spin))


def test_a_cached_job_does_not_keep_its_input(pool):
    table = np.ones(5)
    job, kept = pool.submit(Task(1, partial(np.sum, table))), weakref.ref(table)
    del table
    assert finish(job) == 5
    assert kept() is None


def test_drafts_arrive_and_closing_leaves_no_process(pool):
    job = pool.submit(Task(1, partial(solve, ladder("rough21")), stoppable=True, watched=True))
    draft, process = eventually(lambda: job.draft), worker_of(pool, job)
    assert draft.lower_bound < 0.3273 < draft.upper_bound
    pool.close()
    assert not process.is_running()
