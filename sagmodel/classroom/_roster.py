"""Who is in a class, and which browser is whose. The classroom's lock guards every change.

A browser's key is kept only as a salted SHA-256 fingerprint. So a class file can recognise a
student's browser, and yet holds nothing with which its reader could pass for one.
"""

import hashlib
import itertools
import secrets
from collections.abc import Iterable

from sagmodel.classroom.players import REMOVED, SIMULATED, Player, likeness
from sagmodel.errors import ScenarioError
from sagmodel.limits import enforce


class Roster:
    """The players in the order in which they joined.

    Attributes
    ----------
    by_fingerprint
        A simulated player stands under its nickname, which no fingerprint is.
    claims
        The players from a class file whose names another browser has asked for, each with that
        browser's fingerprint. A browser has another key at each address of a server, so this is
        how students come back at a new address. Only the lecturer can grant it.
    """

    def __init__(self, remembered_removals: int) -> None:
        self.salt = secrets.token_hex(8)
        self.by_fingerprint: dict[str, Player] = {}
        self.claims: dict[Player, str] = {}
        self._removed: list[str] = []
        self._remembered_removals = remembered_removals
        self._simulated_numbers = itertools.count(1)

    def _fingerprint(self, key: str) -> str:
        return hashlib.sha256(f"{self.salt} {key}".encode()).hexdigest()

    def players(self) -> list[Player]:
        """Return everyone."""
        return list(self.by_fingerprint.values())

    def find(self, key: str) -> Player | None:
        """Return the player whose browser has this key."""
        return self.by_fingerprint.get(self._fingerprint(key))

    def was_removed(self, key: str) -> bool:
        """Tell whether a browser's entry was lately removed."""
        return self._fingerprint(key) in self._removed

    def claimed_by(self, key: str) -> Player | None:
        """Return the player whose name a browser is waiting to be given."""
        own = self._fingerprint(key)
        return next((player for player, by in list(self.claims.items()) if by == own), None)

    def join(self, key: str, nickname: str) -> Player | None:
        """Add a player and return them, unless the browser has an entry or asks for one back."""
        fingerprint = self._fingerprint(key)
        if fingerprint in self.by_fingerprint:
            return None
        wanted = likeness(nickname)
        namesake = next((p for p in self.players() if likeness(p.nickname) == wanted), None)
        if namesake and not namesake._is_away:
            raise ScenarioError(
                "nickname: Someone in this class has that nickname. Choose another."
            )
        if namesake and self.claims.get(namesake, fingerprint) != fingerprint:
            raise ScenarioError(
                "nickname: Another phone has just asked for that nickname. If it is yours, tell "
                "the lecturer."
            )
        if not namesake:
            self._make_room(1)
        self.claims = {player: by for player, by in self.claims.items() if by != fingerprint}
        self._removed = [each for each in self._removed if each != fingerprint]
        if namesake:
            self.claims[namesake] = fingerprint
            return None
        player = self.by_fingerprint[fingerprint] = Player(nickname)
        return player

    def welcome_back(self, player: Player) -> None:
        """Note that a player's own browser is here, so that no other can have the name."""
        player._is_away = False
        self.claims.pop(player, None)

    def settle(self, claims: dict[Player, str], are_granted: bool) -> None:
        """Grant or refuse those of some claims that still stand as the lecturer saw them."""
        standing = {player: by for player, by in claims.items() if self.claims.get(player) == by}
        self.claims = {player: by for player, by in self.claims.items() if player not in standing}
        if are_granted:
            entries = self.by_fingerprint.items()
            self.by_fingerprint = {standing.get(player, own): player for own, player in entries}
            for player in standing:
                player._is_away = False

    def add_simulated(self, count: int) -> list[Player]:
        """Add and return some simulated players."""
        self._make_room(count)
        names = (f"{SIMULATED} {number}" for number in self._simulated_numbers)
        free = itertools.islice((name for name in names if name not in self.by_fingerprint), count)
        added = {name: Player(name, is_simulated=True) for name in free}
        self.by_fingerprint |= added
        return list(added.values())

    def remove(self, players: Iterable[Player]) -> None:
        """Remove entries, and blank their names wherever they are still listed."""
        leaving = set(players)
        for fingerprint, player in list(self.by_fingerprint.items()):
            if player in leaving:
                del self.by_fingerprint[fingerprint]
                self.claims.pop(player, None)
                player.nickname, player.draft, player.answer = REMOVED, None, None
                player._kept = None
                self._removed.append(fingerprint)
        del self._removed[: -self._remembered_removals]

    def _make_room(self, newcomers: int) -> None:
        count = len(self.by_fingerprint) + newcomers
        subject = f"class: The class would have {count:,} players"
        enforce("players", count, subject, "The lecturer can remove some.")
