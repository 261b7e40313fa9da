"""What is kept of a revealed round: its ranking, the class's progress, and both as CSV."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from sagmodel.classroom.players import Player
from sagmodel.classroom.sides import FIGURES, TARGET, Side, Standing, Verdict
from sagmodel.solution import Solution, digits
from sagmodel.solution._proof import percent_at_most

_COLUMNS = (
    *("nickname", "simulated", "round", "side", "rank", "score", "against_equilibrium", "path"),
    *("class_exposure", "value_lower_bound", "value_upper_bound", "game"),
)


@dataclass(frozen=True)
class Place:
    """A player's line in a ranking. Ranks start at 1, and figures that read the same share one."""

    player: Player
    rank: int
    standing: Standing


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
    earlier = [each for each in results[:-1] if (each.game, each.side) == (last.game, last.side)]
    if not earlier:
        return ""
    before, now = (last.side.exposure_text(each.exposure) for each in (earlier[-1], last))
    gain, since = last.side.sign * (float(now) - float(before)), f"round {earlier[-1].number}"
    if gain == 0:
        return f"The class is as far from best play as in {since}."
    way = "towards" if gain > 0 else "away from"
    exposure, is_ceiling = earlier[-1].exposure, last.side is TARGET
    detected = (
        f"at most {percent_at_most(exposure)}" if is_ceiling else digits.percent_at_least(exposure)
    )
    return (
        f"Since {since}, the class has moved {way} best play: detection was {detected} "
        f"(η = {before})."
    )


def results_csv(results: Sequence[Result]) -> bytes:
    """Write a line for each answer in each round, at full precision, in UTF-8 for Excel."""
    text, games = io.StringIO(), list(dict.fromkeys(result.game for result in results))
    # The nickname comes first and in quotes, so that it is one cell even where ; separates them.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    text.write(",".join(_COLUMNS) + "\r\n")
    for result in results:
        for place in result.ranking:
            player, (score, against_equilibrium, path) = place.player, place.standing
            writer.writerow(
                [
                    *(_as_text(player.nickname), "yes" if player.is_simulated else "no"),
                    *(result.number, result.side.name, place.rank, score, against_equilibrium),
                    *(" ".join(map(str, path)), result.exposure, *result.bounds),
                    f"game {games.index(result.game) + 1}",
                ]
            )
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8.


def _as_text(nickname: str) -> str:
    """Put an apostrophe before what a spreadsheet could take for a formula or a number."""
    return nickname if nickname[0].isalpha() else f"'{nickname}"
