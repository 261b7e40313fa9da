"""Solve the games that a visitor is likely to ask for next."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sagmodel.dashboard.server import shared_pool
from sagmodel.dashboard.solving import task_for, time_limit
from sagmodel.dashboard.turns import is_anyone_running
from sagmodel.dashboard.visit import current
from sagmodel.dashboard.watch import current_watch
from sagmodel.errors import ScenarioError

GUESS_SECONDS = 3.0
"""The neighbours of a game that took longer are not solved on a guess."""


def solve_neighbours(field: str) -> None:
    """While the workers are idle, solve the games one step either way of a slider."""
    visit, watch = current(), current_watch()
    value, draft, shown = field and visit.value_of(field), visit.state.draft, watch.shown()
    if type(value) is not int or watch.tasks or not shown or shown.seconds > GUESS_SECONDS:
        return
    steps, describe = [1, -1], partial(task_for, visit.view, time_limit())

    def feed() -> bool:
        while steps and shared_pool().is_idle() and not is_anyone_running():
            with suppress(ScenarioError):
                neighbour = draft.edit(**{field: value + steps.pop(0)})[0].scenario
                watch.submit(replace(describe(neighbour), background=True, is_guess=True))
        return bool(steps)

    watch.feed = feed
