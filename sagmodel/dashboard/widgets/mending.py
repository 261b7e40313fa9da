"""The buttons beneath an error, each of which mends it."""

import hashlib
from contextlib import suppress
from functools import partial

from sagmodel.analysis._repairs import Repair, repairs
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Action, Visit
from sagmodel.errors import InfeasibleError, LimitError, ScenarioError
from sagmodel.io.view import View
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import field_of
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.workers.jobs import Task, WorkerError

Offers = dict[str, Action]
"""Each button's label and action, the most fitting first."""

START_AFRESH = "Start from the paper's example instead"


def offers_for(error: ScenarioError, visit: Visit) -> Offers:
    """Return the ways out of an error that kept a part of the page from being drawn."""
    field = field_of(error).replace("[", ".").replace(" ", ".").partition(".")[0]
    is_about_the_game = field in {"", "method", "even", *Scenario.field_names()}
    offers: Offers = {}
    if isinstance(error, WorkerError):
        offers["Try again"] = shared_pool().forget_failures
        offers |= _more_time(visit) if "time limit" in str(error) else {}
        offers |= _usual_method(visit) if is_about_the_game else {}
    elif field == "method":
        offers = _usual_method(visit)
    elif field == "even" and visit.view.even:
        offers["Take any best play"] = partial(visit.set_view, even=None)
    elif is_about_the_game and isinstance(error, InfeasibleError | LimitError):
        draft = visit.state.draft
        offers = {each.label: partial(_repair, visit, draft, each) for each in _repairs(draft)}
        if not visit.past and not visit.view.challenge:
            offers[START_AFRESH] = partial(visit.open, preset(DEFAULT))
    if is_about_the_game and visit.past:
        offers["Undo"] = visit.undo
    return offers


def offer_more_time(visit: Visit) -> None:
    """Draw a button that lengthens the solver's time limit, if the server allows more."""
    for label, action in _more_time(visit).items():
        button(label, action, icon=":material/more_time:")


def _more_time(visit: Visit) -> Offers:
    seconds = min(max(2 * visit.view.time_limit, View().time_limit), limit("seconds"))
    if seconds <= visit.view.time_limit:
        return {}
    return {f"Allow {seconds:g} seconds": partial(visit.set_view, time_limit=seconds)}


def _usual_method(visit: Visit) -> Offers:
    if visit.view.method == "auto":
        return {}
    return {"Use the method auto": partial(visit.set_view, method="auto")}


def _repairs(draft: Draft) -> list[Repair]:
    """Have a worker look for repairs. If that takes a while, the page runs again with them."""
    entries = hashlib.sha256(repr(draft.entries).encode()).digest()
    key = "repairs", draft.scenario.digest(), entries
    with suppress(WorkerError):  # The queue is full, and the error is worth showing without them.
        (found,) = solving.outcomes([Task(key, partial(repairs, draft), limit("seconds"))])
        if isinstance(found, list):
            return found
    return []


def _repair(visit: Visit, draft: Draft, repair: Repair) -> None:
    """Make a repair, unless the game for which it was found has gone meanwhile."""
    if visit.scenario == draft.scenario:
        visit.change(**repair.changes)
