"""How much of the machine this process may use. In a container, that is the container's quota."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

THREADS_VARIABLE = "SAGMODEL_THREADS"

ROOT = Path("/")
"""Where ``proc`` and ``sys`` are."""


def _control_groups(controller: str) -> Iterator[Path]:
    """Yield the folders of Linux's control groups that may limit this process, in either version.

    A limit on any group above its own binds too. In a container, its own group is often mounted
    as the top one, and the folders below do not exist.
    """
    with suppress(OSError, ValueError):
        for line in (ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                top = ROOT / "sys/fs/cgroup" / (controller if controllers else "")
                group = Path(name.lstrip("/"))
                yield from (top / folder for folder in [group, *group.parents])


def _numbers(*files: Path) -> list[int]:
    """Read the numbers in some files. "max", -1 and a missing file all mean no limit."""
    try:
        words = [word for file in files for word in file.read_text().split()]
    except OSError:
        return []
    return [int(word) for word in words] if all(map(str.isdecimal, words)) else []


def core_count() -> int:
    """Return the number of cores that this process may keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    counts = [cores or 1]
    for group in _control_groups("cpu"):
        share = _numbers(group / "cpu.max") or _numbers(
            group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us"
        )
        if share:
            quota, period = share
            counts.append(math.ceil(quota / period))
    return min(counts)


def memory_quota() -> float:
    """Return the megabytes that the container may use, which is infinite outside one."""
    sizes = [
        size
        for group in _control_groups("memory")
        for name in ("memory.max", "memory.limit_in_bytes")
        for size in _numbers(group / name)
        if size < 2**60  # Version 1 writes "no limit" as a huge number.
    ]
    return min(sizes, default=math.inf) / 1e6


def thread_count() -> int:
    """Return the threads for one solve: all cores, unless SAGMODEL_THREADS says fewer."""
    wanted = os.environ.get(THREADS_VARIABLE, "")
    return max(1, min(int(wanted), core_count())) if wanted.isdecimal() else core_count()
