"""Compile with numba: cached on disk where that is possible, and open to interruption."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba import njit
from numba.core import event


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function at its first call, so that it runs without Python's lock."""
    try:
        return njit(function, cache=True, nogil=True, **options)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return njit(function, nogil=True, **options)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile an inner loop, which allocates nothing and may reorder its arithmetic."""
    return compiled(function, fastmath=True, error_model="numpy", _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a piece of a `kernel` into it. A call would copy the tuples of arrays each time."""
    return compiled(function, fastmath=True, error_model="numpy", _nrt=False, forceinline=True)


def in_order(function: Callable[..., Any]) -> Any:
    """Compile a `kernel` that keeps its sums in order. Vectorising very short loops slows them."""
    return compiled(function, fastmath={"contract"}, error_model="numpy", _nrt=False)


class _Checker(event.Listener):
    def __init__(self, check: Callable[[], None]) -> None:
        self._check, self._thread = check, threading.current_thread()

    def on_start(self, _: event.Event) -> None:
        if threading.current_thread() is self._thread:
            self._check()

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def checking(check: Callable[[], None]) -> Iterator[None]:
    """Call `check` before each of the compiler's passes, so that it can end a first compilation."""
    with event.install_listener("numba:run_pass", _Checker(check)):
        yield
