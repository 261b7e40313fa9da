"""Keep the arrays in a frozen dataclass from being changed."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

Array = TypeVar("Array", bound=np.ndarray[Any, Any])


def read_only(array: Array) -> Array:
    """Return a view that refuses writes. The array itself stays as it is."""
    view = array.view()
    view.flags.writeable = False
    return view


class ReadOnly:
    """A base for frozen dataclasses, whose arrays are then read-only, in copies and pickles too."""

    def __post_init__(self) -> None:
        self.__setstate__(self.__getstate__())

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            frozen = read_only(value) if isinstance(value, np.ndarray) else value
            object.__setattr__(self, name, frozen)
