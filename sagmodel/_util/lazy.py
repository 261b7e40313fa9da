"""Libraries that load at their first use, because many runs never need them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any


class OnDemand:
    """Stands for a module. If that cannot be imported, `failure` is raised, if one is given."""

    def __init__(self, name: str, failure: Exception | None = None) -> None:
        self._name, self._failure = name, failure

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # Tools that inspect a module must not load anything.
            raise AttributeError(attribute)
        try:
            return getattr(import_module(self._name), attribute)
        except ImportError:
            if self._failure is None:
                raise
            raise type(self._failure)(*self._failure.args) from None


if TYPE_CHECKING:
    import pandas as pd
else:
    pd = OnDemand("pandas")
    """It takes longer to load than the paper's game takes to solve and print."""

__all__ = ["OnDemand", "pd"]
