"""Ctrl-C during a solve: a long one gives its best answer, and any other passes it on."""

import signal
import threading
import time
from typing import Self

WORTH_KEEPING_SECONDS = 1.0
"""Ctrl-C in a younger solve is meant for the program around it, such as a loop of small games."""


class CtrlC:
    """Turns a first Ctrl-C into a flag, so that the solver stops at a safe point.

    A second one interrupts as usual. Nothing changes outside the main thread, or in a program
    that handles the signal itself.
    """

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._pressed_after: float | None = None
        self._is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        self._is_answered = False

    @property
    def pressed(self) -> bool:
        """Whether Ctrl-C has been pressed."""
        return self._pressed_after is not None

    def answer(self) -> None:
        """Note that the solve was cut short, and returns its best answer so far."""
        self._is_answered = (self._pressed_after or 0.0) >= WORTH_KEEPING_SECONDS

    def __enter__(self) -> Self:
        if self._is_ours:
            signal.signal(signal.SIGINT, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self.pressed and not self._is_answered:
            raise KeyboardInterrupt from None

    def _note(self, *_: object) -> None:
        self._pressed_after = time.monotonic() - self._began
        signal.signal(signal.SIGINT, signal.default_int_handler)
