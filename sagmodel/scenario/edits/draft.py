"""A scenario that is being edited, with a memory of what was entered into it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import fmean
from typing import Any

import numpy as np

from sagmodel.errors import LimitError, ScenarioError
from sagmodel.scenario._chance import DRIFT_NUMBERS, cells_of_weight
from sagmodel.scenario.edits._chance_fields import USUAL_WALK, drops_of_kinds, prior_for
from sagmodel.scenario.edits.adjustments import describe_adjustments, for_kind
from sagmodel.scenario.edits.fitting import BY_CELL, FITS, Entry, _fit_drift, fit_place
from sagmodel.scenario.kinds import KIND_FIELDS, is_table, kind_field, split_field
from sagmodel.scenario.model import SPACE_FIELDS, Scenario, tidied
from sagmodel.scenario.spaces import KINDS

USUAL_ROWS, USUAL_COLUMNS = 5, 8
"""A line that becomes a map gets at least this size."""

SIZES = ("cells", "rows", "columns")
TIMES = ("horizon", "search_start", "durability")
MOST_ENTRIES = 20
"""A field remembers its values for so many sizes of the game."""

MOST_LISTED_MOVES = 50_000

_LAYOUTS = {"line": "row", "ring": "row", "grid": "map", "hex": "map", "graph": "graph"}
"""Kinds of space with one layout number their cells alike."""

_REMEMBERED = (
    *FITS,
    "place",
    "drift",
    "size",
    "energy",
    "search_start",
    "reach",
    "cost_exponent",
    "free_stay",
)

Entries = Mapping[str, tuple[Entry, ...]]


@dataclass(frozen=True)
class Draft:
    """A scenario, and each field's entries, the newest first.

    A change of size never edits the entries. It fits them to the new size afresh, so setting a
    field back restores everything that depends on it.
    """

    scenario: Scenario
    entries: Entries

    @classmethod
    def of(cls, scenario: Scenario) -> "Draft":
        """Start from a scenario, all of whose fields count as entered."""
        return cls(scenario, _recorded({}, scenario, set(_REMEMBERED)))

    def edit(self, **changes: Any) -> tuple["Draft", list[str]]:
        """Change some fields and fit the others to them. Return the result, and what was fitted."""
        changes = {name.removeprefix("space."): value for name, value in changes.items()}
        if "space" in changes:  # A whole new space has no places in common with the old one.
            return Draft.of(self.scenario.replace(**changes)), []
        if any(split_field(name)[0] for name in changes):
            return self._edit_kinds(changes)
        fields, entries, frame = flat_fields(self.scenario), self.entries, _frame_of(self.scenario)
        asked, changes = set(changes), _with_chance_following(fields, changes)
        if "kind" in changes:
            kept = {name: value for name, value in fields.items() if name not in SPACE_FIELDS}
            fields = kept | self._space_of_kind(changes["kind"])
        fields |= changes
        if changes.keys() & {"kind", *SIZES, *TIMES}:
            old_frame, frame = frame, _frame(fields | {"search_start": 1})
            if "search_start" not in changes:
                fields["search_start"] = min(entries["search_start"][0].value, frame.horizon)
            frame = frame.replace(search_start=fields["search_start"])
            if _layout(frame) != _layout(old_frame):
                entries = self._converted(old_frame, frame, skip=set(changes))
            for name in FITS.keys() - changes.keys():
                if isinstance(fields.get(name), list):
                    fields[name] = FITS[name](_lists(entries, name, frame), frame)
            if "place" not in changes:
                fields["place"] = fit_place(entries["place"][0], frame)
            if fields["drift"] and "drift" not in changes:
                fields["drift"] = _fit_drift(entries["drift"][0], frame)
            is_fitted_prior = fields["prior"] and "prior" not in changes
            if is_fitted_prior:
                fields["start_cells"] = cells_of_weight(fields["prior"])
            if "start_cells" not in changes and not fields["start_cells"]:
                fields["start_cells"], entries = _spare_start(entries, fields["closures"], frame)
                if is_fitted_prior:
                    fields["prior"] = prior_for(fields["prior"], fields["start_cells"])
        scenario = _scenario(fields)
        if changes.keys() & {*SIZES, "reach", "cost_exponent"}:
            entries = _without_conversions(entries, _layout(scenario))
        entered = set(changes) | ({"size"} if changes.keys() & {*SIZES, "moves"} else set())
        remarks = describe_adjustments(self.scenario, scenario, asked)
        return Draft(scenario, _recorded(entries, scenario, entered)), remarks

    def _edit_kinds(self, changes: dict[str, Any]) -> tuple["Draft", list[str]]:
        """Make changes among which are some to further kinds of sensor. Those come last."""
        others = {name: value for name, value in changes.items() if not split_field(name)[0]}
        draft, remarks = self.edit(**others) if others else (self, [])
        kinds = flat_fields(draft.scenario)["extra_sensors"]
        for kind in sorted({split_field(name)[0] for name in changes} - {0}):
            names = [name for name in changes if split_field(name)[0] == kind]
            for name in names:
                draft.scenario.value_of(name)  # It refuses a kind or a field that there is not.
            own = {split_field(name)[1]: changes[name] for name in names}
            name = own.pop("name", kinds[kind - 1]["name"])
            try:
                alone, said = draft._alone(kind).edit(**own)
            except ScenarioError as error:
                raise type(error)(f"extra_sensors[{kind}].{error}") from None
            fields = flat_fields(alone.scenario)
            kinds[kind - 1] = {"name": name} | {field: fields[field] for field in KIND_FIELDS}
            remarks += [for_kind(draft.scenario, kind, remark) for remark in said]
            draft = replace(draft, entries={**draft.entries, **_of_kind(kind, alone.entries)})
        return draft.edit(extra_sensors=kinds)[0], remarks

    def _alone(self, kind: int) -> "Draft":
        """Return the draft of the game with only one kind, and what was entered for that before."""
        fresh = Draft.of(self.scenario.with_only(kind))
        fields, frame, entries = flat_fields(fresh.scenario), _frame_of(fresh.scenario), {}
        for name in ("budget", "fade"):
            kept = _lists(self.entries, kind_field(kind, name), frame)
            if kept and FITS[name](kept, frame) == fields[name]:
                entries[name] = tuple(kept)
        return replace(fresh, entries={**fresh.entries, **entries})

    def limit_energy(self, limited: bool) -> tuple["Draft", list[str]]:
        """Lift the limit on energy, or bring the last one back."""
        earlier = [entry.value for entry in self.entries["energy"] if entry.value is not None]
        return self.edit(energy=[*earlier, self.scenario.horizon][0] if limited else None)

    def with_evading(self, evades: float) -> tuple["Draft", list[str]]:
        """Set the probability of evading. Below 1, the target drifts as it last did, if it has."""
        if evades == 1:
            return self.edit(drift=None)
        if self.scenario.drift:
            return self.edit(evades=evades)
        return self.edit(drift=self.last_drift() or USUAL_WALK, evades=evades)

    def last_drift(self, field: str = "") -> dict[str, Any] | None:
        """Return the last drift, or the last that has some field, fitted to the game as it is."""
        kept = (e for e in self.entries["drift"] if e.value and (not field or field in e.value))
        return next((_fit_drift(entry, _frame_of(self.scenario)) for entry in kept), None)

    def with_prior(self, has_prior: bool) -> tuple["Draft", list[str]]:
        """Let chance pick the start, with each start cell's last weight, or let the target."""
        if not has_prior:
            return self.edit(prior=None)
        frame = _frame_of(self.scenario)
        earlier = FITS["prior"](_lists(self.entries, "prior", frame), frame)
        return self.edit(prior=prior_for(earlier, self.scenario.start_cells))

    def as_list(self, name: str, listed: bool) -> tuple["Draft", list[str]]:
        """Give the budget or the efficiency as a list, or as one number, as it last was."""
        value, frame = getattr(self.scenario, name), _frame_of(self.scenario)
        if isinstance(value, tuple) == listed:
            return self, []
        if is_table(value):
            value = tuple(number for row in value for number in row)
        if listed:
            earlier = [e for e in _lists(self.entries, name, frame) if not is_table(e.value)]
            if any(len(set(entry.value)) > 1 for entry in earlier):
                return self.edit(**{name: FITS[name](earlier, frame)})
            count = len(frame.search_times) if name == "budget" else frame.cells
            return self.edit(**{name: [value] * count})
        if len(set(value)) == 1:
            return self.edit(**{name: value[0]})
        numbers = [e.value for e in self.entries[name] if not isinstance(e.value, list)]
        number = [*numbers, float(f"{fmean(value):.6g}")][0]
        remark = f"The {name}'s {len(value)} values are replaced by one, {number:g}."
        return self.edit(**{name: number})[0], [remark]

    def efficiency_by_time(self, by_time: bool) -> tuple["Draft", list[str]]:
        """Give the efficiency for each time, as it last was if it was so, or else by cell alone."""
        value, frame = self.scenario.efficiency, _frame_of(self.scenario)
        if is_table(value) == by_time:
            return self, []
        if not by_time:
            table = np.array(value)
            if (table == table[0]).all():
                return self.edit(efficiency=table[0])
            means = [float(f"{mean:.6g}") for mean in table.mean(axis=0)]
            remark = "Each cell's efficiency is replaced by its mean over the times."
            return self.edit(efficiency=means)[0], [remark]
        tables = [e for e in _lists(self.entries, "efficiency", frame) if is_table(e.value)]
        if any(row != entry.value[0] for entry in tables for row in entry.value):
            return self.edit(efficiency=FITS["efficiency"](tables, frame))
        return self.edit(efficiency=np.broadcast_to(value, (frame.horizon, frame.cells)).tolist())

    def _space_of_kind(self, kind: Any) -> dict[str, Any]:
        """Return the fields of a space of this kind, as they last were or else carried over."""
        if not isinstance(kind, str) or kind not in KINDS:
            return {}  # Validation names the cause.
        cells = self.scenario.cells
        columns = min(cells, max(USUAL_COLUMNS, round(cells**0.5)))
        space: dict[str, Any] = {"cells": cells, "moves": []}
        space |= {"rows": max(USUAL_ROWS, math.ceil(cells / columns)), "columns": columns}
        for name in ("reach", "cost_exponent", "free_stay"):
            if name in self.entries:
                space[name] = self.entries[name][0].value
        if _LAYOUTS[kind] == _layout(self.scenario):
            space |= self.scenario.space.model_dump(mode="json")
        else:
            sizes = self.entries["size"]
            own = [entry.value for entry in sizes if _layout(entry.frame) == _LAYOUTS[kind]]
            newest = _newest(sizes, _LAYOUTS[kind])
            # Lines and graphs share the control for K, so a K that was just entered holds for both.
            is_just_entered = _layout(newest.frame) == _layout(self.scenario)
            if own and not (is_just_entered and "cells" in newest.value and "cells" in own[0]):
                space |= own[0]
        return {name: value for name, value in space.items() if name in KINDS[kind].field_names()}

    def _converted(self, old: Scenario, new: Scenario, skip: set[str]) -> Entries:
        """Carry the lists of cells over to another layout by number, unless it has newer ones."""
        fields, entries = flat_fields(self.scenario), dict(self.entries)

        def carry(name: str, value: Any, frame: Scenario) -> None:
            entry = Entry(value, frame, converted=True)
            entries[name] = (entry, *entries.get(name, ()))[:MOST_ENTRIES]

        if _layout(_newest(entries["size"], _layout(new)).frame) != _layout(new):
            carry("size", _size(new), new)
        if _layout(new) == "graph" and "moves" not in skip and not entries.get("moves"):
            same_cells = _frame(dict(new) | {"kind": "graph", "cells": old.cells})
            carry("moves", _listed_moves(self.scenario), same_cells)
        for name in BY_CELL.keys() - skip - {"moves"}:
            kept = entries[name]
            newest = _newest(kept, _layout(new))
            if isinstance(fields[name], list) and _layout(newest.frame) != _layout(new):
                # At their longest horizon, so that closures which are cut off now come along.
                longest = {"horizon": max(e.frame.horizon for e in kept), "search_start": 1}
                before, after = (frame.model_copy(update=longest) for frame in (old, new))
                shown = Entry(BY_CELL[name](_lists(entries, name, old), before), before)
                carry(name, BY_CELL[name]([shown, *_lists(entries, name, new)], after), after)
        return entries


def flat_fields(scenario: Scenario) -> dict[str, Any]:
    """Return every field as a scenario file has it, with those of the space among the others."""
    fields = tidied(scenario.model_dump(mode="json", exclude={"format"}))
    return {**fields.pop("space"), **fields}


def _with_chance_following(fields: Mapping[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Add what some changes imply for the start cells, the prior, the drift and the drops."""
    numbers = {
        name.removeprefix("drift."): changes[name] for name in DRIFT_NUMBERS if name in changes
    }
    changes = {name: value for name, value in changes.items() if name not in DRIFT_NUMBERS}
    implied: dict[str, Any] = {}
    if numbers:
        changes["drift"] = {**(changes.get("drift", fields["drift"]) or {}), **numbers}
    if "drift" in changes and None in (changes["drift"], fields["drift"]):
        implied["evades"] = None
    if changes.get("prior") is not None:
        implied["start_cells"] = None
    elif "prior" in changes:
        implied["start_cells"] = fields["start_cells"]
    elif fields["prior"] and isinstance(changes.get("start_cells"), list | tuple):
        with suppress(TypeError):  # Validation names the cause.
            prior = prior_for(fields["prior"], changes["start_cells"])
            implied["prior"] = (
                prior
                if cells_of_weight(prior) == sorted(set(changes["start_cells"])) and any(prior)
                else None
            )
    kinds = changes.get("extra_sensors")
    if fields["dropped"] and isinstance(kinds, list) and len(kinds) < len(fields["extra_sensors"]):
        implied["dropped"] = drops_of_kinds(fields["dropped"], fields["extra_sensors"], kinds)
    return implied | changes


def _of_kind(kind: int, entries: Entries) -> Entries:
    """Keep the entries that follow a kind's own search start and durability, under its names."""
    return {kind_field(kind, name): entries[name] for name in ("budget", "fade")}


def _scenario(fields: Mapping[str, Any]) -> Scenario:
    space = {name: value for name, value in fields.items() if name in SPACE_FIELDS}
    others = {name: value for name, value in fields.items() if name not in SPACE_FIELDS}
    return Scenario.from_dict({"space": space, **others})


def _frame(fields: Mapping[str, Any]) -> Scenario:
    """Return a bare game with these cells and times."""
    sizes = {name: fields[name] for name in ("kind", *SIZES, *TIMES) if name in fields}
    is_plain = all(type(value) in {int, str} for value in sizes.values())
    return (_cached_frame if is_plain else _cached_frame.__wrapped__)(**sizes)


@lru_cache(maxsize=256)
def _cached_frame(**sizes: Any) -> Scenario:
    return _scenario(sizes | {"start_cells": [1]})


def _frame_of(scenario: Scenario) -> Scenario:
    return _frame(dict(scenario.space) | dict(scenario))


def _layout(scenario: Scenario) -> str:
    return _LAYOUTS[scenario.space.kind]


def _size(scenario: Scenario) -> dict[str, int]:
    return {name: value for name, value in scenario.space if name in SIZES}


def _newest(kept: tuple[Entry, ...], layout: str) -> Entry:
    """Return the newest entry that was entered anywhere, or else carried over to this layout."""
    return next(entry for entry in kept if not entry.converted or _layout(entry.frame) == layout)


def _without_conversions(entries: Entries, layout: str) -> Entries:
    """Forget what was merely carried over to other layouts, so that it follows a changed space."""
    return {
        name: tuple(e for e in kept if not e.converted or _layout(e.frame) == layout)
        for name, kept in entries.items()
    }


def _lists(entries: Entries, name: str, frame: Scenario) -> list[Entry]:
    """Return a field's entries that can be fitted to this frame."""
    return [
        entry
        for entry in entries.get(name, ())
        if isinstance(entry.value, list)
        and (name not in BY_CELL or _layout(entry.frame) == _layout(frame))
    ]


def _recorded(entries: Entries, scenario: Scenario, names: set[str]) -> Entries:
    """Add the named fields' values. Each replaces the older entry that it makes needless."""

    def slot(name: str, entry: Entry) -> object:
        if name == "drift":
            return entry.value and next(iter(entry.value))  # One entry for each form.
        if isinstance(entry.value, list | dict):
            return entry.frame, is_table(entry.value)
        return entry.value is None

    fields, frame, recorded = flat_fields(scenario), _frame_of(scenario), dict(entries)
    fields["size"] = _size(scenario)
    for name in names & set(_REMEMBERED) & fields.keys():
        new = Entry(fields[name], frame)
        older = [entry for entry in entries.get(name, ()) if slot(name, entry) != slot(name, new)]
        recorded[name] = (new, *older)[:MOST_ENTRIES]
    return recorded


def _spare_start(entries: Entries, closures: Any, frame: Scenario) -> tuple[list[int], Entries]:
    """Choose a start for a space that has none of the entered ones, and remember the choice."""
    earlier = entries.get("spare start", ())
    for entry in earlier:
        if entry.frame.space == frame.space:
            return entry.value, entries
    closed = frame.replace(closures=closures).closed()[0]
    start = [max((cell for cell in range(1, frame.cells + 1) if not closed[cell - 1]), default=1)]
    return start, {**entries, "spare start": (Entry(start, frame), *earlier)[:MOST_ENTRIES]}


def _listed_moves(scenario: Scenario) -> list[dict[str, Any]]:
    """List the moves that a space's reach allows, as a graph needs them."""
    moves = scenario.timetable()(1)
    moves = moves.where((moves.origin != moves.destination) & (moves.cost < 1e15))
    if len(moves.cost) > MOST_LISTED_MOVES:
        raise LimitError("kind: there are too many moves to list. Reduce the reach or cells.")
    rows = zip(moves.origin.tolist(), moves.destination.tolist(), moves.cost.tolist(), strict=True)
    return [{"from": i + 1, "to": j + 1, "cost": cost} for i, j, cost in rows]


def edit(scenario: Scenario, **changes: Any) -> tuple[Scenario, list[str]]:
    """Apply changes as `Scenario.replace` does, but adjust other fields to fit, and say how."""
    draft, remarks = Draft.of(scenario).edit(**changes)
    return draft.scenario, remarks


def changed_fields(before: Scenario, after: Scenario) -> dict[str, tuple[Any, Any]]:
    """Return each parameter that differs, with both its values."""
    old, new = flat_fields(before), flat_fields(after)
    names = [name for name in old | new if name not in {"name", "notes"}]
    return {
        name: (old.get(name), new.get(name)) for name in names if old.get(name) != new.get(name)
    }
