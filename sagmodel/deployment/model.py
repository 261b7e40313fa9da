"""A plan in whole sensors, and the list of drops that is drawn from it."""

import secrets
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sagmodel.deployment._assumptions import assumed, sensors_in_words
from sagmodel.deployment._positions import discs_for_drops, points_for_drops, position_remark
from sagmodel.deployment._spare_buoys import move_spare_buoys
from sagmodel.deployment.rounding import Counts, Odds
from sagmodel.game.certificate import detection_probability
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.scenario.fields import argument, whole
from sagmodel.scenario.spaces import Grid, Hex
from sagmodel.solution import digits
from sagmodel.solution._proof import guarantee_sentence

SEED_BITS = 48
"""A new seed cannot be guessed, and is still exact in a spreadsheet or in JavaScript."""

NEGLIGIBLE = 1e-6
"""Exposures that differ by a smaller share count as the same."""


_FIGURE_TITLES = {"With divisible effort": "Ceiling, if sensors could be split"}
"""Plainer titles for some of the keys of `Deployment.figures`."""


def new_seed() -> int:
    """Return a seed that nobody can know beforehand."""
    return secrets.randbits(SEED_BITS)


def _list_name(drops: pd.DataFrame) -> str:
    """Name a draw, so that files can be seen to hold the same one. It gives no seed away."""
    listed = drops.to_csv(lineterminator="\n").encode()
    return f"List {zlib.crc32(listed) % 10_000:04}"


@dataclass(frozen=True, eq=False)
class Deployment:
    """The better of a fixed and a random plan in whole sensors.

    Attributes
    ----------
    scenario
        The game.
    odds
        The plan. A fixed one leaves nothing to chance.
    fixed_exposure, random_exposure
        What the best plan of each sort guarantees, as −ln of the chance of a miss.
    divisible
        The bounds on η in the game as it was given, where effort can be divided at will.
    is_finished
        Whether the search for a fixed plan ran to its end. That is the solver's word, and no
        guarantee rests on it.
    notes
        On the limits that were rounded down.

    Examples
    --------
    >>> import sagmodel
    >>> line = {"kind": "line", "cells": 2}
    >>> plan = sagmodel.deploy(sagmodel.Scenario(space=line, horizon=1, start_cells=[1, 2]))
    >>> plan.is_random, plan.is_empty  # One sensor cannot cover two cells, so it picks one.
    (True, False)
    >>> round(plan.exposure, 3), round(plan.guarantee, 3), round(plan.upper_bound, 3)
    (0.38, 0.316, 0.393)
    >>> plan.headline()
    'A random plan in whole sensors detects the target with probability at least 31.60%.'
    >>> plan.figures()["Best fixed plan found"], len(plan.explanation())
    ('0%', 2)
    >>> plan.draw(seed=1).shape, plan.drops(seed=1)["count"].tolist(), plan.to_dict(1)["seed"]
    ((1, 1, 2), [1], 1)
    """

    scenario: Scenario = field(repr=False)
    odds: Odds = field(repr=False)
    fixed_exposure: float
    random_exposure: float
    divisible: tuple[float, float]
    is_finished: bool
    notes: tuple[str, ...]

    @property
    def is_random(self) -> bool:
        """Whether the plan is drawn by chance, and must then be kept from the target."""
        return bool(self.odds.chance.any())

    @property
    def is_empty(self) -> bool:
        """Whether no sensor is ever dropped."""
        return not (self.is_random or self.odds.sure.any())

    @property
    def _is_secret(self) -> bool:
        """Whether the guarantee needs the list to be kept from the target."""
        return self.scenario.evades > 0 and (self.is_random or self._has_places_by_lot)

    @property
    def _has_places_by_lot(self) -> bool:
        """Whether chance picks where in or near its cell some buoy goes."""
        discs = discs_for_drops(self.scenario)
        is_used = (self.odds.sure + self.odds.chance)[0].any(axis=0)
        return discs is not None and bool((discs.chances()[is_used] < 1).any())

    @property
    def _most_sensors(self) -> int:
        """No draw has more sensors."""
        return int(self.odds.sure.sum() + np.ceil(self.odds.fraction.sum(axis=(1, 2))).sum())

    @property
    def exposure(self) -> float:
        """The guarantee, as −ln of the chance of a miss."""
        return self.random_exposure if self.is_random else self.fixed_exposure

    @property
    def guarantee(self) -> float:
        """The probability of detection that holds whatever the target does."""
        return min(detection_probability(self.exposure), self.upper_bound)

    @property
    def upper_bound(self) -> float:
        """The probability of detection that no plan can pass: that of the divisible game."""
        return detection_probability(self.divisible[1])

    def draw(self, seed: int | None = None) -> Counts:
        """Return whole counts of sensors by kind, time and cell: shape (kinds, T, K).

        The same `seed` gives the same draw. With none, each draw is a new one.
        """
        seed = new_seed() if seed is None else argument("seed", whole, seed)
        random, scenario = np.random.default_rng(seed), self.scenario
        counts, has_buoys = self.odds.draw(random), scenario._has_buoys
        if has_buoys and scenario._is_true_to_search and (discs := discs_for_drops(scenario)):
            move_spare_buoys(
                counts[0], self.odds, discs.chances() == 1, scenario.durability, random
            )
        return counts

    def drops(self, seed: int | None = None) -> pd.DataFrame:
        """List the draw for a `seed`, with a row for each time, cell and kind, and its `count`.

        Times and cells count from 1. A game with a place adds where each sensor really goes, in
        degrees, and the `clock` if it has one. That is its cell's centre or, if the centre is
        ashore or nearly so, open water in that cell. In a game from `plan_search`, it is a point
        from which the buoy covers that cell; buoys that get theirs by lot have a row each.
        """
        seed = new_seed() if seed is None else argument("seed", whole, seed)
        counts, space, discs = self.draw(seed), self.scenario.space, discs_for_drops(self.scenario)
        time, cell, kind = np.nonzero(counts.transpose(1, 2, 0))
        count = counts[kind, time, cell]
        if discs:
            rows = np.where((kind == 0) & (discs.chances()[cell] < 1), count, 1)
            time, cell, kind, count = np.repeat([time, cell, kind, count // rows], rows, axis=1)
        table = {"time": time + 1, "cell": cell + 1}
        if isinstance(space, Grid | Hex):
            table |= {"row": cell // space.columns + 1, "column": cell % space.columns + 1}
        labels = np.array(self.scenario.kind_labels)[kind]
        drops = pd.DataFrame(table | {"sensor": labels, "count": count})
        if place := self.scenario.place:
            points = discs.draw(cell, np.random.default_rng([seed, 1])) if discs else None
            if points is None:
                points = points_for_drops(self.scenario)[cell]
            elif kind.any():
                points[kind > 0] = points_for_drops(self.scenario)[cell[kind > 0]]
            longitude, latitude = Lattice.of(self.scenario).to_degrees(points).round(6).T
            drops = drops.assign(latitude=latitude, longitude=longitude)
            if place.moment(1):
                moments = filter(None, map(place.moment, drops["time"].tolist()))
                drops["clock"] = [moment.isoformat() for moment in moments]
        return drops

    def headline(self) -> str:
        """Say in a sentence what is guaranteed."""
        if self.is_empty:
            return "There is no whole sensor to drop."
        if (search := self.scenario.search) and not self.scenario.extra_sensors and self.exposure:
            plan = f"a plan with {sensors_in_words(search, self._most_sensors)}"
            plan += ", drawn by lot," * self._is_secret
            return guarantee_sentence(self.scenario, plan, self.exposure)
        is_real = self.scenario.place and self.exposure
        if is_real or self.scenario._has_chance or self.scenario.dropped:
            plan = f"a {'random' if self.is_random else 'fixed'} plan in whole sensors"
            return guarantee_sentence(self.scenario, plan, self.exposure)
        if self.exposure == 0:
            return "These whole sensors guarantee nothing: some path meets none of them."
        sort, least = (
            "random" if self.is_random else "fixed",
            digits.percent_at_least(self.exposure),
        )
        return (
            f"A {sort} plan in whole sensors detects the target with probability at least {least}."
        )

    def _assumed(self) -> str:
        """Say in a line what the guarantee assumes, if the game is at a real place."""
        return assumed(self.scenario, self._is_secret) if self.scenario.place else ""

    def figures(self) -> dict[str, str]:
        """Return the probabilities of detection, by their plain names."""
        return {
            "This plan guarantees": digits.percent_at_least(self.exposure),
            "With divisible effort": digits.percent_between(*self.divisible),
            "Best fixed plan found": digits.percent_at_least(self.fixed_exposure),
            "Best random plan found": digits.percent_at_least(self.random_exposure),
        }

    def _titled_figures(self) -> dict[str, str]:
        """Return `figures` under the titles that a reader is shown."""
        return {_FIGURE_TITLES.get(name, name): text for name, text in self.figures().items()}

    def explanation(self) -> list[str]:
        """Say why the guarantee differs from the divisible game's, and whether to keep a secret."""
        if self.is_empty:
            return [
                "The game allows only a part of a sensor. Make Budget the number that can be "
                "dropped at each time, and Efficiency that of one sensor."
                if self.notes
                else "Budget is 0, or no drop could ever meet the target."
            ]
        if self.exposure >= (1 - NEGLIGIBLE) * self.divisible[0]:
            said = ["Nothing is lost by using whole sensors here."]
        else:
            said = [
                "Split sensors can cover all of the target's paths evenly. Whole ones cover some "
                "more than is needed and others less, so they guarantee less."
            ]
        if self.scenario.evades == 0:
            said.append(
                "A target that only drifts pays no heed to the plan, so it needs no secrecy."
            )
        elif self._is_secret:
            said.append(
                "Keep the list and its seed secret, and draw a new one for each search: the "
                "guarantee holds against a target that knows the odds, but one that knew the list "
                "could steer between the sensors."
            )
        else:
            said.append(
                "The plan needs no secrecy: its guarantee holds even if the target knows it."
            )
        if isinstance(self.scenario.drift, Tracks) and self.scenario.evades < 1:
            said.append("The plan was fitted to these tracks. On others it is likely to do worse.")
        if not self.is_finished:
            said.append("Not every fixed plan was tried, so a better one may exist.")
        is_used = (self.odds.sure + self.odds.chance).sum(axis=(0, 1)) > 0
        if self.scenario.place and (remark := position_remark(self.scenario, is_used)):
            said.append(remark)
        return said

    def to_dict(self, seed: int) -> dict[str, Any]:
        """Return what ``sagmodel deploy --json`` prints, with the draw for a `seed`."""
        return {
            "guarantee": self.guarantee,
            "upper_bound": self.upper_bound,
            "is_random": self.is_random,
            "fixed_guarantee": detection_probability(self.fixed_exposure),
            "random_guarantee": detection_probability(self.random_exposure),
            "seed": seed,
            "notes": list(self.notes),
            "drops": self.drops(seed).to_dict("records"),
            "counts": self.draw(seed).tolist(),
        }
