"""All the classes on one server. They live in memory, within limits, and expire."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from sagmodel.classroom.rounds import Classroom
from sagmodel.classroom.sides import Side
from sagmodel.limits import enforce, limit
from sagmodel.solution import Solution

CODES = range(10_000, 100_000)

ARC_BYTES, STATE_BYTES, SITE_BYTES = 24, 48, 100
"""What a solved game and a verdict hold for each arc, each state, and each cell and time."""

PLACE_BYTES = 300
"""A line of a ranking, without its path."""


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
        with self._lock:
            others = [b.classroom for key, b in self._bookings().items() if key != lecturer]
            _check_room([other.round.solution for other in others], solution)
            expires = self._clock() + 60 * limit("class_minutes")
            if not (booking := self._by_lecturer.get(lecturer)):
                taken = {other.code for other in others}
                while (code := str(secrets.choice(CODES))) in taken:
                    pass
                classroom = Classroom(code, side, solution, note)
                self._by_lecturer[lecturer] = _Booking(classroom, expires)
                return
        booking.classroom.next_round(side, solution, note)  # Other classes need not wait for it.
        booking.expires = expires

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
    """Estimate the memory of a full class on a game, with a draft and an answer for each player."""
    graph, players = solution.game.graph, limit("players")
    by_site = graph.reachable.size * len(solution.game.sensors) * (SITE_BYTES + 2 * players)
    rankings = limit("rounds") * players * (PLACE_BYTES + 8 * graph.horizon)
    return (ARC_BYTES * graph.arcs + STATE_BYTES * graph.states + by_site + rankings) / 1e6


def lifetime_text() -> str:
    """Say how long a class lasts."""
    return (
        f"A class of up to {limit('players'):,} players and {limit('rounds')} rounds lives in the "
        f"server's memory only. It ends {limit('class_minutes')} minutes after its last round "
        "began, or when the server stops."
    )
