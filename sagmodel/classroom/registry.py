"""All the classes on one server. They live in memory, within limits, and expire."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from sagmodel.classroom.rounds import Classroom
from sagmodel.classroom.sides import TARGET, Side
from sagmodel.errors import ScenarioError
from sagmodel.limits import enforce, limit
from sagmodel.solution import Solution

CODES = range(10_000, 100_000)

ARC_BYTES, STATE_BYTES, SITE_BYTES = 24, 48, 100
"""What a solved game and a verdict hold for each arc, each state, and each cell and time."""

PLACE_BYTES = 300
"""A line of a ranking, without its path and its answer."""

_ANSWER_BYTES = 1000
"""Few answers take more when they are compressed, since each mark is made by hand."""


@dataclass
class _Booking:
    classroom: Classroom
    expires: float


class Registry:
    """Each class belongs to the browser that started it, and each browser has one at most.

    Students are given `find`, and a lecturer `led_by`; only the page that calls the second offers
    the lecturer's actions. A `lecturer` is the secret key of that browser, and `clock` gives the
    time in seconds.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._by_lecturer: dict[str, _Booking] = {}

    def start_round(self, lecturer: str, side: Side, solution: Solution, note: str = "") -> None:
        """Open a round in this browser's class, or in a new one. The class's time starts again.

        Raises
        ------
        ScenarioError
            If the server has no room, or `Classroom.next_round` refuses.
        """
        self._start_round(lecturer, side, solution, note)

    def _start_round(
        self,
        lecturer: str,
        side: Side | None,
        solution: Solution,
        note: str = "",
        lesson_step: int | None = None,
    ) -> None:
        """Do as `start_round`, with the further choices of `Classroom._open_round`."""
        with self._lock:
            self._check_room_for(lecturer, solution)
            if not (booking := self._by_lecturer.get(lecturer)):
                classroom = Classroom("", side or TARGET, solution, note)
                if side is None or lesson_step is not None:
                    classroom._open_round(side, solution, note, lesson_step)
                self._book(lecturer, classroom)
                return
        # Other classes need not wait for it.
        booking.classroom._open_round(side, solution, note, lesson_step)
        booking.expires = self._expiry()

    def _check_room_for(self, lecturer: str, solution: Solution) -> None:
        others = [b.classroom for key, b in self._bookings().items() if key != lecturer]
        _check_room([other.round.solution for other in others], solution)

    def _book(self, lecturer: str, classroom: Classroom) -> None:
        """Give a browser that leads no class this one. It keeps its code, if it has a free one."""
        with self._lock:
            if led := self.led_by(lecturer):
                raise ScenarioError(
                    f"class: This browser leads class {led.code}. Save and end that one first."
                )
            self._check_room_for(lecturer, classroom.round.solution)
            while not classroom.code or self.find(classroom.code):
                classroom.code = str(secrets.choice(CODES))
            self._by_lecturer[lecturer] = _Booking(classroom, self._expiry())

    def _expiry(self) -> float:
        return self._clock() + 60 * limit("class_minutes")

    def led_by(self, lecturer: str) -> Classroom | None:
        """Return the class that a browser started."""
        booking = self._bookings().get(lecturer)
        return booking.classroom if booking else None

    def find(self, code: str) -> Classroom | None:
        """Return the class that has a code."""
        classes = (booking.classroom for booking in self._bookings().values())
        return next((classroom for classroom in classes if classroom.code == code), None)

    def end(self, lecturer: str) -> None:
        """Forget the class that a browser started."""
        with self._lock:
            self._by_lecturer.pop(lecturer, None)

    def _bookings(self) -> dict[str, _Booking]:
        """Forget the classes that have expired, and return the others."""
        with self._lock:
            now = self._clock()
            self._by_lecturer = {k: b for k, b in self._by_lecturer.items() if now < b.expires}
            return dict(self._by_lecturer)


def _check_room(others: list[Solution], solution: Solution) -> None:
    """Refuse a class that the server has no room for. No class is ever ended to make room."""
    subject = f"class: This server would hold {len(others) + 1:,} classes"
    enforce("classes", len(others) + 1, subject, "Try again when one has ended.")
    megabytes = sum(map(_megabytes, [*others, solution]))
    subject = f"class: With this game, the classes could take {megabytes:,.0f} MB"
    enforce("classes_mb", megabytes, subject, "Use a smaller game.")


def _megabytes(solution: Solution) -> float:
    """Estimate the memory of a full class on a game. Each player has a draft and two answers."""
    graph, players = solution.game.graph, limit("players")
    by_site = graph.reachable.size * len(solution.game.sensors) * (SITE_BYTES + 3 * players)
    answer = min(graph.reachable.size, _ANSWER_BYTES)
    rankings = limit("rounds") * players * (PLACE_BYTES + 8 * graph.horizon + answer)
    return (ARC_BYTES * graph.arcs + STATE_BYTES * graph.states + by_site + rankings) / 1e6


def lifetime_text() -> str:
    """Say how long a class lasts."""
    return (
        f"A class of up to {limit('players'):,} players and {limit('rounds')} rounds lives in the "
        f"server's memory. It ends {limit('class_minutes')} minutes after its last round "
        "began, or when the server stops. A saved class can be resumed."
    )
