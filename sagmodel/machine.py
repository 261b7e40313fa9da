"""How much of the machine a solve may use."""

import os

THREADS_VARIABLE = "SAGMODEL_THREADS"


def core_count() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    """Return the threads for one solve: all cores, unless SAGMODEL_THREADS says fewer."""
    wanted = os.environ.get(THREADS_VARIABLE, "")
    return max(1, min(int(wanted), core_count())) if wanted.isdecimal() else core_count()
