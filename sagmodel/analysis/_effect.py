"""One sentence on what a change to a game did to its result."""

from typing import Any, NamedTuple

from sagmodel.analysis._percentages import is_above, percentages
from sagmodel.scenario import Scenario
from sagmodel.scenario._labels import LABELS
from sagmodel.scenario._messages import title_of
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.solution import digits
from sagmodel.solution.model import Solution

MOST_NAMED = 3
"""A change to more fields is another game, and not a tweak."""

TIGHT_GAP = 1e-3
"""Where bounds overlap that are further apart than this, a real difference may hide in them."""

_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Outcome(NamedTuple):
    """A game, and the bounds on its value. It is all that is kept of an earlier solution."""

    scenario: Scenario
    lower: float
    upper: float

    @classmethod
    def of(cls, solution: Solution) -> "Outcome":
        """Take these from a solution. If whole sensors lead, both are their guarantee."""
        if solution._whole:
            return cls(solution.scenario, solution._whole.exposure, solution._whole.exposure)
        return cls(solution.scenario, solution.lower_bound, solution.upper_bound)


class _Cause(NamedTuple):
    """The subject of the sentence."""

    words: str
    is_plural: bool = False

    def does(self, verb: str) -> str:
        return f"{self.words} {verb}{'' if self.is_plural else 's'}"


def effect_of_change(before: Outcome, after: Outcome) -> str:
    """Say what was changed, and what that did. It is empty if the games are alike or unrelated.

    A rise or a fall is claimed only if the bounds prove it.
    """
    changes = changed_fields(before.scenario, after.scenario)
    if not 1 <= len(changes) <= MOST_NAMED:
        return ""
    if before.scenario._counts_sensors != after.scenario._counts_sensors:
        return ""  # One figure is for whole sensors, and the other for split ones.
    cause = _cause(changes)
    old, new = (before.lower, before.upper), (after.lower, after.upper)
    if not (is_above(new, old) or is_above(old, new)):
        (now,) = percentages(new)
        if any(lower < upper * (1 - TIGHT_GAP) for lower, upper in (old, new)):
            return f"{cause.does('make')} no proved difference: detection is {now}."
        return f"{cause.does('leave')} detection at {now}."
    moves = cause.does("raise" if is_above(new, old) else "lower")
    was, now = percentages(old, new)
    if was != now:
        return f"{moves} detection from {was} to {now}."
    if after.scenario._counts_sensors:
        return f"{cause.does('leave')} detection at about {now}."
    was, value = (digits.at_least(each.lower, 6) for each in (before, after))
    return f"{moves} the value η from {was} to {value}, and detection stays at {now}."


def _cause(changes: dict[str, tuple[Any, Any]]) -> _Cause:
    if changes.keys() == {"drift", "evades"} or changes.keys() == {"evades"}:
        return _Cause(_target_that(changes["evades"][1]))
    if changes.keys() - {"start_cells"} in ({"prior"}, {"drift"}):
        return _Cause(
            "The new drift" if "drift" in changes else "The new odds of the start",
            "prior" in changes,
        )
    if len(changes) == 1:
        ((name, (old, new)),) = changes.items()
        if name == "energy" and None in (old, new):
            return _Cause("Unlimited energy" if new is None else f"Limiting the energy to {new}")
        if name in LABELS and all(type(value) in (int, float) for value in (old, new)):
            return _change_of_number(name, old, new)
    if not changes.keys() <= LABELS.keys():
        return _Cause("This change")
    *others, last = (title_of(name) for name in changes)
    return _Cause(f"Changing {', '.join(others)}{' and ' * bool(others)}{last}")


def _target_that(evades: float) -> str:
    how = {0.0: "drifts", 1.0: "evades"}.get(evades) or (
        f"evades with a chance of {100 * evades:.6g}%"
    )
    return f"A target that {how}"


def _change_of_number(name: str, old: float, new: float) -> _Cause:
    is_more, size = new > old, abs(new - old)
    count = _NUMBER_WORDS[int(size) - 1] if size in range(1, 10) else f"{size:,g}"
    steps = f"{count} step{'' if size == 1 else 's'}"
    life = f"last {steps} longer" if is_more else f"run out {steps} sooner"
    return {
        "durability": _Cause(f"Sensors that {life}", is_plural=True),
        "search_start": _Cause(f"Starting the search {steps} {'later' if is_more else 'sooner'}"),
        "horizon": _Cause(f"Ending the search {steps} {'later' if is_more else 'sooner'}"),
        "energy": _Cause(f"Giving the target {new:,g} energy instead of {old:,g}"),
    }.get(name, _Cause(f"Changing {title_of(name)} from {old:,g} to {new:,g}"))
