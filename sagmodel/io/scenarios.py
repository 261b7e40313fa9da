"""Scenario files."""

import json
import os
import re
import warnings
from collections.abc import Callable
from itertools import accumulate
from typing import IO, Any

from sagmodel.errors import ScenarioError, quoted, require
from sagmodel.io.files import Notify, Source, decode, read_bytes, write_text
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario

_COMMON_MISTAKES = {
    r"\s*\Z": "it ends too early; it is cut off, or a closing bracket is missing",
    r"//|/\*|#": 'JSON has no comments; remove this one, or move it into "notes"',
    "['‘’“”]": 'names and text need straight double quotes, as in "horizon"',
    r"(None|True|False)\b": "write null, true and false, not None, True and False",
    r"\.[0-9]": "a number needs a digit before its point, as in 0.5",
}
"""Causes, by what stands at the place where the parser stopped."""

_EXPECTATIONS = {
    "Expecting ','": "a comma or a closing bracket is missing before this place",
    "Expecting ':'": "a colon must follow a field's name",
    "Expecting property name": 'a name in double quotes must come here, as in "horizon"',
    "Expecting value": "a number, a list or text in double quotes must come here",
    "Extra data": "more follows after the end",
    "Invalid \\": "a backslash in text must be doubled",
}
"""Causes, by the start of the parser's own message."""


def read_scenario(source: Source, notify: Notify = warnings.warn) -> Scenario:
    """Read a scenario from a JSON file.

    Parameters
    ----------
    source
        The file's path, its bytes, or the open file.
    notify
        Called with a sentence if the name or notes had to be read in a guessed encoding.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import sagmodel
    >>> text = b'{"space": {"kind": "ring", "cells": 6}, "horizon": 4, "start_cells": [1]}'
    >>> sagmodel.read_scenario(text).cells
    6
    """
    require("notify", notify, Callable)
    text, guessed = decode(read_bytes(source, "scenario"), "scenario")
    try:
        fields = parse_json(text, "scenario")
    except ScenarioError as error:
        # In East Asian code pages, half of a character can look like a backslash.
        hint = ". The file is not UTF-8, which may be the cause." if guessed else ""
        raise type(error)(f"{error}{hint}") from None
    scenario = Scenario.from_dict(fields)
    if guessed:
        notify(
            "The file is not UTF-8, so its name and notes were read as Windows-1252. "
            "If they look wrong, save the file as UTF-8."
        )
    return scenario


def scenario_with_remarks(data: bytes) -> tuple[Scenario, list[str]]:
    """Read a scenario file, and return what `read_scenario` would tell its `notify`."""
    remarks: list[str] = []
    return read_scenario(data, remarks.append), remarks


def write_scenario(scenario: Scenario, path: str | os.PathLike[str] | IO[Any]) -> None:
    """Write a scenario file, whole or not at all.

    Parameters
    ----------
    scenario
        The game.
    path
        The file's path, or the open file.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> sagmodel.write_scenario(scenario, "game.json")
    >>> sagmodel.read_scenario("game.json") == scenario
    True
    """
    require("scenario", scenario, Scenario)
    write_text(path, scenario_text(scenario))


def scenario_text(scenario: Scenario) -> str:
    """Return a scenario file's contents, a field to a line."""
    lines = [
        f"  {json.dumps(name)}: {json.dumps(value, ensure_ascii=False)}"
        for name, value in scenario.to_dict().items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse_json(text: str, field: str) -> Any:
    """Parse JSON, refusing deep nesting and fields that are given twice."""
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++', "", text, flags=re.DOTALL)
    depth = max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0)
    enforce("nesting", depth, f"{field}: is nested {depth:,} deep", "Remove the extra brackets.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if not text.strip():
            raise ScenarioError(f"{field}: is empty") from None
        explained = _with_likely_cause(error)
        place = f"line {explained.lineno}, column {explained.colno}"
        raise ScenarioError(f"{field}: is not valid JSON at {place}: {explained.msg}") from None
    except ScenarioError:
        raise
    except ValueError:
        raise ScenarioError(f"{field}: holds a number with too many digits") from None


def _with_likely_cause(error: json.JSONDecodeError) -> json.JSONDecodeError:
    """Name the mistake that a person made, where the parser only says what it expected."""
    text, before = error.doc, error.doc[: error.pos].rstrip()
    # Python stops at a stray comma from version 3.13 on, and after it until then.
    comma = len(before) - 1 if before.endswith(",") else error.pos
    if re.match(r",\s*[\]}]", text[comma:]):
        return json.JSONDecodeError("no comma may follow the last entry; remove it", text, comma)
    if error.msg.startswith("Unterminated string"):
        return json.JSONDecodeError("this text has no closing quote", text, error.pos)
    if error.msg.startswith("Invalid control"):
        cause = "a closing quote is missing, or text holds a tab or a line break (write \\n)"
        return json.JSONDecodeError(cause, text, error.pos)
    for pattern, cause in _COMMON_MISTAKES.items():
        if re.match(pattern, text[error.pos :]):
            return json.JSONDecodeError(cause, text, error.pos)
    for start, cause in _EXPECTATIONS.items():
        if error.msg.startswith(start):
            return json.JSONDecodeError(cause, text, error.pos)
    return error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ScenarioError(f"the field {quoted(name)} is given twice")
        fields[name] = value
    return fields
