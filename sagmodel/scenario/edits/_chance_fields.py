"""How a prior, a drift and earlier drops follow when a game's cells or times change.

The fields are as a scenario file has them. A `number` maps each cell that remains to its new one.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sagmodel.errors import counted, listed
from sagmodel.scenario._chance import OFF_THE_MAP, Current, MarkovChain, Tracks
from sagmodel.scenario.model import Scenario

Fields = dict[str, Any]

USUAL_WALK = {"stay": 0.4}


def prior_for(prior: Sequence[float], start_cells: Iterable[int]) -> list[float]:
    """Return a prior with other start cells. A new one gets the mean weight of the old ones."""
    starts, weights = set(start_cells), [weight for weight in prior if weight] or [1.0]
    usual = float(f"{sum(weights) / len(weights):.4g}")
    return [(weight or usual) * (cell in starts) for cell, weight in enumerate(prior, start=1)]


def renumbered_drift(drift: Fields, number: Mapping[int, int], horizon: int) -> Fields:
    """Carry a drift over. Cells that are gone, and times that a track lacks, are off the map."""
    if "tracks" in drift:
        tracks = [
            [number.get(cell, OFF_THE_MAP) for cell in track[:horizon]]
            + [OFF_THE_MAP] * (horizon - len(track))
            for track in drift["tracks"]
        ]
        return drift | {"tracks": tracks}
    if "moves" in drift:
        moves = [
            move | {"from": number[move["from"]], "to": number.get(move["to"], OFF_THE_MAP)}
            for move in drift["moves"]
            if move["from"] in number
        ]
        return {"moves": moves}
    return drift


def renumbered_drops(
    drops: Iterable[Fields], number: Mapping[int, int], horizon: int
) -> list[Fields]:
    """Carry earlier drops over, but for those in cells or at times that are gone."""
    return [
        drop | {"cell": number[drop["cell"]]}
        for drop in drops
        if drop["cell"] in number and drop["time"] <= horizon
    ]


def drops_of_kinds(
    drops: Iterable[Fields], before: Sequence[Any], after: Sequence[Any]
) -> list[Fields]:
    """Keep the drops of the further kinds of sensor that remain, under those kinds' new numbers."""
    kinds = list(range(1, len(before) + 2))
    if len(after) == len(before) - 1:
        del kinds[1 + next((at for at, kind in enumerate(after) if kind != before[at]), len(after))]
    number = {old: new for new, old in enumerate(kinds[: len(after) + 1], start=1)}
    return [drop | {"sensor": number[drop["sensor"]]} for drop in drops if drop["sensor"] in number]


def scaled_current(current: Current, cells: float = 1.0, steps: float = 1.0) -> Fields:
    """Return the same current for cells and steps that are so many times as large and as long."""
    factors = {"east": steps, "north": steps, "spread": steps**0.5}
    return {name: float(f"{value * factors[name] / cells:.6g}") for name, value in current}


def chance_remarks(
    old: Scenario, new: Scenario, number: Mapping[int, int]
) -> Iterator[tuple[str, str]]:
    """Say what a change took from these fields, each remark with the name of its field."""
    if (lost := len(old.dropped) - len(new.dropped)) > 0:
        why = "as the game no longer has their cells, times or kind of sensor"
        yield "dropped", f"Removed {counted(lost, 'earlier drop')}, {why}."
    added = sorted(set(new.start_cells) - set(old.start_cells))
    if added and old.prior and new.prior and old.space == new.space:
        yield "prior", f"On the probability map, the mean weight goes to cell {listed(added)}."
    if isinstance(old.drift, Current) and new.drift and not isinstance(new.drift, Current):
        yield "drift", "A graph has no directions, so the target wanders at random instead."
    if isinstance(new.drift, Tracks | MarkovChain) and len(number) < old.cells:
        yield "drift", "A target that drifts into a cell that is gone is now off the map."
    if isinstance(old.drift, Tracks) and isinstance(new.drift, Tracks):
        if new.horizon > old.horizon and not any(track[-1] for track in new.drift.tracks):
            yield "drift", "The tracks end before the search does, and count as off the map then."
        clocks = [
            each.place and (each.place.step_hours, each.place.start_time) for each in (old, new)
        ]
        if all(clocks) and clocks[0] != clocks[1]:
            yield "drift", "The tracks do not follow the new clock. Load their file again."
