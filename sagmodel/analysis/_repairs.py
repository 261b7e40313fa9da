"""Small changes that give the target a path again, or bring a game within the limits."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from sagmodel.errors import InfeasibleError, LimitError, ScenarioError
from sagmodel.game._chance_graph import build_target_graph
from sagmodel.game.footprints import footprint_matrix
from sagmodel.game.motion import _has_path, build_state_graph
from sagmodel.geo.channels import channel_warning, opened
from sagmodel.limits import limit
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import title_of
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.kinds import kind_field
from sagmodel.scenario.spaces import Graph

MOST_REPAIRS = 3

SECONDS = 8.0
"""No further game is tried after so long."""

MOST_ENERGY = 10**9

Changes = dict[str, Any]


@dataclass(frozen=True)
class Repair:
    """What a button says, and the changes for `Draft.edit` that it makes."""

    label: str
    changes: Changes


def repairs(draft: Draft) -> list[Repair]:
    """Return a few repairs, each tried on the draft itself. A sound game needs none."""
    trial = _Trial(draft)
    try:
        if _can_be_built(draft.scenario):
            return []
        ideas = _for_a_path(trial)
    except LimitError:
        ideas = _for_a_limit(trial)
    return list(islice(ideas, MOST_REPAIRS))


def _can_be_built(scenario: Scenario) -> bool:
    """Tell whether the target has a path. A game over a limit raises `LimitError`."""
    for kind in range(len(scenario.kinds)):
        footprint_matrix(scenario, kind)
    if scenario._has_chance:
        try:
            build_target_graph(scenario)
        except InfeasibleError:
            return False
        return True
    return _has_path(scenario)


class _Trial:
    """Tries changes on a draft, for as long as there is time."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.scenario = draft, draft.scenario
        self._deadline = time.monotonic() + SECONDS

    def works(self, changes: Changes) -> bool:
        """Tell whether the changed game can be solved."""
        if time.monotonic() > self._deadline:
            return False
        try:
            return _can_be_built(self.draft.edit(**changes)[0].scenario)
        except ScenarioError:
            return False

    def if_working(self, label: str, changes: Changes) -> Iterator[Repair]:
        """Yield the repair, if it is one."""
        if self.works(changes):
            yield Repair(label, changes)

    def horizon_needed(self, others: Changes) -> int | None:
        """Return a longer horizon that works along with some other changes."""
        now = self.scenario.horizon
        most = min(limit("horizon"), 2 * now + self.scenario.cells)
        return _least(lambda horizon: self.works(others | {"horizon": horizon}), now, most)

    def energy_needed(self, others: Changes) -> int | None:
        """Return a greater energy that works along with some other changes."""
        now = self.scenario.energy
        if now is None or not self.works(others | {"energy": None}):
            return None
        return _least(lambda energy: self.works(others | {"energy": energy}), now, MOST_ENERGY)


def _least(works: Callable[[int], bool], failing: int, most: int) -> int | None:
    """Return a number that works while the one before it does not, by doubling and halving."""
    step = 1
    while failing < most:
        if works(working := min(failing + step, most)):
            while working - failing > 1:
                middle = (failing + working) // 2
                failing, working = (failing, middle) if works(middle) else (middle, working)
            return working
        failing, step = working, 2 * step
    return None


def _for_a_path(trial: _Trial) -> Iterator[Repair]:
    scenario = trial.scenario
    if scenario.prior:
        yield from _fewer_starts(trial)
    if horizon := scenario.goals and trial.horizon_needed({}):
        yield Repair(f"Raise {title_of('horizon')} to {horizon}", {"horizon": horizon})
    if energy := trial.energy_needed({}):
        yield Repair(f"Raise {title_of('energy')} to {energy}", {"energy": energy})
    if scenario.goals and scenario.energy is not None and not (horizon or energy):
        yield from _more_of_both(trial)
    if isinstance(scenario.space, Graph) and not scenario.space.free_stay:
        yield from trial.if_working("Let the target stay for free", {"free_stay": True})
    if scenario.place and channel_warning(scenario):
        yield from trial.if_working("Open the real channels", {"obstacles": opened(scenario)})
    for name in ("closures", "goals", "obstacles"):
        if getattr(scenario, name) and not (name == "obstacles" and scenario.place):
            yield from trial.if_working(f"Remove the {name}", {name: []})


def _fewer_starts(trial: _Trial) -> Iterator[Repair]:
    """Keep only the start cells from which the target has a path."""
    scenario = trial.scenario
    has_path = ~scenario.closed()[0]
    if scenario.evades > 0:
        try:
            has_path = build_state_graph(scenario).reachable[0]
        except ScenarioError:
            return
    changes = {"prior": (has_path * np.array(scenario.prior)).tolist()}
    yield from trial.if_working("Take those cells off the probability map", changes)


def _more_of_both(trial: _Trial) -> Iterator[Repair]:
    horizon = trial.horizon_needed({"energy": None})
    if horizon and (energy := trial.energy_needed({"horizon": horizon})):
        label = f"Raise {title_of('horizon')} to {horizon} and {title_of('energy')} to {energy}"
        yield Repair(label, {"horizon": horizon, "energy": energy})


def _for_a_limit(trial: _Trial) -> Iterator[Repair]:
    scenario = trial.scenario
    wide = [kind for kind, own in enumerate(scenario.kinds) if own.has_footprint]
    if wide:
        changes = {kind_field(kind, "footprint"): [1] for kind in wide}
        yield from trial.if_working("Let sensors work in their own cell only", changes)
    if (scenario.value_of("reach") or 0) > 1:
        yield from trial.if_working(f"Lower {title_of('reach')} to 1", {"reach": 1})
    if scenario.energy is not None:  # Without levels of energy, the target has far fewer states.
        yield from trial.if_working("Give the target unlimited energy", {"energy": None})
    horizon = scenario.horizon
    while (horizon := horizon // 2) > 1:
        if trial.works({"horizon": horizon}):
            yield Repair(f"Lower {title_of('horizon')} to {horizon}", {"horizon": horizon})
            return
