"""A container's quotas, as Linux's two versions of control groups show them."""

import math
import os

import pytest

from sagmodel import limits
from sagmodel._util import machine
from sagmodel.dashboard.server import sizing

VERSION_2 = {
    "proc/self/cgroup": "0::/pod/app\n",
    "sys/fs/cgroup/pod/app/cpu.max": "max 100000\n",
    "sys/fs/cgroup/pod/app/memory.max": "max\n",
    "sys/fs/cgroup/pod/cpu.max": "150000 100000\n",
    "sys/fs/cgroup/pod/memory.max": "690000000\n",
}
VERSION_1 = {
    "proc/self/cgroup": "4:memory:/docker/abc\n1:cpu,cpuacct:/docker/abc\n0::/\n",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "150000\n",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "690000000\n",
}
UNLIMITED = VERSION_1 | {
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
}


@pytest.fixture
def inside(tmp_path, monkeypatch):
    """Put the process on a host with 64 cores, with some files in its /proc and /sys."""
    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "environ", dict(os.environ))

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
def test_a_quota_sizes_the_server_except_where_the_host_has_set_a_limit(inside, files):
    inside(files)
    assert machine.core_count() == 2
    assert machine.memory_quota() == 690
    os.environ["SAGMODEL_MAX_CACHE_MB"] = "50"
    sizing.fit_limits()
    assert sizing.worker_count() == 1
    assert not sizing.has_room_to_compile_aside()
    assert limits.limit("worker_mb") == 360
    assert limits.limit("arcs") == 300_000
    assert limits.limit("cache_mb") == 50


@pytest.mark.parametrize("files", [UNLIMITED, {}], ids=["no quota", "no control groups"])
def test_without_a_quota_the_whole_machine_counts(inside, files):
    inside(files)
    assert machine.core_count() == 64
    assert machine.memory_quota() == math.inf


@pytest.mark.parametrize("megabytes", [690, 1024, 2700, 8000, 64_000])
def test_the_workers_and_the_server_fit_together(megabytes):
    fitted = sizing.limits_for(megabytes, most_workers=8)
    assert sizing.SERVER_MB + fitted["workers"] * fitted["worker_mb"] <= megabytes
    assert all(value <= limits.DEFAULTS[name] for name, value in fitted.items())
