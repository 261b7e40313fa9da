"""A class and its rounds. Every visitor has a thread, so each change holds the class's lock."""

import threading
import time
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.analysis.walk import _NO_PATH_TO_CHOOSE
from sagmodel.classroom._judging import Entry, Outcome, judge_round
from sagmodel.classroom._roster import Roster
from sagmodel.classroom.marks import Marks
from sagmodel.classroom.players import Player, checked_nickname
from sagmodel.classroom.results import Result
from sagmodel.classroom.sides import SEARCHER, TARGET, Side, Verdict
from sagmodel.errors import ScenarioError
from sagmodel.limits import enforce
from sagmodel.solution import Solution

REMEMBERED_REMOVALS = 100
"""So many removed students can be told why their page asks for a nickname again."""

_GRACE_SECONDS = 1.5
"""A round closes so long after its countdown ends, so that a last-moment answer counts."""


class Stage(StrEnum):
    """How far a round has come."""

    OPEN = "open"
    CLOSED = "closed"
    REVEALED = "revealed"


@dataclass(frozen=True, eq=False)
class Round:
    """One round as it stands. Whatever all its pages must follow replaces it by another.

    Attributes
    ----------
    serial
        Differs for each round that was opened, even if it took the `number` of an unplayed one.
    note
        The lecturer's own words.
    verdict, result
        Set once it is revealed. In a round of half against half, these and `side` are the targets'.
    """

    serial: int
    number: int
    side: Side
    solution: Solution
    note: str
    stage: Stage = Stage.OPEN
    verdict: Verdict | None = None
    result: Result | None = None
    _is_halves: bool = False
    _lesson_step: int | None = None
    _deadline: float | None = None
    _outcomes: tuple[Outcome, ...] = ()
    _since: float = field(default_factory=time.monotonic)
    """When it was opened, or else revealed."""

    def _side_of(self, player: Player) -> Side:
        return (self._is_halves and player._half) or self.side

    def _seconds_left(self) -> float | None:
        """Return what the countdown shows, if one is running."""
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0.0)

    def _age(self) -> float:
        return time.monotonic() - self._since

    def _revealed(self, outcomes: tuple[Outcome, ...]) -> "Round":
        verdict, result = outcomes[0]
        now = replace(self, stage=Stage.REVEALED, _deadline=None)
        return replace(now, verdict=verdict, result=result, _outcomes=outcomes)


def check_playable(side: Side, solution: Solution) -> None:
    """Refuse a side that has nothing to decide."""
    if side is not SEARCHER and solution.scenario._has_chance:
        raise ScenarioError(f"path: {_NO_PATH_TO_CHOOSE}")
    if side is SEARCHER and not solution.game.efforts.possible().any():
        raise ScenarioError(
            "budget: The searcher has no sensors to drop, so there is no plan to make. Raise the "
            "Budget, or let the students play the target."
        )


class Classroom:
    """The players, the present round, and the results of the rounds before it.

    A player is known by the secret key of their browser. Calls that name a round by its `serial`
    are about that round only, so one that arrives late changes no later round. Whatever is refused
    raises a `ScenarioError`, in words for the student or the lecturer. When a side of a game is
    played again, a student who sends nothing new keeps their last answer, and that counts.

    Parameters
    ----------
    code
        What students type to find the class.
    side, solution, note
        The first round, which opens at once: the side that the class plays, the solved game, and
        the lecturer's own words.
    """

    def __init__(self, code: str, side: Side, solution: Solution, note: str) -> None:
        check_playable(side, solution)
        self.code = code
        self.round = Round(0, 1, side, solution, note)
        self._roster = Roster(REMEMBERED_REMOVALS)
        self._earlier: list[Result] = []
        self._last_reply: Floats | None = None
        self._random = np.random.default_rng(0)
        self._lock = threading.RLock()

    @property
    def players(self) -> list[Player]:
        """Everyone, in the order in which they joined."""
        with self._lock:
            return self._roster.players()

    @property
    def answered(self) -> list[Player]:
        """Those who have sent an answer in this round."""
        return [player for player in self.players if player.answer is not None]

    @property
    def results(self) -> list[Result]:
        """The revealed rounds."""
        with self._lock:
            return [*self._earlier, *(outcome.result for outcome in self.round._outcomes)]

    def player(self, key: str) -> Player | None:
        """Return the player who joined from the browser with this key, if any."""
        return self._roster.find(key)

    def was_removed(self, key: str) -> bool:
        """Tell whether the lecturer has lately removed a browser's entry."""
        return self._roster.was_removed(key)

    def _rank_of(self, player: Player) -> int:
        """Return a player's rank by the points of all rounds."""
        return 1 + sum(other._points > player._points for other in self.players)

    # What a student may do.

    def join(self, key: str, nickname: str) -> None:
        """Add a player. A browser that has joined already keeps its entry."""
        nickname = checked_nickname(nickname)
        with self._lock:
            if player := self._roster.join(key, nickname):
                self._put_in_smaller_half(player)

    def _welcome_back(self, player: Player) -> None:
        with self._lock:
            self._roster.welcome_back(player)

    def keep_draft(self, key: str, serial: int, marks: Marks) -> None:
        """Keep a player's unsent marks, shaped like the side's `blank`, while the round is open."""
        with self._lock:
            self._playing(key, serial).draft = marks

    def _keep_work(self, key: str, serial: int, marks: Marks) -> None:
        """Keep unsent work even in a round that has closed, where it changes no answer."""
        with self._lock:
            if not (player := self.player(key)) or serial != self.round.serial:
                raise ScenarioError("round: The round ended before that arrived. Play the new one.")
            player.draft = marks

    def send(self, key: str, serial: int) -> None:
        """Make a player's draft their answer, in place of any earlier one."""
        with self._lock:
            player = self._playing(key, serial)
            side = self.round._side_of(player)
            if player.draft is None or not side.is_complete(player.draft):
                raise ScenarioError(
                    f"{side.answer}: Your {side.answer} is not finished. Finish it, then send it."
                )
            player.answer = player.draft

    def _playing(self, key: str, serial: int) -> Player:
        self._close_if_due()
        if not (player := self.player(key)):
            raise ScenarioError("nickname: The lecturer removed your entry. You may join again.")
        if serial != self.round.serial or self.round.stage != Stage.OPEN:
            raise ScenarioError(
                "round: The round closed before that arrived. Wait for the next one."
            )
        return player

    # What only the lecturer may do.

    def set_open(self, serial: int, is_open: bool) -> None:
        """Close a round to answers, or open it again, unless it has been revealed."""
        with self._lock:
            if serial == self.round.serial and self.round.stage != Stage.REVEALED:
                stage = Stage.OPEN if is_open else Stage.CLOSED
                self.round = replace(self.round, stage=stage, _deadline=None)

    def _count_down(self, serial: int, seconds: float | None) -> None:
        """Keep a round open for so much longer, or with None, until it is closed."""
        with self._lock:
            if serial == self.round.serial and self.round.stage != Stage.REVEALED:
                deadline = None if seconds is None else time.monotonic() + seconds
                self.round = replace(self.round, stage=Stage.OPEN, _deadline=deadline)

    def _close_if_due(self) -> None:
        with self._lock:
            now = self.round
            if now._deadline is not None and time.monotonic() > now._deadline + _GRACE_SECONDS:
                self.set_open(now.serial, False)

    def reveal(self, serial: int) -> None:
        """Close a round, and judge its answers."""
        with self._lock:
            if serial != self.round.serial:
                return
            if missing := self._missing_answers():
                raise ScenarioError(f"round: {missing} Wait, or add simulated players.")
            now = self.round
            self.round = now._revealed(judge_round(now.number, now.solution, self._entries()))
            self._add_up_points()

    def _entries(self) -> list[Entry]:
        """Return the answers that count now, or that counted when the round was revealed."""
        now = self.round
        judged = {place.player for outcome in now._outcomes for place in outcome.result.ranking}
        return [
            Entry(player, now._side_of(player), marks, was_kept=player.answer is None)
            for player in self.players
            if (marks := player._latest) is not None
            and (player in judged if judged else player._has_answer)
        ]

    def _missing_answers(self) -> str:
        """Say why the round cannot be judged yet, if it cannot."""
        sides = {entry.side for entry in self._entries()}
        if not sides:
            return "Nobody has answered yet."
        if self.round._is_halves and len(sides) == 1:
            return (
                f"None of the {'searchers' if TARGET in sides else 'submarines'} has answered yet."
            )
        return ""

    def _add_up_points(self) -> None:
        for player in self.players:
            player._points = 0
        for result in self.results:
            for place in result.ranking:
                place.player._points += place._points

    def next_round(self, side: Side, solution: Solution, note: str) -> None:
        """Open another round. It takes the place of one that no student has answered."""
        self._open_round(side, solution, note)

    def _open_round(
        self, side: Side | None, solution: Solution, note: str, lesson_step: int | None = None
    ) -> None:
        """Do as `next_round`. With no side, half the class plays each; a repeat swaps them."""
        for each in [side] if side else [TARGET, SEARCHER]:
            check_playable(each, solution)
        with self._lock:
            last = self.round
            if not last.result and any(not player.is_simulated for player in self.answered):
                raise ScenarioError("round: The present round has answers. Reveal it first.")
            number = last.number + bool(last.result)
            advice = "Download the results, end the class, and start another."
            enforce("rounds", number, f"round: This round would be number {number}", advice)
            last_sides = {player: last._side_of(player) for player in self.players}
            is_same_game = solution.scenario.digest() == last.solution.scenario.digest()
            is_repeat = is_same_game and side is last.side and not last._is_halves
            self._earlier = self.results
            self._last_reply = last.verdict.reply if is_repeat and last.verdict else None
            now = Round(last.serial + 1, number, side or TARGET, solution, note)
            now = replace(now, _is_halves=side is None, _lesson_step=lesson_step)
            for position, player in enumerate(sorted(self.players, key=lambda p: p._is_away)):
                is_hiding = player._half is SEARCHER if last._is_halves else position % 2 == 0
                player._half = TARGET if is_hiding else SEARCHER
            self.round = now
            self._recall_answers()
            for player in self.players:
                if not (is_same_game and last_sides[player] is now._side_of(player)):
                    player.draft = player._kept
                player.answer = None
                self._answer_if_simulated(player)

    def _recall_answers(self) -> None:
        """Give each player their last answer on the present round's game and side, if any."""
        now, latest = self.round, {}
        game = now.solution.scenario.digest()
        for result in self._earlier:
            for place in result.ranking if result.game == game else ():
                latest[place.player, result.side] = result, place
        for player in self.players:
            found = latest.get((player, now._side_of(player)))
            player._kept = found[0]._answer_of(found[1]) if found else None

    def add_simulated(self, count: int) -> None:
        """Add players who answer every open round at once."""
        with self._lock:
            for player in self._roster.add_simulated(count):
                self._put_in_smaller_half(player)
                self._answer_if_simulated(player)

    def remove(self, players: list[Player]) -> None:
        """Remove entries. The present round is judged without them; earlier ones lose the name."""
        with self._lock:
            self._roster.remove(players)
            if self.round.result and not self._missing_answers():
                self.reveal(self.round.serial)
            elif self.round.result:
                now = replace(self.round, stage=Stage.CLOSED)
                self.round = replace(now, verdict=None, result=None, _outcomes=())
                self._add_up_points()

    def _settle_claims(self, claims: dict[Player, str], are_granted: bool) -> None:
        with self._lock:
            self._roster.settle(claims, are_granted)

    def _put_in_smaller_half(self, newcomer: Player) -> None:
        halves = [player._half for player in self.players if not player._is_away]
        newcomer._half = TARGET if halves.count(TARGET) <= halves.count(SEARCHER) else SEARCHER

    def _answer_if_simulated(self, player: Player) -> None:
        now = self.round
        if player.is_simulated and now.stage == Stage.OPEN:
            side = now._side_of(player)
            player.answer = side.simulate(now.solution.game, self._last_reply, self._random)
