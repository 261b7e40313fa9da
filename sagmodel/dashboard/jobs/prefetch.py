"""Prefetch: solve the games that a visitor is likely to ask for next."""

import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

from sagmodel.dashboard._streamlit.run_queue import is_queue_empty
from sagmodel.dashboard.jobs.solving import task_for, time_limit
from sagmodel.dashboard.jobs.watch import current_watch
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.visit import current
from sagmodel.errors import ScenarioError
from sagmodel.solvers import is_small

SLOWEST_SECONDS = 3.0
"""The neighbours of a game that took longer are not prefetched."""

SLIDERS = ("durability", "search_start", "energy", "horizon")
"""A small game's neighbours along these are prefetched too, so that a first move is instant."""

QUIET_SECONDS = 0.8
"""Those wait so long, since a browser on the same machine may still be drawing."""


def prefetch_neighbours(last_moved: str) -> None:
    """While the workers are idle, solve the games one step either way of some sliders."""
    visit, watch, now = current(), current_watch(), time.monotonic()
    shown, draft = watch.shown(), visit.state.draft
    if watch.tasks or not shown or shown.seconds > SLOWEST_SECONDS:
        return
    due = dict.fromkeys(SLIDERS if is_small(shown.game) else (), now + QUIET_SECONDS)
    due |= {last_moved: now} if last_moved else {}
    values = {field: visit.value_of(field) for field in due}
    due = {field: when for field, when in due.items() if type(values[field]) is int}
    describe = partial(task_for, visit.view, time_limit())

    def feed() -> bool:
        if shared_pool().is_idle() and is_queue_empty():
            ready = [
                field
                for field in sorted(due, key=due.__getitem__)
                if due[field] <= time.monotonic()
            ]
            for field, step in product(ready, (1, -1)):
                due.pop(field, None)
                with suppress(ScenarioError):
                    neighbour = draft.edit(**{field: values[field] + step})[0].scenario
                    watch.submit(replace(describe(neighbour), background=True, is_prefetch=True))
        return bool(due)

    watch.feed = feed
