"""A member of a class, and what a nickname may be."""

import unicodedata
from dataclasses import dataclass, field

from sagmodel.classroom.marks import Marks
from sagmodel.classroom.sides import Side
from sagmodel.errors import ScenarioError

LONGEST_NICKNAME = 24
SIMULATED, REMOVED = "Simulated", "(removed)"

_JOINERS = "\u200c\u200d"
"""These do not print, but some scripts and many emoji need them."""

_BLANKS = "\u115f\u1160\u2800\ufe0f"
"""These print as nothing, though they are neither spaces nor controls."""


@dataclass(eq=False)
class Player:
    """A student, or a simulated one.

    Attributes
    ----------
    draft, answer
        The marks that they are working on in the present round, and those that they last sent in
        it; None until there are any.
    """

    nickname: str
    is_simulated: bool = False
    draft: Marks | None = None
    answer: Marks | None = None

    _kept: Marks | None = field(default=None, init=False)
    """Their last answer on this side of this game, from an earlier round."""

    _half: Side | None = field(default=None, init=False)
    """Their side, in a round of half against half."""

    _points: int = field(default=0, init=False)

    _is_away: bool = field(default=False, init=False)
    """Whether they come from a class file, and their browser has not been back since."""

    @property
    def _latest(self) -> Marks | None:
        """The answer that they have sent in this round, or else the one that they keep."""
        return self._kept if self.answer is None else self.answer

    @property
    def _has_answer(self) -> bool:
        """Whether an answer of theirs counts. Someone who is away does not play by default."""
        return self.answer is not None or (self._kept is not None and not self._is_away)


def _printable(text: str) -> str:
    """Tidy a name's spaces, and drop the characters that do not print."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    printed = (
        c for c in spaced if c in _JOINERS or unicodedata.category(c) not in {"Cc", "Cf", "Cs"}
    )
    return " ".join("".join(printed).split())


def checked_nickname(text: str) -> str:
    """Tidy a nickname's spaces, and refuse one that cannot be shown or would mislead."""
    nickname = _printable(text)
    if not likeness(nickname):
        raise ScenarioError("nickname: Type a nickname first.")
    if len(nickname) > LONGEST_NICKNAME:
        raise ScenarioError(
            f"nickname: That has {len(nickname)} characters. Shorten it to {LONGEST_NICKNAME}."
        )
    if likeness(nickname).startswith((likeness(SIMULATED), REMOVED)):
        raise ScenarioError(
            f"nickname: A nickname may not start with {SIMULATED} or {REMOVED}. Choose another."
        )
    return nickname


def likeness(nickname: str) -> str:
    """Return a text that is the same for nicknames which a reader would take for one."""
    folded = unicodedata.normalize("NFKC", nickname).casefold()
    return "".join(c for c in folded if c not in _JOINERS + _BLANKS and not c.isspace())
