"""What is kept of a revealed round: its ranking, the class's progress, and both as CSV."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from sagmodel.classroom.marks import Marks, _expanded, plan_of
from sagmodel.classroom.players import Player
from sagmodel.classroom.sides import FIGURES, TARGET, Side, Standing, Verdict
from sagmodel.errors import LimitError
from sagmodel.game import Game
from sagmodel.io.links import LOCAL, to_link
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import percent_at_most

_COLUMNS = (
    *("nickname", "simulated", "round", "side", "rank", "score", "against_equilibrium", "path"),
    *("class_exposure", "value_lower_bound", "value_upper_bound", "game"),
    *("points", "kept", "halves", "plan", "link"),
)


@dataclass(frozen=True)
class Place:
    """A player's line in a ranking. Ranks start at 1, and figures that read the same share one."""

    player: Player
    rank: int
    standing: Standing
    _points: int = 0
    _marks: bytes = b""
    _was_kept: bool = False


@dataclass(frozen=True)
class Result:
    """A revealed round.

    Attributes
    ----------
    game, bounds
        The scenario's digest, and the bounds on its value.
    exposure
        η, when the class's strategy meets the best reply to it.
    """

    number: int
    side: Side
    game: str
    bounds: tuple[float, float]
    exposure: float
    ranking: list[Place]
    _scenario: Scenario | None = None
    _is_halves: bool = False

    @classmethod
    def of(
        cls,
        number: int,
        side: Side,
        solution: Solution,
        players: Sequence[Player],
        verdict: Verdict,
    ) -> "Result":
        """Rank the players, whose answers the verdict judged in this order."""
        merits = [
            [side.sign * float(text) for text in standing_texts(side, standing)]
            for standing in verdict.standings
        ]
        places = [
            Place(player, 1 + sum(other > merit for other in merits), standing)
            for player, merit, standing in zip(players, merits, verdict.standings, strict=True)
        ]
        bounds = solution.lower_bound, solution.upper_bound
        ranking = sorted(places, key=lambda place: place.rank)
        return cls(number, side, solution.scenario.digest(), bounds, verdict.exposure, ranking)

    def place_of(self, player: Player) -> Place | None:
        """Return a player's line, if they answered."""
        return next((place for place in self.ranking if place.player is player), None)

    def _answer_of(self, place: Place) -> Marks:
        assert self._scenario, "only a classroom's own results hold the answers"
        return _expanded(place._marks, self._scenario.cells)

    def _earlier_among(self, results: Sequence["Result"]) -> "Result | None":
        """Return the last round before this one on the same game and side, with no halves."""
        alike = (self.game, self.side, False)
        earlier = (r for r in reversed(results) if r.number < self.number and not self._is_halves)
        return next((r for r in earlier if (r.game, r.side, r._is_halves) == alike), None)


def standing_texts(side: Side, standing: Standing) -> tuple[str, str]:
    """Write the two figures by which an answer is ranked."""
    # Rounding the second down would let a solver's last digits decide ties, as at 2.9999999.
    second = standing.against_equilibrium
    return side.exposure_text(standing.score), digits.between(second, second, FIGURES)


def movement(results: Sequence[Result]) -> str:
    """Say how the last of some rounds compares with the one before it on the same game and side.

    `results` holds at least one round, oldest first. With no such earlier round, the text is empty.
    """
    last = results[-1]
    if not (earlier := last._earlier_among(results)):
        return ""
    before, now = (last.side.exposure_text(each.exposure) for each in (earlier, last))
    gain, since = last.side.sign * (float(now) - float(before)), f"round {earlier.number}"
    if gain == 0:
        return f"The class is as far from best play as in {since}."
    way = "towards" if gain > 0 else "away from"
    exposure, is_ceiling = earlier.exposure, last.side is TARGET
    detected = (
        f"at most {percent_at_most(exposure)}" if is_ceiling else digits.percent_at_least(exposure)
    )
    return (
        f"Since {since}, the class has moved {way} best play: detection was {detected} "
        f"(η = {before})."
    )


def results_csv(results: Sequence[Result], base: str = LOCAL) -> bytes:
    """Write a line for each answer in each round, at full precision, in UTF-8 for Excel.

    `base` is the dashboard's address, for the links to the games.
    """
    game_of, link_of = lru_cache(maxsize=1)(Game.from_scenario), cache(_link)
    text, games = io.StringIO(), list(dict.fromkeys(result.game for result in results))
    # The nickname comes first and in quotes, so that it is one cell even where ; separates them.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    text.write(",".join(_COLUMNS) + "\r\n")
    for result in results:
        scenario = result._scenario
        game = game_of(scenario) if scenario and result.side is not TARGET else None
        link = link_of(scenario, base) if scenario else ""
        for place in result.ranking:
            player, (score, against_equilibrium, path) = place.player, place.standing
            writer.writerow(
                [
                    *(_as_text(player.nickname), _yes_or_no(player.is_simulated)),
                    *(result.number, result.side.name, place.rank, score, against_equilibrium),
                    *(" ".join(map(str, path)), result.exposure, *result.bounds),
                    f"game {games.index(result.game) + 1}",
                    *(place._points, _yes_or_no(place._was_kept), _yes_or_no(result._is_halves)),
                    *(_plan_text(game, result._answer_of(place)) if game else "", link),
                ]
            )
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8.


def _yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"


def _link(scenario: Scenario, base: str) -> str:
    try:
        return to_link(scenario, base)
    except LimitError:
        return "too large for a link"


def _plan_text(game: Game, marks: Marks) -> str:
    """List a plan's drops: ``t3c2=0.5`` is half a sensor at time 3 in cell 2."""
    effort = game.by_kind(plan_of(game, marks))
    kinds = [f"k{kind + 1}" * (len(effort) > 1) for kind in range(len(effort))]
    return " ".join(
        f"{kinds[kind]}t{time + 1}c{cell + 1}={effort[kind, time, cell]:.12g}"
        for kind, time, cell in np.argwhere(effort)
    )


def _as_text(nickname: str) -> str:
    """Put an apostrophe before what a spreadsheet could take for a formula or a number."""
    return nickname if nickname[:1].isalpha() or not nickname else f"'{nickname}"
