"""Calls that misbehave on purpose, for workers to run."""

import os
import time
from contextlib import closing

import psutil

from sagmodel.workers.process import Process


def spin(stop=lambda: False):
    while not stop():
        pass
    return "stopped"


def hang():
    time.sleep(600)


def die():
    os._exit(1)


def hog():
    hoard = b"x" * 700_000_000
    spin()
    return hoard


def once_open(gate):
    """Keep busy until a file exists."""
    spin(gate.exists)
    return os.getpid()


def spin_for(seconds):
    end = time.monotonic() + seconds
    return spin(lambda: time.monotonic() > end)


def delegate(function):
    """Wait for a process of one's own, as a solve does when CBC might abort."""
    with closing(Process({})) as child:
        return child.call(function)


def hang_once(mark):
    if not mark.exists():
        mark.touch()
        hang()


def is_running(process):
    """A process that has ended may linger as a zombie, until its new parent notices."""
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
