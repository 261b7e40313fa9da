"""The errors that sagmodel raises, and the wording that they share."""

import difflib
from collections.abc import Callable, Iterable
from typing import Any


class ScenarioError(ValueError):
    """Bad input, a game with no feasible path, or a game over a limit.

    The message names the field and the cause.

    Examples
    --------
    >>> import sagmodel
    >>> try:
    ...     sagmodel.preset("ring").replace(durability=-1)
    ... except sagmodel.ScenarioError as error:
    ...     print(str(error).partition(":")[0])
    durability
    """


class InfeasibleError(ScenarioError):
    """The target has no feasible path.

    Examples
    --------
    >>> import sagmodel
    >>> line = {"kind": "line", "cells": 8}
    >>> try:
    ...     sagmodel.solve(sagmodel.Scenario(space=line, horizon=3, start_cells=[1], goals=[8]))
    ... except sagmodel.InfeasibleError:
    ...     print("The goal is too far away.")
    The goal is too far away.
    """


class LimitError(ScenarioError):
    """The input is larger than `sagmodel.limits` allows. The message says what to reduce.

    Examples
    --------
    >>> import sagmodel
    >>> try:
    ...     sagmodel.preset("ring").replace(cells=1_000_000)
    ... except sagmodel.LimitError as error:
    ...     print("over the limit of 10,000" in str(error))
    True
    """


class InternalError(RuntimeError):
    """sagmodel has contradicted itself. That is a fault in sagmodel, and not in the input.

    Examples
    --------
    >>> import sagmodel
    >>> issubclass(sagmodel.InternalError, sagmodel.ScenarioError)  # Catching that lets this pass.
    False
    """


def quoted(value: object) -> str:
    """Show a user's value inside a message, cut to a readable length."""
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of more than 30 digits"
    if getattr(value, "ndim", 0):
        return "an array" if type(value).__name__ == "ndarray" else f"a {type(value).__name__}"
    text = repr(value).removesuffix(".0") if isinstance(value, float) else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


def require(name: str, value: object, kind: Any) -> None:
    """Refuse an argument of another class."""
    if not isinstance(value, kind):
        wanted = {str: "text", Callable: "a function"}.get(kind, f"a {kind.__name__}")
        raise ScenarioError(f"{name}: must be {wanted}, not {quoted(value)}")


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is not known, and name the nearest one that is."""
    nearest = difflib.get_close_matches(str(name)[:80].lower(), list(known), n=1, cutoff=0)
    return f"unknown {kind} {quoted(name)}; the nearest known one is '{nearest[0]}'"


def listed(numbers: Iterable[object]) -> str:
    """List the first few cells, times or other numbers."""
    words = [str(number) for number in numbers]
    return ", ".join(words[:8]) + (f" and {len(words) - 8} more" if len(words) > 8 else "")


def counted(amount: float, thing: str) -> str:
    """Write an amount of something, such as ``1 cell`` or ``2.5 units``."""
    return f"{amount:,g} {thing}" if amount == 1 else f"{amount:,g} {thing}s"
