"""The fields of format 3: the four forms of drift, and the sensors that are already dropped."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from sagmodel.errors import ScenarioError, listed, quoted, unknown
from sagmodel.limits import enforce
from sagmodel.scenario.fields import (
    LISTS,
    Amount,
    Amounts,
    Counting,
    Record,
    Whole,
    _each,
    amount,
    check_length,
    check_within,
    finite,
    whole,
)
from sagmodel.scenario.spaces import ROUNDING, Graph, Space

OFF_THE_MAP = 0
"""Stands for a cell's number once the target has left the map."""

FASTEST = 100
"""A current and its spread are at most so many cells a step."""


def _probability(value: Any) -> float:
    if (number := amount(value)) > 1:
        raise ValueError(f"must be a probability from 0 to 1, such as 0.4, not {quoted(value)}")
    return number


def _cells_a_step(value: Any) -> float:
    if abs(number := finite(value)) > FASTEST:
        raise ValueError(f"must be at most {FASTEST} cells a step, not {quoted(value)}")
    return number


def _tracks(tracks: Any) -> tuple[tuple[int, ...], ...]:
    tracks = tracks.to_numpy() if hasattr(tracks, "columns") else tracks
    tracks = tracks.tolist() if getattr(tracks, "ndim", 0) else tracks
    if not isinstance(tracks, LISTS):
        raise ValueError(f"must be a list of tracks, such as [[1, 2, 2]], not {quoted(tracks)}")
    if not tracks:
        raise ValueError("needs at least one track")
    points = sum(len(track) for track in tracks if isinstance(track, LISTS))
    subject = f"drift.tracks: has {points:,} positions"
    enforce("track_points", points, subject, "Use fewer tracks, or fewer times.")
    checked = []
    for number, track in enumerate(tracks, start=1):
        is_plain = isinstance(track, LISTS) and all(type(c) is int and c >= 0 for c in track)
        try:
            checked.append(tuple(track) if is_plain else _each(whole, track))
        except ValueError as error:
            raise ScenarioError(f"drift.tracks[{number}]: {error}") from None
    return tuple(checked)


Probability = Annotated[float, BeforeValidator(_probability)]
_Velocity = Annotated[float, BeforeValidator(_cells_a_step)]
_Spread = Annotated[float, BeforeValidator(lambda value: _cells_a_step(amount(value)))]


class RandomWalk(Record):
    """It stays with a probability, and otherwise takes any of the space's open moves."""

    stay: Probability

    def check(self, space: Space, horizon: int) -> None:
        """Accept any game."""


class ChainMove(Record):
    """One move of a `MarkovChain`."""

    origin: Counting = Field(alias="from")
    destination: Whole = Field(alias="to")
    probability: Probability


class MarkovChain(Record):
    """It takes the listed moves with their probabilities, and stays with what is left."""

    moves: tuple[ChainMove, ...]

    def check(self, space: Space, horizon: int) -> None:
        """Refuse a cell that the game lacks, or one whose moves are more than certain."""
        leaving: dict[int, float] = defaultdict(float)
        for number, move in enumerate(self.moves, start=1):
            check_within(f"drift.moves[{number}].from", "cell", [move.origin], space.size)
            check_within(f"drift.moves[{number}].to", "cell", [move.destination], space.size)
            leaving[move.origin] += move.probability
        for cell, total in leaving.items():
            if total > 1 + ROUNDING:
                raise ScenarioError(
                    f"drift.moves: the probabilities of the moves from cell {cell} add up to "
                    f"{total:.10g}, which is over 1. Lower some of them."
                )


class Current(Record):
    """It is carried so many cell spacings a step, with a standard deviation along each axis."""

    east: _Velocity = 0.0
    north: _Velocity = 0.0
    spread: _Spread = 0.0

    def check(self, space: Space, horizon: int) -> None:
        """Refuse a space with no directions."""
        if isinstance(space, Graph):
            raise ScenarioError(
                "drift: A current needs directions, and a graph has none. Let the target walk at "
                "random, or list the moves of its drift."
            )


class Tracks(Record):
    """It follows one of these lists of a cell for each time, chosen by the weights."""

    tracks: Annotated[tuple[tuple[int, ...], ...], BeforeValidator(_tracks)]
    weights: Amounts | None = None

    def check(self, space: Space, horizon: int) -> None:
        """Refuse tracks of another length or with other cells, and weights that do not fit."""
        for number, track in enumerate(self.tracks, start=1):
            field = f"drift.tracks[{number}]"
            check_length(field, track, horizon, f"time from 1 to {horizon}", "cells")
            check_within(field, "cell", [max(track)], space.size)
        check_length("drift.weights", self.weights, len(self.tracks), "track")
        if self.weights is not None and not any(self.weights):
            raise ScenarioError(
                "drift.weights: Every track has the weight 0. Give one some weight."
            )

    def first_cells(self) -> list[int]:
        """Return the cells in which the tracks are first on the map."""
        return sorted({next(filter(None, track), OFF_THE_MAP) for track in self.tracks} - {0})


Drift = RandomWalk | MarkovChain | Current | Tracks
_FORMS: tuple[type[Drift], ...] = (RandomWalk, MarkovChain, Current, Tracks)
_FORM_OF_FIELD = {name: form for form in _FORMS for name in form.field_names()}


def read_drift(data: Any) -> Drift | None:
    """Validate the ``drift`` field as the form whose fields it has."""
    if data is None or isinstance(data, Drift):
        return data
    if not isinstance(data, Mapping) or not data:
        raise ValueError(
            'must be an object such as {"stay": 0.4}, with stay, or moves, or east, north and '
            f"spread, or tracks; not {'an empty one' if data == {} else quoted(data)}"
        )
    for name in data.keys() - _FORM_OF_FIELD.keys():
        raise ValueError(unknown("field", name, _FORM_OF_FIELD))
    form, *others = dict.fromkeys(_FORM_OF_FIELD[name] for name in data)
    if others:
        raise ValueError(f"has {listed(data)}, which are of different forms. Use one form.")
    moves: Any = data.get("moves")
    if hasattr(moves, "columns"):
        data = {"moves": (moves := moves.to_dict("records"))}
    if isinstance(moves, LISTS):
        enforce("moves", len(moves), f"drift.moves: has {len(moves):,} moves", "List fewer moves.")
    return form.model_validate(data)


DRIFT_NUMBERS = ("drift.stay", "drift.east", "drift.north", "drift.spread")
"""The names by which one number of a drift can be changed."""


class Drop(Record):
    """Effort that is in place already. Its kind of `sensor` counts from 1."""

    time: Counting
    cell: Counting
    amount: Amount
    sensor: Counting = 1


def usual_evades(drift: object) -> float:
    """Return the probability of evading that goes without saying."""
    return 1.0 if drift is None else 0.0


def cells_of_weight(prior: Sequence[float]) -> list[int]:
    """Return the cells, from 1, in which a prior lets the target start."""
    return [cell for cell, weight in enumerate(prior, start=1) if weight > 0]


def implied_start_cells(fields: Mapping[str, Any]) -> list[int] | None:
    """Return the start cells that go without saying, if any do.

    For a prior or tracks that are not valid, any cell will do: validation then names the cause.
    """
    try:
        if fields.get("prior") is not None:
            return cells_of_weight(_each(amount, fields["prior"])) or [1]
        drift = read_drift(fields.get("drift"))
    except ValueError:
        return [1]
    follows_tracks_only = isinstance(drift, Tracks) and fields.get("evades") in (None, 0)
    return (
        (drift.first_cells() or [1]) if isinstance(drift, Tracks) and follows_tracks_only else None
    )


def check_prior(prior: tuple[float, ...], start_cells: tuple[int, ...], cells: int) -> None:
    """Refuse a prior that does not fit the cells, or the start cells."""
    check_length("prior", prior, cells, "cell")
    if not (weighted := cells_of_weight(prior)):
        raise ScenarioError(
            "prior: Every cell has the weight 0, so the target has nowhere to start. Give some "
            "cell a weight above 0."
        )
    if tuple(weighted) != start_cells:
        raise ScenarioError(
            f"start_cells: must be the cells in which the prior is above 0 ({listed(weighted)}), "
            f"not {listed(start_cells)}. Leave the start cells out, or change the prior."
        )


def check_dropped(dropped: Sequence[Drop], cells: int, horizon: int, kinds: int) -> None:
    """Refuse a drop at a time, in a cell or of a kind that the game lacks."""
    for number, drop in enumerate(dropped, start=1):
        check_within(f"dropped[{number}].time", "time", [drop.time], horizon)
        check_within(f"dropped[{number}].cell", "cell", [drop.cell], cells)
        check_within(f"dropped[{number}].sensor", "kind", [drop.sensor], kinds)
