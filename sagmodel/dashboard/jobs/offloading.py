"""Have a worker do what would hold up the server's other visitors, and wait for it."""

import hashlib
import pickle
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from sagmodel.dashboard._streamlit.run_queue import leave_queue
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.visit import current
from sagmodel.limits import limit
from sagmodel.solution import Solution
from sagmodel.workers.jobs import T, Task

DRAWING_MB = 230
"""The room for making a download. Charts are drawn by a JavaScript engine."""

LIGHT_ARCS, LIGHT_BYTES = 50_000, 20_000
"""A pass over a smaller game, or reading a smaller file, is quicker than handing it over."""


def _result(owner: str, call: Callable[[], T], key: Hashable = None, **options: Any) -> T:
    task = Task(key or object(), call, limit("seconds"), **options)
    job = shared_pool().submit(task, owner)
    leave_queue()
    while not job.finished.wait(1):
        job = shared_pool().submit(task, owner)
    return job.result()


def on_demand(function: Callable[..., bytes], *arguments: object) -> Callable[[], bytes]:
    """Return a call for a download button, which has a worker make the file when it is clicked."""
    owner = f"{current().owner} download"
    return partial(_result, owner, partial(function, *arguments), megabytes=DRAWING_MB)


def read_aside(owner: str, read: Callable[[], T], data: bytes) -> T:
    """Return what a call makes of an uploaded file. Waiting never ends the run half way."""
    return read() if len(data) <= LIGHT_BYTES else _result(f"{owner} upload", read)


def derive(function: Callable[..., T], solution: Solution, *arguments: object) -> T:
    """Return ``function(solution, *arguments)``. On a large game, all visitors share the result."""
    if solution.game.graph.arcs <= LIGHT_ARCS:
        return function(solution, *arguments)
    answer = solution.scenario.digest(), solution.searcher.bound, solution.target.bound
    key = hashlib.sha256(pickle.dumps((function, answer, arguments))).digest()
    return _result(current().owner, partial(function, solution, *arguments), key)
