"""What a patch uses to check Streamlit, and then to change it.

Python lets us set any attribute, so a patch to a name that Streamlit no longer calls would do
nothing, in silence. A patch therefore checks the callers too.
"""

import inspect
from collections.abc import Callable
from types import CodeType
from typing import Any

Function = Callable[..., Any]


class MismatchError(Exception):
    """A part of Streamlit is not as a patch expects."""


def expect_parameters(function: Function, *names: str) -> None:
    """Check that a function takes just these parameters, in this order."""
    found = tuple(inspect.signature(function).parameters)
    if found != names:
        raise MismatchError(f"{function.__qualname__} takes ({', '.join(found)})")


def expect_uses(function: Function, *names: str) -> None:
    """Check that a function's code uses some attributes or global names."""
    used = _names_in(inspect.unwrap(function).__code__)
    if missing := [name for name in names if name not in used]:
        raise MismatchError(f"{function.__qualname__} does not use {missing[0]}")


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def expect_attributes(owner: object, *names: str) -> None:
    """Check that a class or an object has some attributes."""
    if missing := [name for name in names if not hasattr(owner, name)]:
        title = getattr(owner, "__name__", type(owner).__name__)
        raise MismatchError(f"{title} has no {missing[0]}")


def replace(owner: object, name: str, replacement: Function) -> None:
    """Replace a function or a method.

    The original stays alive, as `__wrapped__`. Under a bare `streamlit run` the patches are
    installed during a run, which goes on calling the original through a weak reference.
    """
    vars(replacement)["__wrapped__"] = inspect.unwrap(getattr(owner, name))
    setattr(owner, name, replacement)
