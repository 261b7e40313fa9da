"""The properties by which a map file weighs its features."""

import math
import re
from collections.abc import Mapping
from typing import Any

NAMES = ("weight", "probability", "prob", "poa", "poc", "prior", "likelihood")
"""A file's weights are in the first of these properties that any of its features has."""

_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) ?(%?)", re.ASCII | re.I)


def _weights_among(properties: Any) -> dict[str, float]:
    """Return a feature's values for any of `NAMES`. One that is not a number becomes NaN."""
    if not isinstance(properties, Mapping):
        return {}
    found = {}
    for key, value in properties.items():
        name = re.sub(r"[\W_]|pct$|percent$", "", str(key)[:40].lower())
        text = "" if value is None else str(value)[:100].strip()
        if name in NAMES and text.strip("*"):  # dBASE fills an empty number with stars.
            number = _NUMBER.fullmatch(text)
            scale = 100 if number and number[2] else 1
            found[name] = float(number[1].replace(",", ".")) / scale if number else math.nan
    return found
