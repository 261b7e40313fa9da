"""Scenario files."""

import json
import os
import re
import warnings
from itertools import accumulate
from typing import Any

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.files import Notify, Source, decode, read_bytes, write_whole
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario


def read_scenario(source: Source, notify: Notify = warnings.warn) -> Scenario:
    """Read a scenario from a JSON file, given by its path or as bytes.

    `notify` is told if the name or notes had to be read in a guessed code page.
    """
    text, guessed = decode(read_bytes(source, "scenario"), "scenario")
    try:
        fields = parse_json(text, "scenario")
    except ScenarioError as error:
        # In East Asian code pages, half of a character can look like a backslash.
        hint = ". The file is not UTF-8, which may be the cause." * guessed
        raise type(error)(f"{error}{hint}") from None
    scenario = Scenario.from_dict(fields)
    if guessed:
        notify(
            "The file is not UTF-8, so its name and notes were read as Windows-1252. "
            "If they look wrong, save the file as UTF-8."
        )
    return scenario


def write_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file, whole or not at all."""
    write_whole(path, scenario_text(scenario).encode())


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
        place = f"line {error.lineno}, column {error.colno}"
        raise ScenarioError(f"{field}: is not valid JSON at {place}: {error.msg}") from None
    except ScenarioError:
        raise
    except ValueError:
        raise ScenarioError(f"{field}: holds a number with too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ScenarioError(f"the field {quoted(name)} is given twice")
        fields[name] = value
    return fields
