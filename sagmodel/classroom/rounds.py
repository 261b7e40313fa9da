"""A class and its rounds. Every visitor has a thread, so each change holds the class's lock."""

import itertools
import threading
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.analysis.walk import _NO_PATH_TO_CHOOSE
from sagmodel.classroom.marks import Marks
from sagmodel.classroom.players import REMOVED, SIMULATED, Player, checked_nickname, likeness
from sagmodel.classroom.results import Result
from sagmodel.classroom.sides import SEARCHER, Side, Verdict
from sagmodel.errors import ScenarioError
from sagmodel.limits import enforce
from sagmodel.solution import Solution

REMEMBERED_REMOVALS = 100
"""So many removed students can be told why their page asks for a nickname again."""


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
        Set once it is revealed.
    """

    serial: int
    number: int
    side: Side
    solution: Solution
    note: str
    stage: Stage = Stage.OPEN
    verdict: Verdict | None = None
    result: Result | None = None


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
    raises a `ScenarioError`, in words for the student or the lecturer.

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
        self._players: dict[str, Player] = {}
        self._removed: dict[str, None] = {}
        self._earlier: list[Result] = []
        self._simulated = itertools.count(1)
        self._last_reply: Floats | None = None
        self._random = np.random.default_rng(0)
        self._lock = threading.RLock()

    @property
    def players(self) -> list[Player]:
        """Everyone, in the order in which they joined."""
        with self._lock:
            return list(self._players.values())

    @property
    def answered(self) -> list[Player]:
        """Those who have sent an answer in this round."""
        return [player for player in self.players if player.answer is not None]

    @property
    def results(self) -> list[Result]:
        """The revealed rounds."""
        with self._lock:
            return [*self._earlier, *filter(None, [self.round.result])]

    def player(self, key: str) -> Player | None:
        """Return the player who joined from the browser with this key, if any."""
        return self._players.get(key)

    def was_removed(self, key: str) -> bool:
        """Tell whether the lecturer has lately removed a browser's entry."""
        return key in self._removed

    # What a student may do.

    def join(self, key: str, nickname: str) -> None:
        """Add a player. A browser that has joined already keeps its entry."""
        nickname = checked_nickname(nickname)
        with self._lock:
            if key in self._players:
                return
            if likeness(nickname) in {likeness(player.nickname) for player in self.players}:
                raise ScenarioError(
                    "nickname: Someone in this class has that nickname. Choose another."
                )
            self._make_room(1)
            self._players[key] = Player(nickname)
            self._removed.pop(key, None)

    def keep_draft(self, key: str, serial: int, marks: Marks) -> None:
        """Keep a player's unsent marks, shaped like the side's `blank`, while the round is open."""
        with self._lock:
            self._playing(key, serial).draft = marks

    def _keep_work(self, key: str, serial: int, marks: Marks) -> None:
        """Keep unsent work even in a round that has closed, where it changes no answer."""
        with self._lock:
            if key not in self._players or serial != self.round.serial:
                raise ScenarioError("round: The round ended before that arrived. Play the new one.")
            self._players[key].draft = marks

    def send(self, key: str, serial: int) -> None:
        """Make a player's draft their answer, in place of any earlier one."""
        with self._lock:
            player, side = self._playing(key, serial), self.round.side
            if player.draft is None or not side.is_complete(player.draft):
                raise ScenarioError(
                    f"{side.answer}: Your {side.answer} is not finished. Finish it, then send it."
                )
            player.answer = player.draft

    def _playing(self, key: str, serial: int) -> Player:
        if key not in self._players:
            raise ScenarioError("nickname: The lecturer removed your entry. You may join again.")
        if serial != self.round.serial or self.round.stage != Stage.OPEN:
            raise ScenarioError(
                "round: The round closed before that arrived. Wait for the next one."
            )
        return self._players[key]

    # What only the lecturer may do.

    def set_open(self, serial: int, is_open: bool) -> None:
        """Close a round to answers, or open it again, unless it has been revealed."""
        with self._lock:
            if serial == self.round.serial and self.round.stage != Stage.REVEALED:
                self.round = replace(self.round, stage=Stage.OPEN if is_open else Stage.CLOSED)

    def reveal(self, serial: int) -> None:
        """Close a round, and judge its answers."""
        with self._lock:
            if serial != self.round.serial:
                return
            if not (players := self.answered):
                raise ScenarioError(
                    "round: Nobody has answered yet. Wait, or add simulated players."
                )
            now = self.round
            answers = [player.answer for player in players if player.answer is not None]
            verdict = now.side.judge(now.solution, answers)
            result = Result.of(now.number, now.side, now.solution, players, verdict)
            self.round = replace(now, stage=Stage.REVEALED, verdict=verdict, result=result)

    def next_round(self, side: Side, solution: Solution, note: str) -> None:
        """Open another round. It takes the place of one that no student has answered."""
        check_playable(side, solution)
        with self._lock:
            last = self.round
            if not last.result and any(not player.is_simulated for player in self.answered):
                raise ScenarioError("round: The present round has answers. Reveal it first.")
            number = last.number + bool(last.result)
            advice = "Download the results, end the class, and start another."
            enforce("rounds", number, f"round: This round would be number {number}", advice)
            is_repeat = (side, solution.scenario.digest()) == (
                last.side,
                last.solution.scenario.digest(),
            )
            self._earlier = self.results
            self._last_reply = last.verdict.reply if is_repeat and last.verdict else None
            self.round = Round(last.serial + 1, number, side, solution, note)
            for player in self.players:
                player.draft, player.answer = player.draft if is_repeat else None, None
                self._answer_if_simulated(player)

    def add_simulated(self, count: int) -> None:
        """Add players who answer every open round at once."""
        with self._lock:
            self._make_room(count)
            for number in itertools.islice(self._simulated, count):
                player = Player(f"{SIMULATED} {number}", is_simulated=True)
                self._players[player.nickname] = player  # No browser's key has a space.
                self._answer_if_simulated(player)

    def remove(self, players: list[Player]) -> None:
        """Remove entries. The present round is judged without them; earlier ones lose the name."""
        with self._lock:
            for key, player in list(self._players.items()):
                if player in players:
                    del self._players[key]
                    player.nickname, player.draft, player.answer = REMOVED, None, None
                    self._removed[key] = None
            self._removed = dict.fromkeys(list(self._removed)[-REMEMBERED_REMOVALS:])
            if self.round.result and self.answered:
                self.reveal(self.round.serial)
            elif self.round.result:
                self.round = replace(self.round, stage=Stage.CLOSED, verdict=None, result=None)

    def _make_room(self, newcomers: int) -> None:
        count = len(self._players) + newcomers
        subject = f"class: The class would have {count:,} players"
        enforce("players", count, subject, "The lecturer can remove some.")

    def _answer_if_simulated(self, player: Player) -> None:
        now = self.round
        if player.is_simulated and now.stage == Stage.OPEN:
            player.answer = now.side.simulate(now.solution.game, self._last_reply, self._random)
