"""Calls that misbehave on purpose, for workers to run."""

import os
import time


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
