"""The field types of a scenario, and plain messages for values that do not fit them."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Set
from functools import partial
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from sagmodel.errors import ScenarioError, quoted, unknown

LARGEST = 1e100
"""No number is larger, and none but zero is smaller than its inverse, so products stay finite."""

LISTS = (list, tuple, range)

T = TypeVar("T")


class Record(BaseModel):
    """A frozen part of a scenario that refuses unknown fields."""

    model_config = ConfigDict(frozen=True, serialize_by_alias=True)

    @classmethod
    def field_names(cls) -> list[str]:
        """Return the fields as a file spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, data: Any) -> Any:
        if isinstance(data, cls):
            return data
        if not isinstance(data, Mapping):
            raise ValueError(f"must be an object with named fields, not {quoted(data)}")
        known = cls.field_names()
        for name in data:
            if name not in known:
                raise ValueError(unknown("field", name, known))
        return data


def _unwrapped(value: Any) -> Any:
    """Take the Python value out of a NumPy scalar, or an array with no dimensions."""
    return value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value


def _real(value: Any) -> Any:
    number: Any = _unwrapped(value)
    if isinstance(number, bool) or not isinstance(number, numbers.Real):
        raise ValueError(f"must be a number, not {quoted(number)}")
    if isinstance(number, float | np.floating) and not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {number}")
    return number


def finite(value: Any) -> float:
    """Check a finite number of either sign."""
    if abs(number := _real(value)) > LARGEST:
        raise ValueError(f"must be at most 1e100 in size, not {quoted(number)}")
    return float(number) + 0.0


def amount(value: Any, least: float = 0) -> float:
    """Check a finite number that is at least `least`."""
    number = _real(value)
    if number < least:
        raise ValueError(f"must be at least {least:g}, not {quoted(number)}")
    if number > LARGEST or 0 < number < 1 / LARGEST:
        raise ValueError(f"must be 0 or between 1e-100 and 1e100 in size, not {quoted(number)}")
    return float(number) + 0.0


def whole(value: Any, least: int = 0) -> int:
    """Check a whole number that is at least `least`; 3.0 counts as 3."""
    if not amount(value, least).is_integer():
        raise ValueError(f"must be a whole number, not {quoted(value)}")
    return int(value)


def argument(name: str, check: Callable[..., T], value: Any, *bounds: float) -> T:
    """Check a function's argument as a field is checked, and name it if it is refused."""
    try:
        return check(value, *bounds)
    except ValueError as error:
        raise ScenarioError(f"{name}: {error}") from None


def _listed(values: Any) -> Any:
    """Turn an array or a pandas object that is one row or one column into a list."""
    if not getattr(values, "ndim", 0):
        return values
    if np.ma.is_masked(values):
        raise ValueError("has masked entries; give them values, as with .filled(0)")
    array = np.asarray(values)
    if sum(length > 1 for length in array.shape) > 1:
        shape = " × ".join(map(str, array.shape))
        raise ValueError(f"must be one row or one column of numbers, not a table of {shape}")
    return array.ravel().tolist()


def _each(check: Callable[[Any], Any], values: Any) -> tuple[Any, ...]:
    values = _listed(values)
    if isinstance(values, Set):
        raise ValueError("must be a list, not a set, because the order matters")
    if not isinstance(values, LISTS):
        raise ValueError(f"must be a list of numbers, such as [1, 2], not {quoted(values)}")
    checked = []
    for position, value in enumerate(values, start=1):
        try:
            checked.append(check(value))
        except ValueError as error:
            raise ValueError(f"entry {position} {error}") from None
    return tuple(checked)


def _number_set(values: Any) -> tuple[int, ...]:
    members = list(values) if isinstance(values, Set) else values
    return tuple(sorted(set(_each(partial(whole, least=1), members))))


def _one_or_many(value: Any) -> float | tuple[float, ...]:
    value = _listed(value)
    return _each(amount, value) if isinstance(value, (*LISTS, Set)) else amount(value)


def _by_cell_and_time(value: Any) -> float | tuple[float, ...] | tuple[tuple[float, ...], ...]:
    """Check one number, a list of them, or a list of such lists."""
    first = value[0] if isinstance(value, LISTS) and value else None
    if not (isinstance(first, LISTS) or getattr(first, "ndim", False)):
        return _one_or_many(value)
    rows = []
    for time, row in enumerate(value, start=1):
        try:
            rows.append(_each(amount, row))
        except ValueError as error:
            raise ValueError(f"at time {time}, {error}") from None
    return tuple(rows)


def _footprint(values: Any) -> tuple[float, ...]:
    if not (weights := _each(amount, values)):
        raise ValueError("needs at least one weight, that of the sensor's own cell, as in [1]")
    return weights


def truth(value: Any) -> bool:
    """Read a function's flag as Python's ``if`` would. An array has no one truth value."""
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise ValueError(f"must be true or false, not {quoted(value)}") from None


def _switch(value: Any) -> bool:
    value = _unwrapped(value)
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {quoted(value)}")
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text, not {quoted(value)}")
    if len(value) > 20_000:
        raise ValueError(f"must be at most 20,000 characters long, not {len(value):,}")
    if any("\ud800" <= character <= "\udfff" for character in value):
        raise ValueError("holds half of a character (a lone surrogate). Type it again.")
    return value


Amount = Annotated[float, BeforeValidator(lambda value: amount(value))]
Amounts = Annotated[tuple[float, ...], BeforeValidator(lambda values: _each(amount, values))]
OneOrMany = Annotated[float | tuple[float, ...], BeforeValidator(_one_or_many)]
Efficiency = Annotated[
    float | tuple[float, ...] | tuple[tuple[float, ...], ...], BeforeValidator(_by_cell_and_time)
]
Footprint = Annotated[tuple[float, ...], BeforeValidator(_footprint)]
Whole = Annotated[int, BeforeValidator(lambda value: whole(value))]
Counting = Annotated[int, BeforeValidator(lambda value: whole(value, 1))]
NumberSet = Annotated[tuple[int, ...], BeforeValidator(_number_set)]
Switch = Annotated[bool, BeforeValidator(_switch)]
Text = Annotated[str, BeforeValidator(_text)]


def explain(error: ValidationError) -> ScenarioError:
    """Turn pydantic's first complaint into one message of the form ``field: cause``."""
    first = error.errors()[0]
    place = "".join(
        f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in first["loc"]
    ).lstrip(".")
    cause = first.get("ctx", {}).get("error")
    if isinstance(cause, ValidationError):
        return ScenarioError(f"{place}.{explain(cause)}")
    if isinstance(cause, ScenarioError):
        return cause
    plain = {"missing": "is required", "tuple_type": "must be a list"}
    message = str(cause or plain.get(first["type"], first["msg"]))
    return ScenarioError(f"{place}: {message}" if place else message)


def check_within(field: str, noun: str, values: Iterable[int], last: int) -> None:
    """Refuse a cell or a time after the last one."""
    for value in values:
        if value > last:
            raise ScenarioError(
                f"{field}: {noun} {quoted(value)} is outside the {noun}s 1 to {last}"
            )


def check_length(
    field: str, values: object, wanted: int, each: str, items: str = "numbers"
) -> None:
    """Refuse a list of another length. What is no list passes."""
    if isinstance(values, tuple) and len(values) != wanted:
        raise ScenarioError(
            f"{field}: has {len(values)} {items}, but needs {wanted}, one for each {each}"
        )
